"""Users' text inside XML, which forbids some characters even when they are escaped."""

import re
from xml.sax import saxutils

_FORBIDDEN = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


def fit_for_xml(text: str) -> str:
    """Return text with � in place of each character that XML forbids."""
    return _FORBIDDEN.sub("\ufffd", text)


def escaped(text: str) -> str:
    """Return text as it can stand between the tags of XML or HTML."""
    return saxutils.escape(fit_for_xml(text))


def fit_for_xlsx(text: str) -> str:
    """Return text in Excel's own escapes, so that the very same text is read back."""
    text = re.sub("_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", text)
    return _FORBIDDEN.sub(lambda char: f"_x{ord(char[0]):04X}_", text)
