"""The import of ezdxf, which takes a second, so that the window leaves it to a worker thread."""

import importlib
import os
import sys
import threading
from pathlib import Path
from typing import Any

from vlcgui._errors import VlcguiError

_lock = threading.Lock()


def load_ezdxf() -> Any:
    """Return the library. If a damaged cache of fonts fails its import, remove that and retry."""
    with _lock:
        try:
            return importlib.import_module("ezdxf")
        except (ValueError, TypeError, AttributeError, RecursionError):
            _remove_the_font_cache()
        for name in [each for each in sys.modules if each.startswith("ezdxf.")]:
            del sys.modules[name]  # they belong to the import that failed
        return importlib.import_module("ezdxf")


def _remove_the_font_cache() -> None:
    """Remove ezdxf's cache of fonts, which it then builds again."""
    folder = Path(os.environ.get("XDG_CACHE_HOME") or "~/.cache").expanduser()
    cache = folder / "ezdxf" / "font_manager_cache.json"
    try:
        cache.unlink(missing_ok=True)
    except OSError as error:
        raise VlcguiError(
            f"{cache}: this list of fonts is damaged, and cannot be removed: {error.strerror}"
        ) from None
