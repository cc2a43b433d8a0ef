"""The sections on the light: each zone against its targets, the lux values, and the glare."""

from collections.abc import Iterator

from vlcgui._wording import rounded_down
from vlcgui.drawing.colours import LIGHT
from vlcgui.drawing.verdict import where_judged
from vlcgui.export.report.blocks import Block, Cell, Column, Heading, Marked, Note, Rows, table_of
from vlcgui.export.report.rooms import ReportedRoom
from vlcgui.export.report.sections.lux_grid import lux_grid_picture
from vlcgui.export.report.sections.pictures import picture_of_a_map
from vlcgui.export.report.sections.summary import result_cell
from vlcgui.planning.judgement import Judgement
from vlcgui.planning.light.figures import Fault, figure_and_target


def light_section(room: ReportedRoom) -> Iterator[Block]:
    """Yield the table of zones, the grid of lux values, and the glare map if glare is rated."""
    yield Heading("Light, against its targets")
    yield _zone_table(room)
    if not any(zone.kind == "work" for zone in room.scenario.zones):
        yield Note(f"The area is that of {where_judged(room.scenario)}.")
    yield Heading("Illuminance at the measuring points")
    yield lux_grid_picture(room)
    if room.glare_map is None:
        return
    caption = (
        "The glare rating (UGR) for the worst of four directions of view, along the walls. The "
        "verdict rates only a zone's own observers, and a seat only as it faces, so the map can be "
        "higher or lower than the verdict."
    )
    if room.glare_map.seat_glare:
        caption += " Each seat has a disc of its own rating, with a dashed rim if that is too high."
    elif limit := room.glare_map.requirement:
        caption += f" Any dashed white line marks the limit of {limit:g}."
    yield Heading("Glare")
    yield picture_of_a_map(room.glare_map, caption)


def _zone_table(room: ReportedRoom) -> Rows:
    """Return each judged area's figures beside its own targets."""
    judgement = room.judgement
    lights = judgement.lights
    is_lit = [light.reaches(judgement.light_targets[name]) for name, light in lights.items()]
    return table_of(
        Column("Zone", list(lights), is_text=True),
        Column("Area\nm²", [f"{light.area_m2:,.1f}" for light in lights.values()]),
        Column("Min\nlx", [rounded_down(light.min_lx, 0) for light in lights.values()]),
        Column("Max\nlx", [rounded_down(room.lux[name].max(), 0) for name in lights]),
        *_found_and_wanted(judgement, "dim", "Mean\nlx"),
        *_found_and_wanted(judgement, "uneven", "Uniformity\nmin / mean"),
        *_found_and_wanted(judgement, "glaring", "Glare\nUGR"),
        Column("Result", [result_cell(each) for each in is_lit]),
    )


def _found_and_wanted(judgement: Judgement, fault: Fault, heading: str) -> tuple[Column, Column]:
    """Return the columns of a figure and of its target. A figure that misses it is marked."""
    missed = judgement.light_shortfalls(fault)
    found: list[Cell] = []
    wanted: list[Cell] = []
    for name, light in judgement.lights.items():
        texts = figure_and_target(fault, light, judgement.light_targets[name])
        figure, target = (text.removesuffix(" lx") for text in texts)
        found.append(Marked(figure, LIGHT.warning) if name in missed else figure)
        sign = "≤" if fault == "glaring" else "≥"
        wanted.append(Marked(f"{sign} {target}", LIGHT.faint) if target and figure else "")
    return Column(heading, found), Column("Target", wanted, is_text=True)
