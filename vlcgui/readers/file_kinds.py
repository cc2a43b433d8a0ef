"""The kinds of file, told by their first bytes, so that an error can name a wrong one."""

import contextlib
import json
import re
from collections.abc import Iterator
from pathlib import PurePath

from vlcgui._errors import ScenarioError

_SNIFFED_BYTES = 65_536  # enough for a signature or a ZIP's directory, and quick to search
# For each kind: what a message calls it, and its signature. The first that matches counts.
_BINARY = {
    "PDF": ("a PDF document", rb".{0,8}%PDF-"),
    "PNG": ("a PNG picture", rb"\x89PNG"),
    "JPEG": ("a JPEG picture", rb"\xff\xd8\xff"),
    "GIF": ("a GIF picture", rb"GIF8[79]a"),
    "TIFF": ("a TIFF picture", rb"II[*+]\0|MM\0[*+]"),
    "WebP": ("a WebP picture", rb"RIFF.{4}WEBP"),
    "BMP": ("a BMP picture", rb"BM.{4}\0{4}"),
    "HEIF": ("a HEIF or AVIF picture", rb".{4}ftyp(hei|mif|avi)"),
    "DWG": ("a DWG drawing", rb"AC10\d\d"),
    "binary DXF": ("a DXF drawing", rb"AutoCAD Binary DXF"),
    "ODS": ("an OpenDocument file", rb"PK\x03\x04.{26}mimetypeapplication/vnd\.oasis"),
    "xlsx": ("an Excel workbook", rb"PK\x03\x04.*xl/(workbook|worksheets)"),
    "docx": ("a Word document", rb"PK\x03\x04.*word/"),
    "GLDF": (
        "a GLDF luminaire, a ZIP archive that may hold an LDT file",
        rb"PK\x03\x04.*product\.xml",
    ),
    "ZIP": ("a ZIP archive", rb"PK\x03\x04"),
    "archive": ("a compressed archive", rb"\x1f\x8b|7z\xbc\xaf|Rar!\x1a|BZh\d1AY|\xfd7zXZ"),
    "Office": ("an old or protected Office file, or a Revit model", rb"\xd0\xcf\x11\xe0"),
    "MATLAB": ("a MATLAB file", rb"MATLAB \d"),
}
_TEXT = {
    "JSON": ("a JSON file", r'\s*\{\s*"'),
    "DXF": ("a DXF drawing", r"\s*(999\s*\n[^\n]*\n\s*)*0\s*\n\s*SECTION"),
    "IFC": ("an IFC or STEP model", r"\s*ISO-10303-21"),
    "RTF": ("an RTF document", r"\{\\rtf"),
    "HTML": ("a web page", r"(?i)\s*(<!doctype html|<html)"),
    "SVG": ("an SVG drawing", r"\s*(<[?!][^>]*>\s*)*<svg"),
    "TM-33": ("a TM-33 luminaire in XML", r"\s*(<[?!][^>]*>\s*)*<(IESTM33|ATLA)"),
    "XML": ("an XML file", r"\s*<[?\w]"),
    "TM-14": ("a CIBSE TM-14 luminaire", r"\s*CIBSE/"),
    "IES": ("an IES luminaire", r"\s*IESNA|\s*IES:LM|(.*\n)?[ \t]*TILT *="),
    "LDT": ("an LDT luminaire", r"[^\n]*\n *[0-3]\s*\n *[0-4]\s*\n *\d+\s*\n"),
    "binary": ("a binary file", r".*\0[^\0]"),
}
_BY_SUFFIX = {
    **dict.fromkeys((".csv", ".tsv"), ("CSV", "a CSV list")),
    ".py": ("Python", "a Python program"),
    ".uld": ("ULD", "a DIALux ULD luminaire"),
    ".evo": ("DIALux", "a DIALux project"),
}


@contextlib.contextmanager
def naming_other_kinds(raw: bytes, file_name: str, wanted: str, *taken: str) -> Iterator[None]:
    """Replace the error of a failed reading with one that says what the file really is.

    `wanted` is what the message calls the right kind. The error stays as it is if the file's kind
    is unknown, or is among those that the reader has `taken`.
    """
    try:
        yield
    except ScenarioError:
        kind, called = kind_of(raw, file_name)
        if not kind or kind in taken:
            raise
        raise ScenarioError(f"is {called}, not {wanted}") from None


def kind_of(raw: bytes, file_name: str) -> tuple[str, str]:
    """Return a file's kind and what a message calls it, such as ("PDF", "a PDF document").

    The content counts before the suffix. Both texts are empty if neither tells.
    """
    head = raw[:_SNIFFED_BYTES]
    tail = raw[_SNIFFED_BYTES:][-_SNIFFED_BYTES:]  # an archive lists its members last
    ends = head + tail
    by_suffix = _BY_SUFFIX.get(PurePath(file_name).suffix.lower(), ("", ""))
    for kind, (called, signature) in _BINARY.items():
        if re.match(signature, ends, re.DOTALL):
            is_zipped_by_dialux = kind == "ZIP" and by_suffix[0] in ("ULD", "DIALux")
            return by_suffix if is_zipped_by_dialux else (kind, called)
    text = head.decode(json.detect_encoding(raw), "replace").lstrip("\ufeff")
    for kind, (called, pattern) in _TEXT.items():
        if re.match(pattern, text, re.DOTALL):
            return kind, called
    return by_suffix
