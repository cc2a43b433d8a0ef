"""The bundle comes with kernels for a few kinds of processor, and a start chooses one kind.

The whole process then compiles for that kind. Kernels hand vectors to each other in the registers
of their processor, so one that has to be compiled again must be of the same kind as the rest.
"""

import os
from pathlib import Path

FOLDER = Path(__file__).with_name("compiled")  # only the bundle has it, with a folder for each kind

# LLVM's names and NumPy's, the fastest first. Recent Celerons and Pentiums still lack AVX.
_X86_LEVELS = {"x86-64-v3": "X86_V3", "x86-64-v2": "X86_V2"}


def runnable_processors() -> list[str]:
    """Return the kinds of processor whose code runs on this machine, the fastest first."""
    from numpy._core._multiarray_umath import __cpu_features__ as features

    levels = [name for name, feature in _X86_LEVELS.items() if features.get(feature)]
    return levels or ["generic"]


def environment_for(processor: str) -> dict[str, str]:
    """Return the variables that make numba compile for a kind of processor."""
    # Left open, the features would be those of this machine.
    return {"NUMBA_CPU_NAME": processor, "NUMBA_CPU_FEATURES": ""}


def chosen_processor() -> str:
    """Return the kind of processor that numba compiles for."""
    return os.environ.get("NUMBA_CPU_NAME", "host")


def choose_processor() -> None:
    """Choose the fastest shipped kind that runs here. This must precede the import of numba."""
    if not os.path.isdir(FOLDER):  # noqa: PTH112 (never raises)
        return
    for processor in runnable_processors():
        if os.path.isdir(FOLDER / processor):  # noqa: PTH112
            os.environ.update(environment_for(processor))
            return
