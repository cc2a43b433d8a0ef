"""A verdict in words, and as tables."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from vlcgui._wording import counted, listed, rounded_down, rounded_up
from vlcgui.drawing.capacity import capacity_line
from vlcgui.drawing.summary import figure
from vlcgui.planning.light.figures import FAULTS, Fault, figure_and_target
from vlcgui.planning.people.wording import (
    being_served,
    count_served,
    frames_or_files,
    people_perhaps_served,
    people_served,
    range_served,
    those_judged,
)
from vlcgui.planning.people.wording import share_in_words as percent
from vlcgui.scenario.lamps.output import input_w_per_m2, total_input_w, total_price
from vlcgui.scenario.lighting import LightTarget
from vlcgui.scenario.model import Scenario

if TYPE_CHECKING:
    from vlcgui.planning.advice import Remedy
    from vlcgui.planning.judgement import Judgement
    from vlcgui.planning.verdict import Verdict

TOO_CLOSE = "is too close to call"
MARKS = {True: "✓", False: "✗", None: "?"}
WORDS = {True: "passes", False: "fails", None: TOO_CLOSE}
_MOST_LIGHT_LINES = 3  # zones with further targets are only counted; the table of zones has them
_LIGHT_HEADINGS = ("Zone", "m²", "Mean lx", "Min lx", "Uniformity")


class Finding(NamedTuple):
    """The result on one requirement: the light, the people or the reach."""

    name: str
    is_final: bool
    is_met: bool | None  # None where it is too close to call, or not final
    brief: str
    found: str
    wanted: str


class _LightLine(NamedTuple):
    """The words for the light of some zones, as a `Finding` has them."""

    brief: str
    found: str
    wanted: str


def findings(judgement: "Judgement") -> list[Finding]:
    """Return the findings on the light, on the people if there are any, and on the reach."""
    people = [_of_the_people(judgement)] if judgement.has_people else []
    return [_of_the_light(judgement), *people, _of_the_reach(judgement)]


def _of_the_light(judgement: "Judgement") -> Finding:
    """Return the finding on the light.

    Zones with one target share a line, which has the worst of each of their figures. The line with
    least to spare comes first.
    """
    targets = judgement.light_targets
    groups: dict[LightTarget, list[str]] = {}
    for name in sorted(targets, key=lambda each: _least_to_spare(judgement, each)):
        groups.setdefault(targets[name], []).append(name)
    lines = [_light_of(judgement, names) for names in groups.values()]
    found = [line.found for line in lines]
    wanted = [line.wanted for line in lines]
    if len(groups) > 1:
        places = [listed(names) for names in groups.values()]
        found = [f"{text} in {place}" for text, place in zip(found, places, strict=True)]
        wanted = [f"{text} in {place}" for text, place in zip(wanted, places, strict=True)]
    elif len(targets) > 1:
        wanted[0] += " in each zone"
    return Finding(
        name="Light",
        is_final=judgement.is_light_final,
        is_met=judgement.light_passed if judgement.is_light_final else None,
        brief=lines[0].brief,
        found=listed(found, _MOST_LIGHT_LINES, "; "),
        wanted=listed(wanted, _MOST_LIGHT_LINES, "; "),
    )


def _least_to_spare(judgement: "Judgement", name: str) -> float:
    """Return the worst of a zone's figures, as a multiple of its target."""
    light = judgement.lights[name]
    return min(light.standing(judgement.light_targets[name], fault)[0] for fault in FAULTS)


def _light_of(judgement: "Judgement", names: list[str]) -> _LightLine:
    """Return the words for zones that have the same targets."""
    target = judgement.light_targets[names[0]]
    lights = [judgement.lights[name] for name in names]

    def worst(fault: Fault) -> tuple[str, str]:
        light = min(lights, key=lambda each: each.standing(target, fault))
        return figure_and_target(fault, light, target)

    lux, wanted_lux = worst("dim")
    even, wanted_even = worst("uneven")
    ugr, wanted_ugr = worst("glaring")
    found = f"{lux}, uniformity {even}"
    wanted = f"{wanted_lux}, uniformity {wanted_even}"
    if ugr:
        found += f", UGR {ugr}"
    elif wanted_ugr and judgement.is_light_final:
        found += ", glare not judged"
    if wanted_ugr:
        wanted += f", UGR ≤ {wanted_ugr}"
    return _LightLine(brief=f"{lux}, {even}", found=found, wanted=wanted)


