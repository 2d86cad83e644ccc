"""Starting the dashboard."""

import os
import subprocess
import sys

from srgm_core.samples import APP_FOLDER


def serve(host: str, port: int) -> int:
    """Streamlit takes the theme and privacy settings from the .streamlit folder beside app.py."""
    command = [sys.executable, "-m", "streamlit", "run", str(APP_FOLDER / "app.py")]
    command += [f"--server.address={host}", f"--server.port={port}"]
    if os.name == "posix":
        # Becoming the server lets a service manager stop it by its process id.
        os.execv(sys.executable, command)
    try:
        return subprocess.run(command, check=False).returncode
    except KeyboardInterrupt:
        return 0
