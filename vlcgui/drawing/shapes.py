"""The shapes of a drawing, listed from back to front.

Positions are in the drawing's own units: metres in the room, pixels elsewhere. Widths and sizes
are always in pixels. `key` names the device that a shape stands for.
"""

import math
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from vlcgui.drawing.colours import SOLID, Dashes
from vlcgui.scenario.editing.edits import Key
from vlcgui.scenario.layouts import Point
from vlcgui.scenario.radios import FAN_CORNERS

Form = Literal["circle", "triangle", "square", "diamond", "star", "fan"]

CORNERS: dict[Form, tuple[Point, ...]] = {  # in radii, y downwards
    "triangle": ((0, -1.15), (1.1, 0.8), (-1.1, 0.8)),
    "square": ((-1, -1), (1, -1), (1, 1), (-1, 1)),
    "diamond": ((0, -1.35), (1.1, 0), (0, 1.35), (-1.1, 0)),
    "star": tuple(
        (reach * math.sin(n * math.pi / 6), reach * math.cos(n * math.pi / 6))
        for n, reach in enumerate((1.35, 0.68) * 6)
    ),
    "fan": FAN_CORNERS,
}
MARKER_DASHES: Dashes = (2, 1.4)  # short, so that several fit around a marker


class Area(NamedTuple):
    """A polygon that is filled, outlined or both. With neither, it is only there to be clicked."""

    rings: tuple[tuple[Point, ...], ...]  # outlines and holes
    fill: str | None = None
    fill_alpha: float = 1
    edge: str | None = None
    width: float = 1
    dashes: Dashes = SOLID
    casing: str | None = None  # a wider line beneath, to stand out on a map
    key: Key | None = None


class Body(NamedTuple):
    """A device's outline, to scale. It is an `Area` that is quick to draw many times over."""

    at: Point
    corners: tuple[Point, ...]  # from `at`
    edge: str
    casing: str
    key: Key | None = None

    def as_area(self) -> Area:
        ring = tuple((self.at[0] + x, self.at[1] + y) for x, y in self.corners)
        return Area((ring,), edge=self.edge, width=1.2, casing=self.casing, key=self.key)


class Line(NamedTuple):
    """A straight line."""

    start: Point
    end: Point
    colour: str
    width: float = 1
    dashes: Dashes = SOLID
    alpha: float = 1
    casing: str | None = None
    ends: tuple[Key, ...] = ()  # the AP and the UE, if it is a link
    note: "Label | None" = None  # shown while one of its ends is pointed at


class Marker(NamedTuple):
    """A symbol whose size does not change with the zoom, such as that of a device."""

    at: Point
    form: Form
    radius: float
    fill: str
    edge: str
    is_dashed: bool = False
    is_crossed: bool = False
    key: Key | None = None


class Label(NamedTuple):
    """One line of text."""

    at: Point
    text: str
    colour: str
    size: float = 11
    offset: Point = (0, 0)  # in pixels, rightwards and downwards
    align: float = 0.5  # the share of the text that lies before the point
    is_upright: bool = True  # or else it reads from bottom to top
    is_bold: bool = False
    halo: str | None = None  # the colour behind the letters, to stand out on a map


Shape = Area | Body | Line | Marker | Label


@dataclass
class Drawing:
    """A list of shapes, and the size that they take up."""

    width: float
    height: float
    shapes: list[Shape] = field(default_factory=list)
    focus: Point | None = None  # what should be scrolled into view


def rectangle(x: float, y: float, width: float, height: float) -> tuple[tuple[Point, ...]]:
    """Return the rings of an `Area` that is a rectangle."""
    return (((x, y), (x + width, y), (x + width, y + height), (x, y + height)),)


def text_width(text: str, size: float) -> float:
    """Return a generous guess at a text's width in pixels, which needs no font."""
    return 0.66 * size * len(text)


def shortened(text: str, length: int = 10) -> str:
    """Return text of at most that length, with an ellipsis before its last three letters."""
    return text if len(text) <= length else f"{text[: length - 4]}…{text[-3:]}"
