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
        if inside.area:
            name, width_px = (
                shortened(zone.id, 24),
                px_per_m * (inside.bounds[2] - inside.bounds[0]),
            )
            texts = [name] if is_work else [f"{name}: no lamps", name]
            corner = max(rings_of(inside)[0], key=lambda at: at[1] - at[0])
            for text in [each for each in texts if 0.9 * text_width(each, _SIZE) < width_px][:1]:
                yield Label(corner, text, colour, _SIZE, (6, 12), 0, is_bold=True, halo=theme.paper)
