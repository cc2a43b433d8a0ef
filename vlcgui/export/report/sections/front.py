"""The first page of a report on several rooms: the table of rooms, and all their luminaires."""

import functools
import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from vlcgui._wording import listed, rounded_down, rounded_up
from vlcgui.drawing.shapes import shortened
from vlcgui.drawing.verdict import call_of
from vlcgui.export.plotting.shapes import Place
from vlcgui.export.report.blocks import (
    Block,
    Column,
    Facts,
    Heading,
    Note,
    PageOf,
    Paragraph,
    Picture,
    Rows,
    Title,
    table_of,
)
from vlcgui.export.report.rooms import ReportedRoom
from vlcgui.export.report.sections.pictures import draw_small_room, part_of
from vlcgui.export.report.sections.products import Catalogue, lamps_of
from vlcgui.export.report.sections.project import are_of_one_project, facts_of, logo_of
from vlcgui.export.report.sections.schedule import Prices, totals_by_product, watts
from vlcgui.export.report.sections.summary import banner, result_cell
from vlcgui.planning.people.satisfaction import People
from vlcgui.planning.people.wording import count_served
from vlcgui.scenario.floor import outline_of
from vlcgui.scenario.lamps.output import input_w_per_m2, total_input_w, total_price
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.project import Project

_MOST_SMALL_PLANS = 8  # more would not share the page with their table
_PLANS_IN_A_ROW = 4
_PLAN_HEIGHTS_MM = (28, 62)  # of a row of them: the least and the most


def front_page(
    rooms: Sequence[ReportedRoom], title: str, shared: Project, catalogue: Catalogue
) -> Iterator[Block]:
    """Yield the page in front of the rooms' chapters, which are counted from 1."""
    area_m2 = _area_m2([room.scenario for room in rooms])
    byline = f"Light and LiFi in {len(rooms)} rooms, with {area_m2:,.1f} m² in all"
    calls = [call_of(room.judgement) for room in rooms]
    yield Title(title, byline, logo_of(shared))
    yield Facts(facts_of(shared))
    yield banner(False if False in calls else None if None in calls else True, _tally(calls))
    yield Heading("Rooms")
    yield _table_of_rooms(rooms, catalogue)
    yield Note(
        "People are served if they get the rate that their own room asks for. A range runs from "
        "a room's lowest zone to its highest."
    )
    if warnings := list(_warnings(rooms, catalogue)):
        yield Paragraph(" ".join(warnings), "Take note")
    if len(rooms) <= _MOST_SMALL_PLANS:
        yield _small_plans(rooms)
    if catalogue.lamps:
        yield Heading("Luminaires of all rooms")
        yield totals_by_product(catalogue.lamps, catalogue)


def _tally(calls: Sequence[bool | None]) -> str:
    """Return how many rooms pass, and how many are too close to call."""
    passing = calls.count(True)
    text = f"{passing} of {len(calls)} rooms {'passes' if passing == 1 else 'pass'}"
    if close := calls.count(None):
        text += f", and {close} {'is' if close == 1 else 'are'} too close to call"
    return text


def _table_of_rooms(rooms: Sequence[ReportedRoom], catalogue: Catalogue) -> Rows:
    scenarios = [room.scenario for room in rooms]
    lamps = [lamps_of(scenario) for scenario in scenarios]
    prices = Prices(catalogue.lamps)
    people = [room.judgement.people for room in rooms]
    served = [f"{count_served(each)} of {each.count:,}" if each else "" for each in people]
    zones = [room.judgement.lights.values() for room in rooms]
    lux = [_range([light.mean_lx for light in each], rounded_down, 0) for each in zones]
    ugr = [
        _range([light.ugr for light in each if light.ugr is not None], rounded_up, 1)
        for each in zones
    ]
    densities = [input_w_per_m2(scenario) for scenario in scenarios]
    input_w = math.fsum(total_input_w(scenario) or 0 for scenario in scenarios)
    density = f"{input_w / _area_m2(scenarios):.1f}" if watts(catalogue.lamps) else ""
    names = [f"{number} · {room.name}" for number, room in enumerate(rooms, start=1)]
    return table_of(
        Column("Room", names, is_text=True, total="In all"),
        Column("Verdict", [result_cell(call_of(room.judgement)) for room in rooms], is_text=True),
        Column("People\nserved", served, total=_served_in_all(people)),
        Column("Mean\nlx", lux),
        Column("Glare\nUGR", ugr),
        Column("Electrical\npower, W", list(map(watts, lamps)), total=watts(catalogue.lamps)),
        Column(
            "Density\nW/m²", [f"{each:.1f}" if each else "" for each in densities], total=density
        ),
        Column(prices.heading, list(map(prices.of, lamps)), total=prices.of(catalogue.lamps)),
        Column("Page", [PageOf(number) for number in range(1, len(rooms) + 1)]),
    )


