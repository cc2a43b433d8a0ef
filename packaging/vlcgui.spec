# The standalone bundle: python3 packaging/bootstrap.py bundle
import re
import shutil
import sys
from importlib import metadata
from pathlib import Path

from PyInstaller.utils.hooks import collect_submodules, copy_metadata

ROOT = Path(SPECPATH).parent
sys.path[:0] = [str(ROOT), SPECPATH]

from ship_kernels import ship_kernels
from slim_bundle import oldest_glibc, slim

analysis = Analysis(
    [str(ROOT / "main.py")],
    pathex=[str(ROOT)],
    datas=[(str(ROOT / "resources"), "vlcgui/resources"), (str(ROOT / "docs" / "glossary.md"), "vlcgui/resources"), (str(ROOT / "CITATION.cff"), "vlcgui/resources"), *copy_metadata("numba")],
    hiddenimports=collect_submodules("vlcgui"),  # many are imported by name, on first use
    excludes=[
        *("tkinter", "distributed", "dask", "mypy", "pytest", "IPython", "gymnasium"),
        *("pygments", "setuptools", "pkg_resources", "pydoc_data"),
        *("PIL._avif", "PIL._imagingft", "PIL._imagingcms", "PySide6.QtNetwork", "PySide6.QtTest"),
    ],
    hooksconfig={"matplotlib": {"backends": ["Agg", "PDF", "SVG"]}},
    module_collection_mode={
        "vlcgui": "py",  # compiled kernels are named after the source files
        "fpdf": "py",  # it is under the LGPL, so a user must be able to replace it
    },
)
modules = PYZ(analysis.pure)
program = EXE(modules, analysis.scripts, exclude_binaries=True, name="vlcgui")
programs = [program]
if sys.platform == "win32":  # there, a program either always has a console or never
    programs.append(EXE(modules, analysis.scripts, exclude_binaries=True, name="vlcgui-window", console=False))
COLLECT(*programs, analysis.binaries, analysis.datas, name="vlcgui")

bundle = Path(DISTPATH) / "vlcgui"
contents = bundle / program.contents_directory
slim(contents)
ship_kernels(contents / "vlcgui")
shutil.copy(ROOT / "LICENSE", bundle)
if sys.platform == "linux":
    shutil.copy(ROOT / "packaging" / "vlcgui.desktop", bundle)
    shutil.copy(ROOT / "resources" / "icon.svg", bundle / "vlcgui.svg")
    needs = f"This bundle needs Linux with glibc {oldest_glibc(contents)} or newer. `ldd --version` shows yours."
    (bundle / "README.txt").write_text(f"Start ./vlcgui, or try ./vlcgui --help.\n{needs}\n")
    print(needs)

# Every library's own notices, and those of the system libraries that came along.
notices = bundle / "licences"
for name in set(re.findall(r"^([\w.-]+)==", (ROOT / "requirements.txt").read_text(), re.MULTILINE)):
    package = metadata.distribution(name)
    folder = notices / name
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "METADATA.txt").write_text(package.read_text("METADATA"), encoding="utf-8")
    for file in package.files:
        if re.search("licen[cs]e|copying|notice", str(file), re.IGNORECASE) and file.suffix not in (".py", ".pyc"):
            shutil.copy(file.locate(), folder / "-".join(file.parts[-2:]))
python_licence = Path(shutil.__file__).with_name("LICENSE.txt")
for text in (python_licence, *Path(sys.base_prefix).glob("LICENSE*.txt"), *Path("/usr/share/common-licenses").glob("*GPL-*")):
    if text.exists():
        shutil.copy(text, notices / ("Python.txt" if text == python_licence else text.name))
system = {Path(source).name for _, source, _ in analysis.binaries if source.startswith(("/lib", "/usr/lib"))}
system &= {path.name for path in contents.iterdir()}
for listing in Path("/var/lib/dpkg/info").glob("lib*.list"):
    owner = listing.stem.partition(":")[0]
    copyright = Path("/usr/share/doc") / owner / "copyright"
    if copyright.exists() and system & {Path(line).name for line in listing.read_text().splitlines()}:
        shutil.copy(copyright, notices / f"{owner}.txt")
