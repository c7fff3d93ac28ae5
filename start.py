"""Set up a private environment in .venv, then run Boltwright or its tests.

    python3 start.py demo        any Boltwright command; none opens the app
    python3 start.py test        the tests; further arguments go to pytest

Nothing is installed into the system's Python.
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
SCRIPTS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = SCRIPTS / ("python.exe" if os.name == "nt" else "python")


def succeeds(*command: object) -> bool:
    try:
        return subprocess.run([str(part) for part in command], capture_output=True).returncode == 0
    except OSError:
        return False


def find_pip() -> "list[str]":
    """A pip that installs into the environment, which is made first if need be."""
    own = [str(PYTHON), "-m", "pip"]
    if succeeds(*own, "--version") or succeeds(sys.executable, "-m", "venv", ENVIRONMENT):
        return own
    # Debian and Ubuntu can lack ensurepip, yet have a pip that serves another environment.
    borrowed = [sys.executable, "-m", "pip", "--python", str(PYTHON)]
    bare = succeeds(sys.executable, "-m", "venv", "--without-pip", ENVIRONMENT)
    if bare and succeeds(*borrowed, "--version"):
        return borrowed
    sys.exit(f"Cannot make {ENVIRONMENT}. On Debian or Ubuntu: sudo apt install python3-venv")


def install(extra: str) -> None:
    """Only when the requirements have changed, so that later starts need no network."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    marker = ENVIRONMENT / f"installed-{extra or 'app'}"
    if marker.exists() and marker.read_text() == wanted and PYTHON.exists():
        return
    print(f"Setting up {ENVIRONMENT}; this takes a minute, once.", file=sys.stderr)
    project = f"{ROOT}[{extra}]" if extra else str(ROOT)
    if subprocess.run([*find_pip(), "install", "--quiet", "--editable", project]).returncode:
        sys.exit("Installing failed; pip's message is above. The first start needs a network.")
    marker.write_text(wanted)


def main(arguments: "list[str]") -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Boltwright needs Python 3.11 or newer.")
    if arguments[:1] == ["test"]:
        install("test")
        os.chdir(ROOT)
        command = [str(SCRIPTS / "pytest"), *(arguments[1:] or ["-q", "-n", "6"])]
    else:
        install("")
        command = [str(SCRIPTS / "boltwright"), *arguments]
    if os.name == "nt":
        sys.exit(subprocess.run(command).returncode)
    os.execv(command[0], command)


if __name__ == "__main__":
    main(sys.argv[1:])
