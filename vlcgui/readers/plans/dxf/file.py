"""The opening of a DXF file. No picture, font or other drawing that it refers to is opened."""

import io
import itertools
import logging
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from vlcgui._checkpoint import doing
from vlcgui._errors import ScenarioError
from vlcgui.readers.file_kinds import kind_of, naming_other_kinds
from vlcgui.readers.plans.dxf.library import load_ezdxf
from vlcgui.readers.text_files import read_bytes

MOST_BYTES = 200 * 2**20  # bounds the time and the memory that ezdxf takes
_AS_DXF = (
    "is a DWG drawing, which only CAD programs can read. Save it as DXF: with Save As in AutoCAD "
    "or BricsCAD, or with the free ODA File Converter"
)
_LINES_PER_REPORT = 4096  # so that reporting progress costs next to nothing
_COMMENT = 999  # DXF's code for one
logging.getLogger("ezdxf").setLevel(logging.ERROR)  # it tells of every flaw that it mends


class _Watched(io.BytesIO):
    """A stream that reports how far it has been read, and so can be stopped."""

    def __init__(self, raw: bytes, reached: Any) -> None:
        super().__init__(raw)
        self._reached = reached
        self._size = len(raw)
        self._lines = 0

    def readline(self, size: int | None = -1) -> bytes:
        self._lines += 1
        if not self._lines % _LINES_PER_REPORT:
            self._reached(self.tell() / self._size)
        return super().readline(size)


def open_dxf(path: Path) -> tuple[Any, list[str]]:
    """Return the ezdxf document of a text or binary DXF file, and notes. Raises ScenarioError."""
    raw = read_bytes(path, most=MOST_BYTES)
    if (kind := kind_of(raw, path.name)[0]) == "DWG":
        raise ScenarioError(_AS_DXF)
    with (
        naming_other_kinds(raw, path.name, "a DXF drawing", "DXF", "binary DXF"),
        doing("Reading the drawing") as reached,
    ):
        if kind != "binary DXF":
            raw = _as_plain_text(raw)
        if not re.search(rb"EOF\b", raw[-4096:]):
            raise ScenarioError("not a whole DXF drawing: it does not end with EOF")
        load_ezdxf()
        try:
            return _document(raw, kind == "binary DXF", reached)
        except Exception as error:  # a damaged drawing fails in many ways
            raise ScenarioError(
                f"not a readable DXF drawing: {str(error)[:200] or type(error).__name__}"
            ) from None


def _as_plain_text(raw: bytes) -> bytes:
    """Return a text DXF without what a text editor adds: UTF-16, a BOM, CRs and stray spaces."""
    if raw.startswith((b"\xff\xfe", b"\xfe\xff")):
        raw = raw.decode("utf-16", "replace").encode()
    raw = re.sub(rb"\r+\n|\r", b"\n", raw.removeprefix(b"\xef\xbb\xbf"))
    if b" \n" in raw or b"\t\n" in raw:
        raw = re.sub(rb"(?<=[^ \t])[ \t]+\n", b"\n", raw)
    return raw.lstrip(b"\n")


def _document(raw: bytes, is_binary: bool, reached: Any) -> tuple[Any, list[str]]:
    """Return the document, from ezdxf's strict reader or else from the one that mends flaws."""
    from ezdxf import recover
    from ezdxf.audit import AuditError
    from ezdxf.document import Drawing
    from ezdxf.filemanagement import dxf_stream_info
    from ezdxf.lldxf.tagger import binary_tags_loader

    if is_binary:
        return Drawing.load(binary_tags_loader(raw)), []
    try:  # twice as quick, but it takes only what is in order
        encoding = dxf_stream_info(io.StringIO(raw[:100_000].decode("latin-1"))).encoding
        return Drawing.load(_tags_in(raw.decode(encoding, "replace"), reached)), []
    except Exception:
        document, auditor = recover.read(_Watched(_with_decimal_points(raw), reached))
    flaws = (*auditor.errors, *auditor.fixes)
    damaged = [each for each in flaws if each.code == AuditError.INVALID_FLOATING_POINT_VALUE]
    if not damaged:
        return document, []
    first = damaged[0].message.removeprefix("recovered invalid floating point value")[:100]
    note = f"It has damaged numbers, so check its sizes. For one, it read{first}."
    return document, [note]


def _tags_in(text: str, reached: Any) -> Iterator[Any]:
    """Yield the tags of a text DXF, much sooner than ezdxf does by reading it line by line."""
    from ezdxf.lldxf.types import DXFTag

    stream = io.StringIO(text, newline="\n")
    while lines := list(itertools.islice(stream, _LINES_PER_REPORT)):
        reached(stream.tell() / len(text))
        for code, value in zip(map(int, lines[::2]), lines[1::2], strict=True):
            if code != _COMMENT:
                yield DXFTag(code, value.rstrip("\n"))
            if code == 0 and value.startswith("EOF"):
                return


def _with_decimal_points(raw: bytes) -> bytes:
    """Return a text DXF with points for the decimal commas that some programs write."""
    from ezdxf.lldxf.types import TYPE_TABLE

    lines = raw.split(b"\n")
    for number in range(1, len(lines), 2):
        code = lines[number - 1].strip()
        if b"," in lines[number] and code.isdigit() and TYPE_TABLE.get(int(code)) is float:
            lines[number] = re.sub(rb"^(\s*[-+]?\d*),(?=[-+\deE]*$)", rb"\1.", lines[number])
    return b"\n".join(lines)
