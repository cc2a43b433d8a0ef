"""Work zones and no-lamp zones."""

from collections.abc import Iterator

import shapely

from vlcgui.drawing.colours import DASHED, Theme
from vlcgui.drawing.room.furniture import rings_of
from vlcgui.drawing.shapes import Area, Label, Shape, shortened, text_width
from vlcgui.scenario.model import Scenario

_SIZE = 11


def zone_shapes(scenario: Scenario, theme: Theme, px_per_m: float) -> Iterator[Shape]:
    room = shapely.box(0, 0, scenario.room.width_m, scenario.room.depth_m)
    for zone in scenario.zones:
        inside, is_work = shapely.Polygon(zone.outline_m) & room, zone.kind == "work"
        colour, dashes = (theme.accent, DASHED) if is_work else (theme.ink, (1, 1.6))
        yield Area(rings_of(inside), None, 1, colour, 2, dashes, theme.paper, ("zones", zone.id))
        text = shortened(zone.id, 24) + ": no lamps" * (not is_work)
        if inside.area and text_width(text, _SIZE) < px_per_m * (
            inside.bounds[2] - inside.bounds[0]
        ):
            corner = max(rings_of(inside)[0], key=lambda at: at[1] - at[0])
            yield Label(corner, text, colour, _SIZE, (6, 12), 0, is_bold=True, halo=theme.paper)
