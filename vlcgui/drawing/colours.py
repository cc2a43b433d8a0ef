"""The colours and dashes of the themes, the maps, the clusters and the schemes.

The clusters' hues are Okabe and Ito's, which colour-blind eyes can tell apart.
"""

import functools
from dataclasses import dataclass

import numpy as np

Dashes = tuple[float, ...]  # lengths on and off, in line widths; empty for a solid line

SOLID: Dashes = ()
DASHED: Dashes = (3, 2)  # chosen by eye
DRAWING_COLOUR = "#A3ABB5"  # shows on a map, and on both themes
CROSS_COLOUR = "#E5352B"
LIGHT_COLOUR = "#E69F00"  # of data that comes by light, beside WiFi's
RADIO_COLOUR = "#8C6BB1"  # no cluster has it

MAP_COLOURS = "viridis"
MAP_LEVELS = 64  # of the map's scale, for marks that take their colour from it
DIFFERENCE_COLOURS = ("#7F3B08", "#E69F00", "#F7F7F7", "#56B4E9", "#08467E")  # worse to better
_MAP_STOPS = bytes.fromhex(  # of the same scale, in equal steps
    "440154 48186A 472D7B 424086 3B528B 33638D 2C728E 26828E 21918C"
    "1FA088 28AE80 3FBC73 5EC962 84D44B ADDC30 D8E219 FDE725"
)
_HUES = ("#E69F00", "#56B4E9", "#009E73", "#D55E00", "#0072B2", "#CC79A7", "#C8B400")
# Solid, dashed, dotted and dash-dotted: they tell apart lines of one colour.
VARIANT_DASHES: tuple[Dashes, ...] = (SOLID, (5, 2), (1.2, 1.6), (6, 1.6, 1.2, 1.6))
_SCHEME_STYLES = {
    "greedy": ("#0072B2", SOLID),
    "mwm": ("#E69F00", VARIANT_DASHES[1]),
    "refined": ("#CC79A7", (12, 1.5, 3, 1.5)),
    "exhaustive": ("#7A7F87", (2.5, 1.5)),
    "joint": ("#B8143C", (16, 2)),
    "uc_ct": ("#56B4E9", (8, 2)),
    "nc_vt": ("#C8B400", (6, 1.6, 1.2, 1.6, 1.2, 1.6)),
    "nc_ct": ("#8C6BB1", (1.2, 3)),
    "ufr": ("#D55E00", VARIANT_DASHES[2]),
    "fr2": ("#009E73", VARIANT_DASHES[3]),
}
_MARKER_ORDER = (
    "greedy",
    "mwm",
    "ufr",
    "fr2",
    "refined",
    "exhaustive",
    "uc_ct",
    "nc_vt",
    "nc_ct",
    "joint",
)
_PLUG_IN_STYLES: tuple[tuple[str, Dashes], ...] = (  # unlike all of those, in colour and in dashes
    ("#E0218A", (3, 1, 3, 1, 3, 4)),
    ("#A6611A", (1, 1, 1, 4)),
    ("#7B68EE", (7, 1, 7, 5)),
    ("#6B8E23", (1, 1, 1, 1, 1, 5)),
    ("#2F4F4F", (14, 5)),
)


@dataclass(frozen=True)
class Theme:
    """The colours of the background, of text and of marks."""

    paper: str  # the background
    panel: str  # a background that is set off from the paper
    ink: str  # text and outlines
    faint: str  # lesser text
    rule: str  # grids and borders
    accent: str
    warning: str
    good: str
    scale: float = 1  # of marks and text; more than 1 on a projector

    @property
    def is_dark(self) -> bool:
        return self.paper < self.ink


LIGHT = Theme(
    paper="#FFFFFF",
    panel="#F3F4F6",
    ink="#1B1F24",
    faint="#646C76",
    rule="#CBD0D6",
    accent="#0B6BCB",
    warning="#B3261E",
    good="#00734F",
)
DARK = Theme(
    paper="#1B1E23",
    panel="#262A31",
    ink="#E8EAED",
    faint="#A9B1BC",
    rule="#565E6A",
    accent="#6CB2FF",
    warning="#FF8A80",
    good="#5FD3A5",
)


def cluster_style(number: int) -> tuple[str, Dashes]:
    """Return a cluster's colour and dashes. Once used up, the hues return with other dashes."""
    return _HUES[number % len(_HUES)], VARIANT_DASHES[number // len(_HUES) % len(VARIANT_DASHES)]


def scheme_style(name: str, position: int) -> tuple[str, Dashes]:
    """Return a scheme's colour and dashes.

    A built-in scheme looks the same in every plot. A plug-in goes by its position in the plot.
    """
    return _SCHEME_STYLES.get(name, _PLUG_IN_STYLES[position % len(_PLUG_IN_STYLES)])


def scheme_marker(name: str, position: int) -> int:
    """Return the number of a scheme's symbol. A plug-in goes by its position in the plot."""
    if name in _MARKER_ORDER:
        return _MARKER_ORDER.index(name)
    return len(_MARKER_ORDER) + position


@functools.cache
def map_colour(level: int) -> str:
    """Return the map's colour at that level, from 0 to MAP_LEVELS."""
    stops = np.frombuffer(_MAP_STOPS, np.uint8).reshape(-1, 3)
    places = np.linspace(0, MAP_LEVELS, len(stops))
    return "#" + bytes(round(np.interp(level, places, each)) for each in stops.T).hex()
