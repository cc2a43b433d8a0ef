"""Compile all kernels into a bundle, for each kind of processor. `vlcgui.spec` calls this."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from vlcgui import _kernel_cache, _shipped_kernels

_PACKAGE = _shipped_kernels.FOLDER.parent
_COMPILE_ALL = """
from vlcgui.simulation.kernel_sets import KERNEL_SETS
from vlcgui.simulation.warm_up import warm_up
warm_up(KERNEL_SETS)
"""


def ship_kernels(bundled_package: Path, script: str = _COMPILE_ALL) -> None:
    """Put the kernels that the script compiles into the bundle's copy of the package."""
    # Kernels are compiled by running them, so a kind that does not run here is left out.
    for processor in _shipped_kernels.runnable_processors():
        print(f"Compiling the kernels for {processor}; this takes a minute or two", flush=True)
        shipped = _kernel_cache.shipped_folder(processor).relative_to(_PACKAGE)
        with tempfile.TemporaryDirectory() as cache:
            environment = _environment(processor, cache)
            command = [sys.executable, "-c", script]
            subprocess.run(command, env=environment, cwd=_PACKAGE.parent, check=True)
            (compiled,) = Path(cache).glob("kernels-*")
            shutil.copytree(compiled, bundled_package / shipped)


def _environment(processor: str, cache: str) -> dict[str, str]:
    """Return an environment without the builder's own numba settings, which would be shipped."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")}
    return kept | _shipped_kernels.environment_for(processor) | {"VLCGUI_CACHE_DIR": cache}
