"""What the report says."""

import functools
import re
from collections.abc import Iterator
from typing import Any

from vlcgui._wording import counted, listed
from vlcgui.drawing.colours import CROSS_COLOUR, LIGHT
from vlcgui.drawing.comparison import both_cdfs
from vlcgui.drawing.maps.assessed import people_map_of, throughput_map_of
from vlcgui.drawing.scene import scene_of_lamps
from vlcgui.drawing.verdict import (
    MARKS,
    WORDS,
    call_of,
    findings,
    headline,
    remedies_lead,
    remedy_outcome,
    run_line,
    where_judged,
    zone_rows,
)
from vlcgui.export.plotting.curves import draw_cdf
from vlcgui.export.plotting.room import plot_room
from vlcgui.export.plotting.shapes import Place
from vlcgui.export.report.assumptions import assumptions
from vlcgui.export.report.blocks import (
    WIDTH_MM,
    Banner,
    Block,
    Heading,
    Paragraph,
    Picture,
    Rows,
    Title,
)
from vlcgui.export.report.plan import plot_plan
from vlcgui.planning.advice import Advice
from vlcgui.planning.assessment import Assessment
from vlcgui.planning.dead_spots import CAUSES
from vlcgui.planning.people.wording import people_served
from vlcgui.scenario.lamp_output import lamps_in_words, rated_fluxes_lm
from vlcgui.scenario.model import Scenario
from vlcgui.schemes.registry import title_of
from vlcgui.simulation.maps.floor_map import FloorMap
from vlcgui.simulation.maps.layers import ILLUMINANCE, THROUGHPUT
from vlcgui.simulation.maps.maker import MapMaker

_RESULTS = WORDS | {None: "too close"}
# The least and the most. A colour bar needs the first; with the second, two maps share a page.
_MAP_HEIGHTS_MM = (45, 100)
_PLAN_HEIGHTS_MM = (60, 125)  # the least and the most; the plan is larger, to hold its numbers


def report_blocks(assessed: Assessment, name: str, advice: Advice | None = None) -> Iterator[Block]:
    """Yield the report's blocks, from its title to its assumptions."""
    scenario = assessed.scenario
    verdict = assessed.verdict
    room = assessed.scenario.room
    yield Title(
        name,
        f"Light and LiFi in a room of {room.width_m:g} × {room.depth_m:g} m, {room.height_m:g} m "
        f"high, with {lamps_in_words(scenario)}",
    )
    yield from _verdict(assessed, advice)
    yield Heading("Plan")
    yield Picture(
        plot=functools.partial(plot_plan, scenario),
        height_mm=_height_mm(scenario, 36, _PLAN_HEIGHTS_MM) + 32,
        caption="In metres. Discs are lamps, and small ones carry no data. "
        "Work zones are dashed, and zones without lamps dotted. "
        "A seat points at the place of its device. "
        "Furniture that is lower than the receivers is only outlined.",
        margins_mm=(22, 21, 14, 11),
    )
    yield Heading("Zones")
    yield Rows(zone_rows(verdict))
    yield Paragraph(
        "“Map Mbit/s” is the mean of the throughput map, and “Covered” the share of it that "
        "reaches the required throughput. Both are averages, and neither decides the verdict."
    )
    yield Heading("Light")
    yield _map(
        MapMaker(is_fine=True).make(scenario, ILLUMINANCE),
        f"Illuminance at a height of {scenario.receiver.height_m:g} m. The white line is at "
        f"{scenario.lighting.target_lx:g} lx.",
    )
    yield Heading("Throughput")
    yield _map(throughput_map_of(assessed, THROUGHPUT), _throughput_caption(assessed))
    yield from _throughput_cdf(assessed)
    yield Heading("Lamp schedule")
    yield from _lamp_schedule(scenario)
    yield Heading("Assumptions and limits")
    yield from assumptions(scenario, assessed.scheme, assessed.judgement.has_own_precoder)


def _throughput_caption(assessed: Assessment) -> str:
    caption = (
        "What one more person would get at each point, on average. People do not get averages: "
        "this map tells where trouble lies, and does not decide the verdict. Dead spots, below "
        f"{assessed.scenario.requirements.throughput_mbps:g} Mbit/s, are hatched and outlined "
        "in red."
    )
    if shares := assessed.verdict.dead_shares:
        causes = listed(f"{CAUSES[cause]} ({share:.1%})" for cause, share in shares.items())
        caption += f" Causes, by share of the judged area: {causes}."
    return caption


