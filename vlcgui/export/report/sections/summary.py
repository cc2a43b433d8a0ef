"""A room's first page: its verdict, its watts and price, and who uses it for what."""

import collections
import functools
from collections.abc import Iterator, Sequence
from typing import Any

from vlcgui._wording import counted, listed
from vlcgui.drawing.capacity import capacity_line
from vlcgui.drawing.colours import LIGHT
from vlcgui.drawing.maps.assessed import map_of
from vlcgui.drawing.verdict import (
    MARKS,
    WORDS,
    call_of,
    findings,
    headline,
    output_line,
    price_in_words,
    remedies_lead,
    remedy_outcome,
    where_judged,
)
from vlcgui.export.plotting.shapes import Place
from vlcgui.export.report.blocks import (
    Banner,
    Block,
    Facts,
    Heading,
    Marked,
    Note,
    Paragraph,
    Picture,
    Rows,
)
from vlcgui.export.report.rooms import ReportedRoom
from vlcgui.export.report.sections.pictures import draw_small_room, part_of, picture_of_a_room
from vlcgui.optics.glare import why_glare_is_unknown
from vlcgui.planning.judgement import Judgement
from vlcgui.planning.people.wording import demand_in_words, people_served
from vlcgui.scenario.floor import outline_of
from vlcgui.scenario.lamps.output import (
    count_with_data,
    input_w_per_m2,
    total_input_w,
    total_price,
)
from vlcgui.scenario.model import Scenario, seated_count, traffic_of_ues
from vlcgui.schemes.registry import title_of
from vlcgui.simulation.maps.floor_map import FloorMap
from vlcgui.simulation.maps.layers import SATISFIED

_RESULTS = WORDS | {None: "too close"}
_COLOURS = {True: LIGHT.good, False: LIGHT.warning, None: LIGHT.faint}
_GLANCE_WIDTH = 0.375  # of the text, for each of two maps; the rest holds their colour bars
_GLANCE_HEIGHTS_MM = (52, 100)  # the least is small, so that they fit on the first page


def result_cell(is_met: bool | None) -> Marked:
    """Return a table's cell that says whether something passes, by a mark, a word and a colour."""
    return Marked(f"{MARKS[is_met]} {_RESULTS[is_met]}", _COLOURS[is_met])


def banner(call: bool | None, text: str) -> Banner:
    return Banner(f"{MARKS[call]} {text}", _COLOURS[call])


def room_in_words(scenario: Scenario) -> str:
    """Return the line below a room's name."""
    room = scenario.room
    sides = "" if room.outline_m else f"{room.width_m:g} × {room.depth_m:g} m, "
    area_m2 = outline_of(room).area
    return f"Light and LiFi in a room of {sides}{area_m2:,.1f} m², {room.height_m:g} m high"


def summary_page(room: ReportedRoom) -> Iterator[Block]:
    """Yield all of a room's first page that follows its title and its project."""
    judgement = room.judgement
    scenario = room.scenario
    yield banner(call_of(judgement), _verdict_in_a_line(judgement))
    if scenario.aps:
        yield Facts(_costs(scenario), is_large=True)
    yield Heading("Who uses the room, and for what")
    yield Paragraph(_the_people(scenario), "People")
    if tasks := _the_tasks(scenario):
        yield Paragraph(tasks, "Tasks")
    yield Heading("Verdict")
    results = [
        (each.name, each.wanted, each.found, result_cell(each.is_met))
        for each in findings(judgement)
    ]
    yield Rows([("Requirement", "Wanted", "Found", "Result"), *results], range(4))
    yield Note(
        f"Judged on {where_judged(scenario)}, under the scheme "
        f"{title_of(judgement.scheme.name)}. {output_line(scenario)}".strip()
    )
    if not scenario.aps:
        yield Paragraph("The room has no lamps yet.", "Falls short")
        return
    if holds := capacity_line(judgement):
        yield Paragraph(holds, "Capacity")
    if judgement.shortfalls:
        yield Paragraph(" ".join(judgement.shortfalls), "Falls short")
    if notes := _notes(room):
        yield Paragraph(" ".join(notes), "Take note")
    if not judgement.passes_clearly:
        yield from _remedies(room)
    yield _at_a_glance(room)


def _verdict_in_a_line(judgement: Judgement) -> str:
    """Return the verdict with the people who are served, and with what else fails."""
    unmet = [each.name.lower() for each in findings(judgement) if each.is_met is False]
    faults = listed(f"its {name}" for name in unmet if name != "people")
    text = headline(judgement)
    if set(unmet) - {"people"}:
        text += f" on {faults}"
    if judgement.people is None:
        return text
    served = people_served(judgement.people)
    if not set(unmet) - {"people"}:
        return f"{text}: {served}"
    return f"{text}; only {served}" if "people" in unmet else f"{text}; {served}"


