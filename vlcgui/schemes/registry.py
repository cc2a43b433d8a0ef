"""The schemes by name. Listing them imports none, so that the window opens at once."""

import importlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from vlcgui._errors import SchemeError

if TYPE_CHECKING:
    from vlcgui.network.transmission import Transmission
    from vlcgui.schemes.protocol import Situation

Decide = Callable[["Situation"], "Transmission"]


@dataclass(frozen=True)
class Scheme:
    name: str
    summary: str
    module: str

    def load(self) -> Decide:
        return getattr(importlib.import_module(f"vlcgui.schemes.{self.module}"), self.name)


BUILT_IN = (
    Scheme("greedy", "User-centric clusters by the paper's greedy algorithm", "greedy"),
    Scheme("mwm", "User-centric clusters by maximum weighted matching", "mwm"),
    Scheme("ufr", "Every AP on its own, all on one band", "reuse"),
    Scheme("fr2", "Every AP on its own, on two half-bands", "reuse"),
)
DEFAULT_NAMES = ("greedy", "mwm", "ufr", "fr2")


def find_scheme(name: str) -> Scheme:
    for scheme in BUILT_IN:
        if scheme.name == name:
            return scheme
    known = ", ".join(scheme.name for scheme in BUILT_IN)
    raise SchemeError(f'scheme: "{name}" is unknown; allowed are {known}')