def _verdict(assessed: Assessment, advice: Advice | None) -> Iterator[Block]:
    """Yield the verdict, its findings, any remedies, and the map of who is served."""
    judgement = assessed.judgement
    call = call_of(judgement)
    people = f": {people_served(judgement.people)}" if judgement.people else ""
    if not judgement.light_passed and judgement.data_passed:
        people = " on its light"
    colour = {True: LIGHT.good, False: LIGHT.warning, None: LIGHT.faint}[call]
    yield Banner(
        f"{MARKS[call]}  {headline(judgement)}{people if call is not None else ''}", colour
    )
    results = [
        (each.name, each.wanted, each.found, f"{MARKS[each.is_met]} {_RESULTS[each.is_met]}")
        for each in findings(judgement)
    ]
    yield Rows([("Requirement", "Wanted", "Found", "Result"), *results], range(4))
    basis = (
        f"Judged on {where_judged(judgement.scenario)}, under the scheme "
        f"{title_of(judgement.scheme.name)}. This is an estimate, not a certificate."
    )
    yield Paragraph(" ".join((*judgement.shortfalls, *assessed.verdict.notes, basis)))
    if advice and advice.is_final and not judgement.passes_clearly:
        yield from _remedies(advice)
    if picture := people_map_of(judgement):
        yield Heading("Who is served")
        yield _map(
            picture,
            f"The share of the people at each place who get "
            f"{judgement.scenario.requirements.throughput_mbps:g} Mbit/s. Seats and receivers in "
            "fixed places have a disc each. Nobody stands on the grey.",
        )


def _remedies(advice: Advice) -> Iterator[Block]:
    yield Heading("What would mend it")
    yield Paragraph(f"{remedies_lead(advice.remedies)} {advice.serves}".strip())
    if advice.remedies:
        rows = [(each.text, remedy_outcome(each)) for each in advice.remedies]
        yield Rows([("Change", "Then the layout"), *rows], (0, 1))


def _height_mm(scenario: Scenario, margins_mm: float, limits_mm: tuple[float, float]) -> float:
    """Return the room's depth on the paper if it fills the width, kept within those limits."""
    wanted_mm = (WIDTH_MM - margins_mm) * scenario.room.depth_m / scenario.room.width_m
    return min(max(wanted_mm, limits_mm[0]), limits_mm[1])


def _map(floor_map: FloorMap, caption: str) -> Picture:
    """Return a picture of the room's lamps on that map."""

    def plot(figure: Any, place: Place) -> None:
        plot_room(
            scene_of_lamps(floor_map.scenario), floor_map, "", figure, place, with_schedule=False
        )

    return Picture(plot, _height_mm(floor_map.scenario, 38, _MAP_HEIGHTS_MM) + 3, caption)


def _throughput_cdf(assessed: Assessment) -> Iterator[Block]:
    """Yield the section with the CDF of the people's throughputs."""
    scenario = assessed.scenario
    verdict = assessed.verdict

    def plot(figure: Any, place: Place) -> None:
        axes = figure.add_axes(place)
        draw_cdf(axes, both_cdfs(None, assessed.judgement), "throughput", "none")
        axes.axvline(scenario.requirements.throughput_mbps, color=CROSS_COLOUR, lw=0.9, ls=":")

    yield Heading("What the people in the room get")
    if verdict.run is None:
        yield Paragraph(
            "The scenario has no receivers of its own, so there is no distribution to show."
        )
        return
    yield Picture(
        plot,
        62,
        f"The share of receivers that get at most each throughput, under the scheme "
        f"{title_of(assessed.scheme.name)}. The dotted line is "
        f"the requirement. {run_line(assessed.judgement)}",
    )


def _lamp_schedule(scenario: Scenario) -> Iterator[Block]:
    """Yield the table of the lamps, and their totals. It has angles only if one is aimed."""
    fluxes_lm = rated_fluxes_lm(scenario)
    is_aimed = any(ap.tilt_deg or ap.azimuth_deg for ap in scenario.aps)
    rows = [
        (
            ap.id,
            ap.photometry or f"Lambertian, {ap.semi_angle_deg:g}°",
            *(f"{value_m:.2f}" for value_m in (ap.x_m, ap.y_m, ap.z_m)),
            *([f"{ap.tilt_deg:g}", f"{ap.azimuth_deg:g}"] if is_aimed else []),
            f"{flux_lm:.0f}",
            f"{ap.power_w:g}",
        )
        for ap, flux_lm in zip(scenario.aps, fluxes_lm, strict=True)
    ]
    # In natural order, so that L2 comes before L10.
    rows.sort(key=lambda row: re.sub(r"\d+", lambda digits: digits[0].zfill(9), row[0]))
    angles = ["Tilt (°)", "Turn (°)"] if is_aimed else []
    yield Rows(
        [
            ("Lamp", "Luminaire", "x (m)", "y (m)", "z (m)", *angles, "Flux (lm)", "Signal (W)"),
            *rows,
        ],
        (0, 1),
    )
    yield Paragraph(
        f"In all: {counted(len(rows), 'lamp')}, {fluxes_lm.sum():,.0f} lm, and "
        f"{sum(ap.power_w for ap in scenario.aps):g} W of optical signal power. Coordinates are "
        "from the plan's lower left corner, and z is above the floor."
    )