def _costs(scenario: Scenario) -> dict[str, str]:
    """Return the number of lamps, and their watts and price as far as those are known."""
    costs = {"Lamps": f"{len(scenario.aps):,}", "With data": f"{count_with_data(scenario):,}"}
    if scenario.radios:
        costs["WiFi radios"] = f"{len(scenario.radios):,}"
    input_w = total_input_w(scenario)
    if input_w is not None:
        costs["Electrical power"] = f"{input_w:,.0f} W"
        costs["Power density"] = f"{input_w_per_m2(scenario):.1f} W/m²"
    price = total_price(scenario)
    if price is not None:
        costs["Price of the lamps"] = price_in_words(scenario, price)
    return costs


def _the_people(scenario: Scenario) -> str:
    """Return the sentences on how many people there are, where, and what they need."""
    rate = f"{scenario.requirements.throughput_mbps:g} Mbit/s"
    seated = seated_count(scenario)
    on_paths = sum(bool(ue.path) for ue in scenario.ues)
    by_place = {
        f"on the room's {counted(len(scenario.seats), 'seat')}": seated,
        "in fixed places": len(scenario.ues) - on_paths,
        "on a given path" if on_paths == 1 else "on given paths": on_paths,
        "in random places": scenario.random_ues - seated,
    }
    groups = {place: count for place, count in by_place.items() if count}
    count = sum(groups.values())
    if not count:
        seats = f" The room has {counted(len(scenario.seats), 'seat')}." if scenario.seats else ""
        return f"No number of people is given. Someone who is alone needs {rate}.{seats}"
    wanted_mbps = scenario.requirements.throughput_mbps
    demands = collections.Counter(
        demand_in_words(each, wanted_mbps) for each in traffic_of_ues(scenario)
    )
    commonest = demands.most_common(1)[0][0]
    if count == 1:
        return f"One person, who needs {commonest}."
    if len(groups) == 1:
        who = f"{count:,} people {next(iter(groups))}"
    else:
        who = f"{count:,} people: {listed(f'{n:,} {place}' for place, n in groups.items())}"
    if len(demands) == 1:
        return f"{who}. Each needs {commonest}, all at the same time."
    needs = [f"{n:,} {'needs' if n == 1 else 'need'} {what}" for what, n in demands.most_common()]
    return f"{who}. At the same time, {listed(needs, separator='; ')}."


def _the_tasks(scenario: Scenario) -> str:
    """Return the room's task and those of its work zones, or nothing if none has one."""
    of_the_room = scenario.lighting.task
    zones_by_task = collections.defaultdict(list)
    for zone in scenario.zones:
        if zone.kind == "work" and zone.task and zone.task != of_the_room:
            zones_by_task[zone.task].append(zone.id)
    tasks = [f"{task} in {listed(zones)}" for task, zones in zones_by_task.items()]
    if of_the_room:
        tasks.insert(0, f"{of_the_room} in the room as a whole" if tasks else of_the_room)
    text = "; ".join(tasks)
    return f"{text[0].upper()}{text[1:]}." if text else ""


def _notes(room: ReportedRoom) -> list[str]:
    """Return the verdict's notes. A client is always told if glare could not be judged."""
    notes = list(room.assessed.verdict.notes)
    if reason := why_glare_is_unknown(room.scenario):
        sentence = f"Glare is not judged, since {reason}."
        if not any(sentence in note for note in notes):
            notes.append(sentence)
    return notes


def _remedies(room: ReportedRoom) -> Iterator[Block]:
    advice = room.advice
    if advice is None or not advice.is_final:
        yield Paragraph("None were searched for.", "Remedies")
        return
    yield Paragraph(f"{remedies_lead(advice.remedies)} {advice.serves}".strip(), "Remedies")
    if advice.remedies:
        rows = [(each.text, remedy_outcome(each)) for each in advice.remedies]
        yield Rows([("Change", "Then the layout"), *rows], (0, 1))


def _at_a_glance(room: ReportedRoom) -> Picture:
    """Return the maps of the light and of who is served, side by side."""
    maps = [room.light_map, *filter(None, [map_of(room.assessed, SATISFIED)])]
    size = room.scenario.room
    served = "who is served" if room.judgement.has_people else "the throughput"
    caption = f"Left, the illuminance at a height of {room.scenario.receiver.height_m:g} m"
    if target_lx := room.light_map.requirement:
        caption += f"; any dashed white line is at {target_lx:g} lx"
    return picture_of_a_room(
        plot=functools.partial(_plot_side_by_side, maps),
        shape=_GLANCE_WIDTH * size.depth_m / size.width_m,
        caption=f"{caption}. Right, {served}.",
        margins_mm=(0, 3, 0, 4),
        heights_mm=_GLANCE_HEIGHTS_MM,
    )


def _plot_side_by_side(maps: Sequence[FloorMap], figure: Any, place: Place) -> None:
    for number, floor_map in enumerate(maps):
        axes = figure.add_axes(part_of(place, 0.515 * number, 0, _GLANCE_WIDTH, 1), anchor="W")
        draw_small_room(axes, floor_map.scenario, floor_map)
