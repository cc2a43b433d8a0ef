"""Take out of a built bundle what the program never loads. `vlcgui.spec` calls this."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

_UNUSED = (
    # The window is in English, draws without OpenGL, and leaves users' pictures to Pillow.
    "PySide6/**/translations",
    "PySide6/opengl32sw.dll",
    "PySide6/**/plugins/imageformats/*tiff*",
    "PySide6/**/plugins/imageformats/*webp*",
    "PySide6/**/plugins/networkinformation",
    "PySide6/**/plugins/tls",
    # These are for devices without a desktop.
    "PySide6/**/plugins/egldeviceintegrations",
    "PySide6/**/plugins/generic",
    "PySide6/**/plugins/platforms/*eglfs*",
    "PySide6/**/plugins/platforms/*linuxfb*",
    "PySide6/**/plugins/platforms/*minimal*",
    "PySide6/**/plugins/platforms/*vkkhrdisplay*",
    "PySide6/**/plugins/platforms/*vnc*",
    # It would mix the system's GTK with the bundle's GLib. The desktop's portal serves instead.
    "PySide6/**/plugins/platformthemes/*gtk3*",
    # Figures are set in DejaVu Sans, without mathematical type.
    "matplotlib/mpl-data/fonts/afm",
    "matplotlib/mpl-data/fonts/ttf/DejaVuSansMono*",
    "matplotlib/mpl-data/fonts/ttf/DejaVuSerif*",
    "matplotlib/mpl-data/sample_data",
    # Every Linux desktop has these. The builder's own would demand its glibc, and would keep a
    # newer system's graphics drivers from loading.
    "libstdc++.so.*",
    "libgcc_s.so.*",
    "libfontconfig.so.*",
)


def slim(contents: Path) -> None:
    """Remove unused files from the bundle's folder of contents, and on Linux symbols too."""
    for pattern in _UNUSED:
        for path in list(contents.glob(pattern)):
            if path.is_dir():
                shutil.rmtree(path)
            else:
                path.unlink()
    if sys.platform == "linux":
        _remove_unneeded_libraries(contents)
        for binary in _binaries(contents):
            _strip(binary)
    for link in list(contents.rglob("*")):
        if not link.exists():
            link.unlink()


def oldest_glibc(contents: Path) -> str:
    """Return the oldest version of glibc that can load every binary of a bundle for Linux."""
    minors = [0]
    for binary in _binaries(contents):
        minors += map(int, re.findall(r" GLIBC_2\.(\d+)", _headers(binary)))
    return f"2.{max(minors)}"


def _binaries(contents: Path) -> list[Path]:
    paths = [*contents.rglob("*.so"), *contents.rglob("*.so.*")]
    return [path for path in paths if not path.is_symlink()]


def _headers(binary: Path) -> str:
    """Return a binary's segments, and the libraries and versions that it needs."""
    return subprocess.check_output(["objdump", "--private-headers", binary], text=True)


def _remove_unneeded_libraries(contents: Path) -> None:
    """Remove the versioned libraries that only removed files were linked to.

    Modules, plug-ins and what ctypes loads have no version in their names, and so they stay.
    """
    needs = {path: re.findall(r"NEEDED +(\S+)", _headers(path)) for path in _binaries(contents)}
    while True:
        needed = {name for names in needs.values() for name in names}
        unneeded = [
            path
            for path in needs
            if ".so." in path.name
            and path.name not in needed
            and not path.name.startswith("libpython")  # the launcher loads it by name
        ]
        if not unneeded:
            return
        for path in unneeded:
            path.unlink()
            del needs[path]


def _strip(binary: Path) -> None:
    """Remove a binary's symbols, unless that moves what is loaded.

    `strip` can break a library whose layout was patched for a wheel, such as NumPy's OpenBLAS.
    """
    stripped = binary.with_name("stripped")
    done = subprocess.run(
        ["strip", "--strip-unneeded", "-o", stripped, binary], capture_output=True
    )
    if done.returncode == 0 and not done.stderr and _segments(stripped) == _segments(binary):
        stripped.replace(binary)
    stripped.unlink(missing_ok=True)


def _segments(binary: Path) -> list[tuple[int, ...]]:
    """Return each loaded segment's address, its sizes, and its place in a page of the file."""
    number = r"\s+0x(\w+)"
    pattern = rf"LOAD off{number} vaddr{number} .* align 2\*\*(\d+)\s+filesz{number} memsz{number}"
    segments: list[tuple[int, ...]] = []
    for offset, address, alignment, in_file, in_memory in re.findall(pattern, _headers(binary)):
        place = int(offset, 16) % 2 ** int(alignment)
        segments.append((int(address, 16), int(in_file, 16), int(in_memory, 16), place))
    return segments
