"""The manual's examples run, and its links lead somewhere."""

import re
import shlex
from pathlib import Path

import pytest

from vlcgui.cli import main

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+) ?(\S*)\n(.*?)^```", re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page(page, tmp_path, monkeypatch):
    """A block that names a file is saved under that name, for the commands after it."""
    monkeypatch.chdir(tmp_path)
    text = page.read_text(encoding="utf-8")
    for language, file_name, code in BLOCK.findall(text):
        if file_name:
            Path(file_name).write_text(code, encoding="utf-8")
        elif language == "python":
            exec(code, {})
        else:
            for line in re.findall(r"^vlcgui (.*)", code, re.MULTILINE):
                assert main(shlex.split(line)) == 0, line
    for target in re.findall(r"\]\((?!http)([^)#]+)", text):
        assert (page.parent / target).exists(), target


def test_the_architecture_names_only_files_and_constants_that_exist():
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    files = [
        path for top in ("vlcgui", "packaging", "tests") for path in (ROOT / top).rglob("*.py")
    ]
    paths = "\n".join(path.as_posix() for path in files) + "\n"
    source = "".join(path.read_text(encoding="utf-8") for path in files)
    named = re.findall(r"`([\w/]+\.py)`", page)
    constants = re.findall(r"`(_?[A-Z][A-Z_]{3,})`", page)
    assert len(named) > 50
    assert [name for name in named if f"/{name}\n" not in paths] == []
    assert [name for name in constants if name not in source] == []
