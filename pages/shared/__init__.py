"""What the pages share: the frame, session state, widgets and display helpers."""
