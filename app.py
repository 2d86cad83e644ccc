"""The dashboard's entry point: `streamlit run app.py`."""

from pages.shared import frame

frame.run(frame.navigation())
