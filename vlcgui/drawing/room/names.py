"""Names and values beside the devices. Each takes the first free side, or goes without."""

import itertools
import math
from collections.abc import Iterator, Mapping

from vlcgui.drawing.colours import Theme
from vlcgui.drawing.scene import Scene
from vlcgui.drawing.shapes import Label, Shape, shortened, text_width
from vlcgui.scenario.editing.edits import Key

_CELL_PX = 4  # of the grid that records what is taken; trades tight packing against time
_GAP_PX = 4  # between a marker and its label, so that they do not touch


def device_labels(
    scene: Scene,
    theme: Theme,
    px_per_m: float,
    size: int,
    radii: Mapping[Key, float],
    texts: Mapping[Key, str],
    others: list[Shape],
) -> Iterator[Label]:
    """Yield each text beside its device, clear of the markers and of all other labels.

    They are placed greedily, in the order of `texts`. One that finds no free side is left out.
    """
    room = scene.scenario.room
    points_m = scene.points_m | scene.radios_m
    places = {key: (x * px_per_m, -y * px_per_m) for key, (x, y) in points_m.items()}
    taken = set().union(*(_cells(*places[key], radius, radius) for key, radius in radii.items()))
    for each in (shape for shape in others if isinstance(shape, Label)):
        width = text_width(each.text, each.size)
        x = each.at[0] * px_per_m + each.offset[0] + (0.5 - each.align) * width
        y = each.offset[1] - each.at[1] * px_per_m
        taken |= _cells(x, y, width / 2, each.size / 2)
    for key, text in texts.items():
        x, y = places[key]
        half_width = 0.9 * text_width(text, size) / 2
        half_height = size / 2
        up = math.copysign(radii[key] + half_height + _GAP_PX, 1 if key[0] == "ues" else -1)
        aside = radii[key] + half_width + _GAP_PX
        for right, down in ((0, up), (0, -up), (aside, 0), (-aside, 0)):
            box = _cells(x + right, y + down, half_width, half_height)
            is_inside = (
                half_width <= x + right <= room.width_m * px_per_m - half_width
                and half_height <= -y - down <= room.depth_m * px_per_m - half_height
            )
            if is_inside and taken.isdisjoint(box):
                taken |= box
                yield Label(
                    points_m[key],
                    text,
                    colour=theme.ink,
                    size=size,
                    offset=(round(right), round(down)),
                    halo=theme.paper,
                )
                break


def name_of(key: Key) -> str:
    return shortened(key[1], 14)


def _cells(x: float, y: float, half_width: float, half_height: float) -> set[tuple[int, int]]:
    """Return the cells of the grid that a box around that point covers."""
    columns = range(round((x - half_width) / _CELL_PX), round((x + half_width) / _CELL_PX))
    rows = range(round((y - half_height) / _CELL_PX), round((y + half_height) / _CELL_PX))
    return set(itertools.product(columns, rows))
