"""Run `bootstrap.py` with a Windows Python under Wine, as a user of Windows would run it.

It needs Linux on x86-64, with Wine, GNU ld, Xvfb and micromamba.
All that it installs is in build/wine, or in the folder named by VLCGUI_WINE.
"""

import contextlib
import os
import re
import shutil
import subprocess
import sys
import zipfile
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
HOME = Path(os.environ.get("VLCGUI_WINE") or ROOT / "build" / "wine").absolute()
DEBIAN_PACKAGES = {"wine": ["wine", "wine64"], "ld": ["binutils"], "Xvfb": ["xvfb"]}  # by program

# What differs on Windows, and the reference figures, which are the same on every system.
SMOKE_TEST = [
    "test",
    "-n0",
    "-rs",
    "--timeout=900",  # the first test of a kernel compiles it
    "tests/test_reference.py",
    "tests/test_held_files.py",
    "tests/cli/test_mishaps.py",
    "tests/cli/test_pipes.py",
    "tests/studies/executors/test_worker_pool.py",
    "tests/gui/dialogs/test_nothing_lost.py",
    "tests/gui/test_without_a_console.py",
]

_PYTHON_VERSION = "3.11"  # the venv module of 3.14 makes calls that Wine 8 lacks
_PYTHON = HOME / "python"
_ICU = HOME / "icu"
_WHEELS = HOME / "wheels"
_PREFIX = HOME / "prefix"
_SYSTEM = _PREFIX / "drive_c" / "windows" / "system32"
_REQUIREMENTS = [
    ROOT / "requirements.txt",
    ROOT / "packaging" / "requirements-cluster.txt",
    ROOT / "packaging" / "requirements-bundle.txt",
]
_OVERRIDES = {
    "ucrtbase": "native,builtin",  # NumPy needs Microsoft's, for its complex numbers
    "mscms": "native,builtin",
    "winedbg.exe": "",  # a crash must end the program, and not wait for a debugger
    "winemenubuilder.exe": "",  # it would add entries to this desktop's menus
    "mscoree": "",  # Wine would offer to download .NET
    "mshtml": "",  # and a browser
}


def run(arguments: list[str]) -> int:
    """Return the exit status of Windows's `bootstrap.py` with the arguments."""
    if not shutil.which("micromamba"):
        sys.exit("bootstrap: Windows's Python comes from conda-forge, which needs micromamba")
    _download_wheels()
    with _display() as display:
        environment = _environment(display)
        try:
            _set_up(environment)
            bootstrap = ROOT / "packaging" / "bootstrap.py"
            return _call([_PYTHON / "python.exe", bootstrap, *arguments], environment)
        finally:
            subprocess.call(["wineserver", "--kill"], env=environment)  # only this prefix's


def _download_wheels() -> None:
    """Fetch them with this system's pip, which knows its proxy and its certificates."""
    pins = "".join(path.read_text() for path in _REQUIREMENTS)
    stamp = _WHEELS / "pins"
    if stamp.exists() and stamp.read_text() == pins:
        return
    pip = [sys.executable, "-m", "pip", "download", "--quiet", "--disable-pip-version-check"]
    pip += ["--no-deps", "--only-binary=:all:", f"--dest={_WHEELS}"]
    pip += ["--platform=win_amd64", f"--python-version={_PYTHON_VERSION}"]
    subprocess.run([*pip, *(f"--requirement={path}" for path in _REQUIREMENTS)], check=True)
    stamp.write_text(pins)


@contextlib.contextmanager
def _display() -> Iterator[str]:
    """Yield the name of the user's display, or else of a virtual one."""
    if name := os.environ.get("DISPLAY"):
        yield name
        return
    command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1366x768x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        try:
            assert server.stdout
            yield f":{int(server.stdout.readline())}"
        finally:
            server.terminate()


def _environment(display: str) -> dict[str, str]:
    """Return this environment without the settings that are meant for Linux's Python."""
    foreign = ("PYTHON", "PIP_", "QT_", "VLCGUI_", "CONDA_", "VIRTUAL_ENV", "SSL_")
    kept = {name: value for name, value in os.environ.items() if not name.startswith(foreign)}
    return kept | {
        "DISPLAY": display,
        "LC_ALL": "C.UTF-8",
        "WINEPREFIX": str(_PREFIX),
        "WINEDEBUG": os.environ.get("WINEDEBUG", "-all"),
        "WINEDLLOVERRIDES": ";".join(f"{name}={order}" for name, order in _OVERRIDES.items()),
        "WINEPATH": _windows_path(_PYTHON / "Library" / "bin"),  # the DLLs of conda's Python
        "PIP_NO_INDEX": "true",
        "PIP_FIND_LINKS": _WHEELS.as_uri().replace("file://", "file:///Z:"),
        "PIP_COMPILE": "false",
        "VLCGUI_VENV": r"C:\vlcgui-venv",
    }