def costs_line(scenario: Scenario) -> str:
    """Return the lamps' electrical power and price, as far as they are known, or nothing."""
    input_w = total_input_w(scenario)
    price = total_price(scenario)
    costs = []
    if input_w is not None:
        costs.append(f"are rated at {input_w:,.0f} W ({input_w_per_m2(scenario):.1f} W/m²)")
    if price is not None:
        costs.append(f"cost {price_in_words(scenario, price)}")
    return f"The lamps {' and '.join(costs)}." if costs else ""


def price_in_words(scenario: Scenario, price: float) -> str:
    """Return a price with the project's currency, such as "1,250 EUR" or "89.50"."""
    amount = f"{price:,.2f}".removesuffix(".00")
    return f"{amount} {scenario.project.currency or ''}".strip()


def output_line(scenario: Scenario) -> str:
    """Return how far below their rating the lamps are taken to be, or nothing if they are not."""
    lighting = scenario.lighting
    reasons = []
    if lighting.maintenance_factor < 1:
        reasons.append(f"aged to {100 * lighting.maintenance_factor:g}%")
    if lighting.dimming < 1:
        reasons.append(f"dimmed to {100 * lighting.dimming:g}%")
    if not reasons:
        return ""
    is_rated = any(ap.size_m for ap in scenario.aps)
    glare = ", and glare that of new ones at full output" if is_rated else ""
    return f"Light and data are those of lamps {' and '.join(reasons)}{glare}."


def _of_the_people(judgement: "Judgement") -> Finding:
    """Return the finding on the people who are served.

    Until it is final it gives a range, since a single figure would be believed.
    """
    required = judgement.scenario.requirements
    people = judgement.people
    wanted = f"{100 * required.satisfied_share:g}% of them"
    if people is None:
        predicate = being_served(judgement.scenario, required.throughput_mbps)
        wanted += f" to {predicate}".replace(" to are ", " to be ")
        return Finding(
            name="People",
            is_final=False,
            is_met=None,
            brief="…",
            found="being simulated…",
            wanted=wanted,
        )
    if not people.is_final:
        return Finding(
            name="People",
            is_final=False,
            is_met=None,
            brief=range_served(people),
            found=people_perhaps_served(people),
            wanted=wanted,
        )
    return Finding(
        name="People",
        is_final=True,
        is_met=people.passed if people.is_clear else None,
        brief=f"{count_served(people)} of {people.count:,}",
        found=people_served(people),
        wanted=wanted,
    )


def _of_the_reach(judgement: "Judgement") -> Finding:
    """Return the finding on the share of the area in which a lone user is served."""
    required = judgement.scenario.requirements
    reach = judgement.reach
    wanted = f"{100 * required.share:g}% to give a lone user {required.throughput_mbps:g} Mbit/s"
    if reach is None:
        return Finding(
            name="Reach",
            is_final=False,
            is_met=None,
            brief="…",
            found="being simulated…",
            wanted=wanted,
        )
    return Finding(
        name="Reach",
        is_final=True,
        is_met=reach.passed if reach.is_clear else None,
        brief=percent(reach.share),
        found=f"{percent(reach.share)} of the area",
        wanted=wanted,
    )


def call_of(judgement: "Judgement") -> bool | None:
    """Return whether a final judgement passes, or None if it is too close to call."""
    return None if judgement.is_too_close_to_call else judgement.passed


def outcome(judgement: "Judgement") -> str:
    return WORDS[call_of(judgement)]


def headline(judgement: "Judgement") -> str:
    return f"The layout {outcome(judgement)}"


def where_judged(scenario: Scenario) -> str:
    count = sum(zone.kind == "work" for zone in scenario.zones)
    return counted(count, "work zone") if count else "the whole room, less 0.5 m along the walls"


