"""The section on who is served, and on the throughput behind that."""

from collections.abc import Iterator
from typing import Any

from vlcgui._wording import listed
from vlcgui.drawing.colours import CROSS_COLOUR
from vlcgui.drawing.comparison import both_cdfs, cdf_axis
from vlcgui.drawing.maps.assessed import people_map_of, throughput_map_of
from vlcgui.drawing.verdict import run_line
from vlcgui.export.plotting.curves import draw_cdf
from vlcgui.export.plotting.shapes import Place
from vlcgui.export.report.blocks import Block, Column, Heading, Picture, table_of
from vlcgui.export.report.sections.pictures import picture_of_a_map
from vlcgui.planning.assessment import Assessment
from vlcgui.planning.dead_spots import CAUSES
from vlcgui.planning.judgement import Judgement
from vlcgui.planning.people.wording import (
    being_served,
    frames_or_files,
    people_served,
    share_in_words,
    those_judged,
)
from vlcgui.scenario.model import has_frames
from vlcgui.simulation.maps.layers import THROUGHPUT


def service_section(assessed: Assessment) -> Iterator[Block]:
    """Yield what the room's own people get, if it has any, and what one more would."""
    judgement = assessed.judgement
    rate = f"{assessed.scenario.requirements.throughput_mbps:g} Mbit/s"
    people_map = people_map_of(judgement)
    if judgement.people and people_map:
        scenario = assessed.scenario
        served = being_served(scenario, scenario.requirements.throughput_mbps)
        who = "who" if those_judged(scenario) == "people" else "that"
        caption = f"The share of the {those_judged(scenario)} at each place {who} {served}."
        if any(ue.path for ue in scenario.ues):
            caption += " Someone with a path is shown where it starts."
        if people_map.places:
            caption += " Seats and people in fixed places have a disc each."
        yield Heading(f"Who is served: {people_served(judgement.people)}")
        yield picture_of_a_map(people_map, f"{caption} Nobody stands on the grey.")
        yield Heading("What the people get")
        yield _cdf(judgement)
    yield Heading("What one more person would get")
    yield picture_of_a_map(throughput_map_of(assessed, THROUGHPUT), _caption(assessed, rate))
    zones = assessed.verdict.zones
    yield table_of(
        Column("Zone", list(zones), is_text=True),
        Column("Mean, Mbit/s", [f"{each.mean_throughput_mbps:,.1f}" for each in zones.values()]),
        Column(
            f"Area with {rate}", [share_in_words(each.covered_share) for each in zones.values()]
        ),
    )


def _caption(assessed: Assessment, rate: str) -> str:
    caption = (
        "The mean throughput of one more person at each point, with everyone standing still. "
        "People do not get averages: this map tells where trouble lies, and does not decide the "
        f"verdict. Any dead spots, below {rate}, are hatched and outlined in red."
    )
    if has_frames(assessed.scenario):
        caption += " Here everyone takes all the data they can get, whatever their traffic."
    if shares := assessed.verdict.dead_shares:
        causes = listed(f"{CAUSES[cause]} ({share:.1%})" for cause, share in shares.items())
        caption += f" Causes, by share of the judged area: {causes}."
    return caption


def _cdf(judgement: Judgement) -> Picture:
    """Return the cumulative distribution of the people's late frames, or of their throughputs."""
    scenario = judgement.scenario
    axis = cdf_axis(scenario)
    label = "Throughput (Mbit/s)"
    caption = "The share of the people who get at most each throughput."
    if has_frames(scenario):
        label = axis.label
        caption = f"The share of the people with at most so many late {frames_or_files(scenario)}."

    def plot(figure: Any, place: Place) -> None:
        axes = figure.add_axes(place)
        draw_cdf(axes, both_cdfs(None, judgement), "throughput", "none")
        axes.axvline(axis.mark, color=CROSS_COLOUR, lw=0.9, ls=":")
        axes.set(xlabel=label, ylabel="Share of the people")

    return Picture(
        plot=plot,
        height_mm=50,
        caption=f"{caption} The dotted line is the requirement. {run_line(judgement)}",
        margins_mm=(15, 12, 3, 2),
        stretch_mm=30,
    )
