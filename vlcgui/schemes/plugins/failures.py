"""An error in a plug-in, told by its place in the user's own code."""

import os
from pathlib import Path

from vlcgui._errors import SchemeError


def failure(error: BaseException, what: str) -> SchemeError:
    """Names the last line of the user's own code that the error passed through."""
    place = ""
    trace = error.__traceback__
    own_code = (str(Path(__file__).parents[2]) + os.sep, "<frozen")
    while trace:
        file = trace.tb_frame.f_code.co_filename
        if not file.startswith(own_code) and (not place or place.startswith(f" in {file},")):
            place = f" in {file}, line {trace.tb_lineno}"
        trace = trace.tb_next
    return SchemeError(f"{what}: {type(error).__name__}{place}: {error}")