def run_line(judgement: "Judgement") -> str:
    """Return the figures of the snapshots in which the people were judged."""
    people = judgement.people
    if people is None:
        return ""
    run = people.run
    low, high = people.interval
    doubt = f" (95% interval {low:.0%} to {high:.0%})" if people.ci95 else ""
    length = f"{people.slots:,} slots"
    figures = (
        f"The mean is {figure(run.mean_throughput_mbps, '.1f')} Mbit/s, "
        f"and the 5th percentile {figure(run.p5_throughput_mbps, '.1f')}."
    )
    if people.has_frames:
        length = f"{people.slots * people.scenario.run.slot_ms / 1000:,.4g} s"
        late = rounded_up(100 * people.late_shares.mean(), 1).removesuffix(".0")
        figures = (
            f"On average, {late}% of a person's {frames_or_files(people.scenario)} are late, "
            "and 1% may be."
        )
    if judgement.scenario.radios:
        figures += f" WiFi carries {people.radio_share:.0%} of the data."
    return (
        f"{percent(people.share)} are served{doubt}, "
        f"in {counted(people.snapshot_count, 'snapshot')} of {length}. {figures}"
    )


def remedy_outcome(remedy: "Remedy") -> str:
    """Return what a remedy achieves, such as "passes, with 24 of 24 people served"."""
    from vlcgui.planning.advice import (  # it would delay the start
        judgement_after,
        was_for_the_light,
    )

    after = judgement_after(remedy)
    all_findings = findings(after)
    unmet = [each for each in all_findings if not each.is_met]
    mended = "Light" if was_for_the_light(remedy) or not after.has_people else "People"
    shown = unmet or [each for each in all_findings if each.name == mended]
    served = f"{{}} {those_judged(after.scenario)} served"
    words = {"Light": "{}", "People": served, "Reach": "a reach of {}"}
    figures = [
        words[each.name].format(each.found if each.name == "Light" else each.brief)
        for each in shown
    ]
    return f"{outcome(after)}, with {listed(figures)}"


def zone_rows(verdict: "Verdict") -> Sequence[Sequence[str]]:
    """Return a table with its headings and a row for each judged zone."""
    glare_heading = [] if verdict.ugr is None else ["UGR"]
    rows = [(*_LIGHT_HEADINGS, *glare_heading, "Light", "Map Mbit/s", "Covered")]
    for name, each in verdict.zones.items():
        ugr = verdict.zone_ugr[name]
        glare = [] if ugr is None else [rounded_up(ugr, 1)]
        rows.append(
            (
                name,
                f"{each.area_m2:.1f}",
                rounded_down(each.mean_lx, 0),
                rounded_down(each.min_lx, 0),
                rounded_down(each.uniformity, 2),
                *glare,
                WORDS[each.is_lit],
                f"{each.mean_throughput_mbps:.1f}",
                percent(each.covered_share),
            )
        )
    return rows


def verdict_lines(judgement: "Judgement") -> list[str]:
    """Return the verdict as the terminal prints it."""
    lines = [
        f"{each.name} {WORDS[each.is_met]}: {each.found}; it needs {each.wanted}."
        for each in findings(judgement)
    ]
    lines += [capacity_line(judgement), run_line(judgement)]
    lines += [costs_line(judgement.scenario), output_line(judgement.scenario)]
    lines += judgement.shortfalls
    lines.append(f"{headline(judgement)}. This is an estimate, not a certificate.")
    return list(filter(None, lines))


def remedies_lead(remedies: Sequence["Remedy"]) -> str:
    """Return the sentence that stands above a list of remedies."""
    if any(each.passed for each in remedies):
        return "Each of these would mend it, the cheapest first."
    best = " The best one follows." if remedies else ""
    return f"No single change was found that mends it.{best}"


def remedy_lines(remedies: Sequence["Remedy"], serves: str | None) -> list[str]:
    """Return the remedies as the terminal prints them."""
    lines = [f"{each.text}. Then it {remedy_outcome(each)}." for each in remedies]
    return list(filter(None, (remedies_lead(remedies), *lines, serves)))