def _windows_path(path: Path) -> str:
    return "Z:" + str(path).replace("/", "\\")


def _call(command: list[str | Path], environment: dict[str, str]) -> int:
    """Run a Windows program with pipes for its streams: Python fails on those of a Linux file."""
    words = [_windows_path(word) if isinstance(word, Path) else word for word in command]
    # Root may write to any folder, and the tests need one that refuses.
    as_a_user = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    with subprocess.Popen(
        [*as_a_user, "wine", *words],
        env=environment,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    ) as program:
        assert program.stdin
        assert program.stdout
        program.stdin.close()
        while chunk := os.read(program.stdout.fileno(), 4096):
            sys.stdout.buffer.write(chunk)
            sys.stdout.flush()
    return program.returncode


def _set_up(environment: dict[str, str]) -> None:
    stamp = HOME / "is-set-up"
    if stamp.exists():
        return
    print(f"bootstrap: setting Wine up in {HOME}; this happens once", file=sys.stderr, flush=True)
    _install_from_conda_forge(f"python={_PYTHON_VERSION}", _PYTHON)
    _install_from_conda_forge("icu", _ICU)
    # Python's own tools were put where Linux has them, and Wine cannot tell lib from Lib.
    shutil.rmtree(_PYTHON / "lib", ignore_errors=True)
    if _call(["winecfg", "/v", "win10"], environment):  # its first program makes the prefix
        sys.exit("bootstrap: Wine could not be set up; see above")
    _complete_windows()
    stamp.touch()


def _install_from_conda_forge(package: str, folder: Path) -> None:
    command = ["micromamba", "create", "--yes", "--quiet", "--platform=win-64"]
    command += ["--override-channels", "--channel=conda-forge"]
    command += [f"--root-prefix={HOME / 'conda'}", f"--prefix={folder}"]
    subprocess.run([*command, package], check=True, stdout=sys.stderr)


def _complete_windows() -> None:
    """Add what Windows 10 has and Wine 8 lacks. The product and its libraries stay as they are."""
    _install_dll(_PYTHON / "ucrtbase.dll")
    # pydantic's source of random bytes, which is RtlGenRandom under a newer name.
    _forwarding_dll("bcryptprimitives", {"ProcessPrng": "advapi32.SystemFunction036"})
    # Qt goes on without the screen's colour profile if it is told 0, as this function tells.
    colour_functions = (
        "CloseColorProfile",
        "GetColorProfileFromHandle",
        "OpenColorProfileW",
        "WcsCreateIccProfile",
    )
    _forwarding_dll("mscms", dict.fromkeys(colour_functions, "kernel32.IsDebuggerPresent"))
    # Qt converts text with Windows's ICU, whose names lack the version that conda's have.
    (common,) = _ICU.glob("Library/bin/icuuc[0-9]*.dll")
    version = common.stem.removeprefix("icuuc")
    _install_dll(common)
    _install_dll(common.with_stem(f"icudt{version}"))
    targets = {name: f"{common.stem}.{name}_{version}" for name in _icu_functions_of_qt()}
    _forwarding_dll("icuuc", targets)


def _icu_functions_of_qt() -> set[str]:
    wheel = max(_WHEELS.glob("[Pp]y[Ss]ide6_[Ee]ssentials-*.whl"), key=os.path.getmtime)
    with zipfile.ZipFile(wheel) as archive:
        core = archive.read("PySide6/Qt6Core.dll")
    return {name.decode() for name in re.findall(rb"(?i)(ucnv_\w+)\0", core)}


def _install_dll(path: Path) -> None:
    (_SYSTEM / path.name).unlink(missing_ok=True)  # it may be a link to Wine's own
    shutil.copy(path, _SYSTEM)


def _forwarding_dll(name: str, targets: dict[str, str]) -> None:
    """Install a DLL without any code, in which each function stands for one of another DLL."""
    definition = HOME / f"{name}.def"
    exports = [f"{function} = {target}" for function, target in sorted(targets.items())]
    definition.write_text("\n".join(["EXPORTS", *exports, ""]))
    dll = definition.with_suffix(".dll")
    subprocess.run(["ld", "-mi386pep", "--shared", "--entry=0", definition, "-o", dll], check=True)
    _install_dll(dll)