def _served_in_all(people: Sequence[People | None]) -> str:
    """Return the sum of the rooms' figures as they are shown, so that the column adds up."""
    known = [each for each in people if each]
    served = math.fsum(float(count_served(each).replace(",", "")) for each in known)
    return f"{served:,g} of {sum(each.count for each in known):,}"


def _range(values: Sequence[float], rounded: Callable[[float, int], str], decimals: int) -> str:
    """Return the lowest and the highest value, or one if they read the same, or nothing."""
    ends = (min(values), max(values)) if values else ()
    return "–".join(dict.fromkeys(rounded(value, decimals) for value in ends))


def _area_m2(scenarios: Sequence[Scenario]) -> float:
    return math.fsum(outline_of(scenario.room).area for scenario in scenarios)


def _warnings(rooms: Sequence[ReportedRoom], catalogue: Catalogue) -> Iterator[str]:
    """Yield what a reader must know before trusting the totals."""
    scenarios = [room.scenario for room in rooms]
    if not are_of_one_project([scenario.project for scenario in scenarios]):
        yield "The rooms are of different projects or clients, which their own pages name."
    names = [
        scenario.name.strip() or room.name for scenario, room in zip(scenarios, rooms, strict=True)
    ]
    if namesakes := [n for n, name in enumerate(names, start=1) if names.count(name) > 1]:
        yield (
            f"Names repeat among {rooms_numbered(namesakes)}. The totals count each as a room "
            "of its own."
        )
    if Prices(catalogue.lamps).is_mixed:
        yield "The prices are in different currencies, and are not converted."
    for what, total_of in (("electrical power", total_input_w), ("price", total_price)):
        totals = {n: total_of(each) for n, each in enumerate(scenarios, start=1) if each.aps}
        unknown = [number for number, total in totals.items() if total is None]
        if 0 < len(unknown) < len(totals):
            yield f"The {what} has no total, since it is not known for {rooms_numbered(unknown)}."


def rooms_numbered(numbers: Sequence[int]) -> str:
    return f"{'room' if len(numbers) == 1 else 'rooms'} {listed(map(str, numbers), len(numbers))}"


def _small_plans(rooms: Sequence[ReportedRoom]) -> Picture:
    row_count = math.ceil(len(rooms) / _PLANS_IN_A_ROW)
    least_mm, most_mm = _PLAN_HEIGHTS_MM
    return Picture(
        plot=functools.partial(_plot_small_plans, rooms, row_count),
        height_mm=row_count * least_mm + 4,
        caption="The rooms, each at a scale of its own.",
        margins_mm=(0, 1, 0, 3),
        stretch_mm=row_count * (most_mm - least_mm),
    )


def _plot_small_plans(
    rooms: Sequence[ReportedRoom], row_count: int, figure: Any, place: Place
) -> None:
    column_count = math.ceil(len(rooms) / row_count)
    for index, room in enumerate(rooms):
        row, column = divmod(index, column_count)
        cell = part_of(
            place, column / column_count, 1 - (row + 1) / row_count, 1 / column_count, 1 / row_count
        )
        axes = figure.add_axes(part_of(cell, 0.005, 0.03, 0.9, 0.82), anchor="NW")
        title = shortened(f"{index + 1} · {room.name}", 80 // column_count)
        axes.set_title(title, loc="left", size="small")
        draw_small_room(axes, room.scenario, None)
