"""Colours. The hues are Okabe and Ito's, which colour-blind eyes can tell apart."""

from dataclasses import dataclass

Dashes = tuple[float, ...]  # lengths on and off, in line widths; empty for a solid line

SOLID: Dashes = ()
DASHED: Dashes = (3, 2)
CROSS_COLOUR = "#E5352B"

MAP_COLOURS = "viridis"
DIFFERENCE_COLOURS = ("#7F3B08", "#E69F00", "#F7F7F7", "#56B4E9", "#08467E")  # worse to better
_HUES = ("#E69F00", "#56B4E9", "#009E73", "#D55E00", "#0072B2", "#CC79A7", "#C8B400")
VARIANT_DASHES: tuple[Dashes, ...] = (SOLID, (5, 2), (1.2, 1.6), (6, 1.6, 1.2, 1.6))
_SCHEME_STYLES = {
    "greedy": ("#0072B2", SOLID),
    "mwm": ("#E69F00", VARIANT_DASHES[1]),
    "refined": ("#CC79A7", SOLID),
    "exhaustive": ("#7A7F87", (2.5, 1.5)),
    "uc_ct": ("#56B4E9", (8, 2)),
    "nc_vt": ("#C8B400", (6, 1.6, 1.2, 1.6, 1.2, 1.6)),
    "nc_ct": ("#8C6BB1", (1.2, 3)),
    "ufr": ("#D55E00", VARIANT_DASHES[2]),
    "fr2": ("#009E73", VARIANT_DASHES[3]),
}


@dataclass(frozen=True)
class Theme:
    paper: str
    panel: str
    ink: str
    faint: str
    rule: str
    accent: str
    warning: str
    good: str


LIGHT = Theme(
    "#FFFFFF", "#F3F4F6", "#1B1F24", "#646C76", "#CBD0D6", "#0B6BCB", "#B3261E", "#00734F"
)
DARK = Theme("#1B1E23", "#262A31", "#E8EAED", "#9BA3AE", "#444B55", "#6CB2FF", "#FF8A80", "#5FD3A5")


def cluster_style(number: int) -> tuple[str, Dashes]:
    """Once the hues are used up, they come again with other dashes."""
    return _HUES[number % len(_HUES)], VARIANT_DASHES[number // len(_HUES) % len(VARIANT_DASHES)]


def scheme_style(name: str, position: int) -> tuple[str, Dashes]:
    """A built-in scheme looks the same in every plot; others go by their position."""
    return _SCHEME_STYLES.get(name, (_HUES[-1 - position % len(_HUES)], (8, 2, 1, 2, 1, 2)))
