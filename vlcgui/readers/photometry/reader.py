"""The entry to both photometric readers, which tells IES from EULUMDAT."""

import re

from vlcgui.readers.file_kinds import naming_other_kinds
from vlcgui.readers.photometry.datasheet import Datasheet
from vlcgui.readers.photometry.eulumdat import read_eulumdat
from vlcgui.readers.photometry.ies import TILT_LINE, read_ies
from vlcgui.readers.photometry.table import Photometry
from vlcgui.readers.text_files import decode


def read_photometry(raw: bytes, file_name: str) -> tuple[Photometry, Datasheet]:
    """Return the intensities and the product of an IES or LDT file. Raises ScenarioError."""
    with naming_other_kinds(raw, file_name, "an IES or LDT file", "IES", "LDT"):
        text = decode(raw, names_matter=False).partition("\x1a")[0]  # DOS ends a file with Ctrl-Z
        lines = re.split(r"\r*\n|\r", text)
        is_ies = file_name.lower().endswith(".ies") or any(map(TILT_LINE.match, lines))
        return read_ies(lines) if is_ies else read_eulumdat(lines)
