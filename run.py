"""`python3 run.py` starts the dashboard; `python3 run.py test` runs the tests.

The first run makes a virtual environment in .venv and installs what is needed. Any further
arguments go to `srgm dashboard` or to pytest.
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def install(extras: str) -> None:
    """Skipped while pyproject.toml is unchanged, so later runs need no network."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes()).hexdigest()
    stamp = ENVIRONMENT / f"installed{extras}"
    if stamp.exists() and stamp.read_text() == wanted:
        return
    print("Installing into .venv. This takes a minute or two, once.", flush=True)
    try:
        if not PYTHON.with_name("pip.exe" if os.name == "nt" else "pip").exists():
            venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
        pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
        subprocess.run([*pip, "--editable", f".{extras}"], cwd=ROOT, check=True)
    except subprocess.CalledProcessError:
        sys.exit(
            "The installation failed; see above. Check the network. On Debian and Ubuntu, "
            "Python also needs the package python3-venv."
        )
    stamp.write_text(wanted)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("This needs Python 3.11 or later.")
    is_test = arguments[:1] == ["test"]
    install("[test]" if is_test else "")
    module = (
        ["pytest", "-n2", "--dist=worksteal", *arguments[1:]]
        if is_test
        else ["srgm_core", "dashboard", *arguments]
    )
    command = [str(PYTHON), "-m", *module]
    os.chdir(ROOT)
    if os.name == "posix":
        os.execv(PYTHON, command)
    try:
        return subprocess.run(command, check=False).returncode
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
