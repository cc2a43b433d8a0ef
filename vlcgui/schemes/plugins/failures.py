"""An error in a plug-in, told by its place in the user's own code."""

import os
from pathlib import Path

from vlcgui._errors import SchemeError


def failure(error: BaseException, what: str) -> SchemeError:
    """Return a `SchemeError` that names the last line of the user's file that an error passed.

    The user's file is the first in the traceback that is not vlcgui's or frozen into Python.
    """
    place = ""
    trace = error.__traceback__
    own_code = (str(Path(__file__).parents[2]) + os.sep, "<frozen")
    while trace:
        file = trace.tb_frame.f_code.co_filename
        if not file.startswith(own_code) and (not place or place.startswith(f" in {file},")):
            place = f" in {file}, line {trace.tb_lineno}"
        trace = trace.tb_next
    return SchemeError(f"{what}: {type(error).__name__}{place}: {error}")
