"""Set vlcgui up in a virtual environment, and start it. Needs only Python 3.11 or newer.

python3 packaging/bootstrap.py run [ARGUMENTS]    the app; try `run --help`
python3 packaging/bootstrap.py test [ARGUMENTS]   pytest
python3 packaging/bootstrap.py lint               ruff, mypy and the import contracts
python3 packaging/bootstrap.py bench [NAMES]      the benchmarks
python3 packaging/bootstrap.py bundle             a standalone app, in dist/vlcgui
python3 packaging/bootstrap.py pictures           the manual's pictures
python3 packaging/bootstrap.py wine [COMMAND]     a smoke test, or one of the above, under Wine

The environment is .venv in the checkout, or the folder named by VLCGUI_VENV.
"""

from __future__ import annotations

import hashlib
import importlib.util
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = Path(os.environ.get("VLCGUI_VENV") or ROOT / ".venv").absolute()
SCRIPTS = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = SCRIPTS / ("python.exe" if os.name == "nt" else "python")
OLDEST_PYTHON = (3, 11)
MODULES = {"test": "pytest", "bench": "benchmarks", "pictures": "docs.make_pictures"}

# Some of the package's modules need only Python. They are imported once its version is known.
sys.path.insert(0, str(ROOT))


def say(message: str) -> None:
    print(f"bootstrap: {message}", file=sys.stderr, flush=True)


def succeeds(command: list[str], **options: str) -> bool:
    """Set-up chatter goes to standard error, so that the app's own output stays clean."""
    return subprocess.call(command, stdout=sys.stderr, env=os.environ | options) == 0


def make_environment() -> None:
    stamp = VENV / "made-by-bootstrap"
    if stamp.exists() and PYTHON.exists():
        return
    if importlib.util.find_spec("ensurepip") is None:
        install_packages(["python{}.{}-venv".format(*sys.version_info)], "Python lacks venv")
    say(f"making a virtual environment in {VENV}")
    for link in SCRIPTS.glob("python*"):
        if not link.exists():  # to a Python that has since been removed
            link.unlink()
    for old_stamp in VENV.glob("installed-*"):
        old_stamp.unlink()
    if not succeeds([sys.executable, "-m", "venv", str(VENV)]):
        sys.exit("bootstrap: the virtual environment could not be made; see above")
    stamp.touch()


def install_pins(requirements: Path) -> None:
    stamp = VENV / f"installed-{requirements.stem}"
    digest = hashlib.sha256(requirements.read_bytes()).hexdigest()
    if stamp.exists() and stamp.read_text() == digest:
        return
    say(f"installing {requirements.name}; this happens once, and takes a minute or two")
    pip = [str(PYTHON), "-m", "pip", "install", "--disable-pip-version-check", "--quiet"]
    if not succeeds([*pip, "-r", str(requirements)]):
        sys.exit("bootstrap: the packages could not be installed; see above, and try again")
    stamp.write_text(digest)


def check_qt_libraries() -> None:
    from vlcgui.gui.system_libraries import debian_packages, missing_libraries

    if missing := missing_libraries(VENV.glob("lib/*/site-packages/PySide6")):
        install_packages(debian_packages(missing), f"Qt lacks {', '.join(missing)}")


def opens_the_window(arguments: list[str]) -> bool:
    from vlcgui._commands import COMMANDS

    return not arguments or arguments[0] not in (*COMMANDS, "--help", "-h", "--version")


def install_packages(packages: list[str], reason: str) -> None:
    if not shutil.which("apt-get"):
        say(f"{reason}. Install that with your system's package manager.")
        return
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    apt = ["apt-get"] if is_root else ["sudo", "apt-get"]
    install = [*apt, "install", "-y", "--no-install-recommends", *packages]
    say(f"{reason}. This installs it:\n\n    {' '.join(install)}\n")
    if is_root or user_agrees():
        succeeds([*apt, "update", "-qq"])
        if not succeeds(install, DEBIAN_FRONTEND="noninteractive"):
            say("that failed; going on without it")


def user_agrees() -> bool:
    if not sys.stdin.isatty() or not shutil.which("sudo"):
        return False
    print("Run it now? [y/N] ", end="", file=sys.stderr, flush=True)
    return sys.stdin.readline().strip().lower() in ("y", "yes")


def hand_over(arguments: list[str]) -> int:
    command = [str(PYTHON), *arguments]
    if os.name != "nt":
        os.execv(command[0], command)
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl+C is for the app to handle
    return subprocess.call(command)


def lint() -> int:
    install_pins(ROOT / "packaging" / "requirements-lint.txt")
    checks = (
        ["ruff", "check", "."],
        ["ruff", "format", "--check", "."],
        ["mypy"],
        ["mypy", "--platform=win32", "--cache-dir=.mypy_cache/win32", "vlcgui"],
        ["lint-imports"],
    )
    failures = [subprocess.call([str(SCRIPTS / tool), *rest], cwd=ROOT) for tool, *rest in checks]
    return int(any(failures))


def under_wine(arguments: list[str]) -> int:
    import wine

    if sys.platform != "linux" or os.uname().machine != "x86_64":
        sys.exit("bootstrap: wine needs Linux on x86-64")
    if missing := [program for program in wine.DEBIAN_PACKAGES if not shutil.which(program)]:
        packages = [name for program in missing for name in wine.DEBIAN_PACKAGES[program]]
        install_packages(packages, f"this system lacks {', '.join(missing)}")
    if not all(map(shutil.which, wine.DEBIAN_PACKAGES)):
        return 2
    try:
        return wine.run(arguments or wine.SMOKE_TEST)
    except subprocess.CalledProcessError:
        sys.exit("bootstrap: Wine could not be set up; see above, and try again")


def main(argv: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        say("vlcgui needs Python 3.11 or newer, and this is {}.{}".format(*sys.version_info))
        return 2
    action = argv[0] if argv else ""
    arguments = argv[1:]
    if action == "wine":
        return under_wine(arguments)
    if action not in ("run", "lint", "bundle", *MODULES):
        print(__doc__, file=sys.stderr)
        return 0 if action in ("-h", "--help") else 2
    make_environment()
    install_pins(ROOT / "requirements.txt")
    if action == "lint":
        return lint()
    if action == "bundle":
        install_pins(ROOT / "packaging" / "requirements-bundle.txt")
        check_qt_libraries()
        os.chdir(ROOT)
        return hand_over(["-m", "PyInstaller", "--noconfirm", "packaging/vlcgui.spec", *arguments])
    if action in MODULES:
        install_pins(ROOT / "packaging" / "requirements-cluster.txt")
        check_qt_libraries()
        os.chdir(ROOT)
        return hand_over(["-m", MODULES[action], *arguments])
    if opens_the_window(arguments):
        check_qt_libraries()
    return hand_over([str(ROOT / "main.py"), *arguments])


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
