import os
from pathlib import Path

os.environ["QT_QPA_PLATFORM"] = os.environ.get("VLCGUI_TEST_PLATFORM", "offscreen")
# The tests run side by side, and the BLAS threads of each would spin on the others' cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# Kernels and journals are kept apart from the user's own, but last from one run to the next.
_CACHE = Path(__file__).parents[1] / "build" / "test-cache"
os.environ["VLCGUI_CACHE_DIR"] = os.environ.get("VLCGUI_TEST_CACHE_DIR", str(_CACHE))
