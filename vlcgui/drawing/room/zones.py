"""Work zones and no-lamp zones."""

import textwrap
from collections.abc import Iterator

import shapely

from vlcgui.drawing.colours import DASHED, Theme
from vlcgui.drawing.room.furniture import rings_of
from vlcgui.drawing.shapes import Area, Label, Shape, shortened, text_width
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.zones import Zone

_SIZE = 11  # of a zone's name, in pixels; that of other labels
_LINE_PX = 14  # from one line of the name to the next
_MARGIN_PX = 6  # keeps the name clear of the outline
_SHORTEST_LINE = 8  # letters; in a narrower zone, the name sticks out
_LONGEST_WHOLE_WORD = 12  # letters; such a word may stick out of a narrow zone, but is not broken


def zone_shapes(scenario: Scenario, theme: Theme, px_per_m: float) -> Iterator[Shape]:
    """Yield each zone's outline, cut to the room's size, and its name at its top left."""
    room = shapely.box(0, 0, scenario.room.width_m, scenario.room.depth_m)
    for zone in scenario.zones:
        inside = shapely.Polygon(zone.outline_m) & room
        is_work = zone.kind == "work"
        colour, dashes = (theme.accent, DASHED) if is_work else (theme.ink, (1, 1.6))
        yield Area(
            rings_of(inside),
            edge=colour,
            width=2,
            dashes=dashes,
            casing=theme.paper,
            key=("zones", zone.id),
        )
        if inside.area:
            corner = max(rings_of(inside)[0], key=lambda at: at[1] - at[0])
            left_m, bottom_m, right_m, top_m = inside.bounds
            size_px = (px_per_m * (right_m - left_m), px_per_m * (top_m - bottom_m))
            for number, line in enumerate(_lines_of(zone, *size_px)):
                offset_px = (_MARGIN_PX, 2 * _MARGIN_PX + number * _LINE_PX)
                yield Label(
                    corner,
                    line,
                    colour=colour,
                    size=_SIZE,
                    offset=offset_px,
                    align=0,
                    is_bold=True,
                    halo=theme.paper,
                )


def _lines_of(zone: Zone, width_px: float, height_px: float) -> list[str]:
    """Return a zone's name, wrapped. It is shortened only if the zone cannot hold it."""
    letters = max(_SHORTEST_LINE, int((width_px - _MARGIN_PX) / text_width("x", _SIZE)))
    most_lines = max(1, int((height_px - _MARGIN_PX) / _LINE_PX))
    explained = f"{zone.id}: no lamps"
    if zone.kind != "work" and len(explained) <= letters:
        return [explained]
    lines = textwrap.wrap(zone.id, max(letters, _LONGEST_WHOLE_WORD))
    if len(lines) > most_lines:
        lines[most_lines - 1 :] = [shortened(" ".join(lines[most_lines - 1 :]), letters)]
    return lines
