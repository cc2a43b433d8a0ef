"""The search for remedies among the changes to a layout that fails.

A glance at a few snapshots of another seed chooses among the changes. What it chooses is judged as
`check` would judge it, on the scenario's own seed, and so by snapshots that had no say in that.
"""

import contextlib
from collections.abc import Iterator
from dataclasses import replace

from vlcgui._checkpoint import doing
from vlcgui._wording import rounded_down
from vlcgui.planning.advice import Advice, Remedy, judgement_after
from vlcgui.planning.assessment import Assessor, last_of
from vlcgui.planning.judgement import Judgement
from vlcgui.planning.people.satisfaction import LOOKS
from vlcgui.planning.people.wording import those_judged
from vlcgui.planning.remedies.changes import Change, groups_of_changes
from vlcgui.scenario.model import with_another_seed
from vlcgui.studies.executors.in_process import Executor

_SNAPSHOTS_OF_A_GLANCE = 4  # few, since a glance only ranks the changes of a group
_HOPELESS = 0.05  # a glance that falls this far short is not followed up
_MOST_SNAPSHOTS = LOOKS[2]  # what is not clear by then is no safe advice


def advice_for(failed: Judgement, assessor: Assessor, executor: Executor) -> Advice:
    """Return the remedies that pass, cheapest first, or else the best change that helps."""
    return last_of(growing_advice(failed, assessor, executor))


def growing_advice(failed: Judgement, assessor: Assessor, executor: Executor) -> Iterator[Advice]:
    """Yield the advice anew with each remedy that passes. A layout that passes needs none."""
    if failed.passes_clearly or not failed.scenario.aps:
        yield Advice(is_final=True)
        return
    tester = _ChangeTester(failed, assessor, executor)
    passing: list[Remedy] = []
    others: list[tuple[float, Change]] = []
    cannot_pass = []
    for group in filter(None, groups_of_changes(failed)):
        if group[0].keeps_the_light and not failed.light_passed:
            cannot_pass.append(group)
            continue
        with doing(f"Trying: {group[0].text}"):
            shortfall, change = tester.best_of(group)
            remedy = tester.remedy_of(change) if shortfall < _HOPELESS else None
        if remedy and remedy.passed:
            passing.append(remedy)
            yield Advice(tuple(passing))
        else:
            others.append((shortfall, change))
    if passing:
        yield Advice(tuple(passing), is_final=True)
        return
    others = _glances_that_could_win(failed, cannot_pass, others, tester) + others
    with doing("Finding what this layout does serve"):
        advice = _best_of_the_rest(failed, others, tester)
    yield advice


def _glances_that_could_win(
    failed: Judgement,
    groups: list[list[Change]],
    others: list[tuple[float, Change]],
    tester: "_ChangeTester",
) -> list[tuple[float, Change]]:
    """Return the best changes of groups that keep a light that fails, with their shortfalls.

    None can fall less short than that light does, so the glances end once another has done as well.
    """
    least = replace(failed, people=None, reach=None).shortfall
    if any(shortfall < least for shortfall, _ in others):
        return []
    found = []
    for group in groups:
        with doing(f"Trying: {group[0].text}"):
            found.append(tester.best_of(group))
        if found[-1][0] <= least:
            break
    return found


def _best_of_the_rest(
    failed: Judgement, changes: list[tuple[float, Change]], tester: "_ChangeTester"
) -> Advice:
    """Return the final advice where no change has passed.

    `changes` come with their shortfalls at a glance. The advice holds the best of them if that
    helps at all, and says what the layout does serve.
    """
    if not changes:
        return Advice(serves=tester.what_is_served(failed), is_final=True)
    _, change = min(changes, key=lambda each: each[0])
    best = tester.remedy_of(change)
    helps = judgement_after(best).shortfall < failed.shortfall
    return Advice(
        remedies=(best,) if helps else (),
        serves="" if best.passed else tester.what_is_served(failed),
        is_final=True,
    )


class _ChangeTester:
    """The simulations of changes to one layout that fails."""

    def __init__(self, failed: Judgement, assessor: Assessor, executor: Executor) -> None:
        self._is_for_the_light = failed.data_passed and not failed.light_passed
        self._assessor = assessor
        self._executor = executor

    def best_of(self, group: list[Change]) -> tuple[float, Change]:
        """Return the least shortfall in the group at a glance, and the change that has it.

        Of changes that fall equally short, the one that assures the higher throughput is taken.
        """
        ranks: list[tuple[float, float, int]] = []
        for number, change in enumerate(group):
            if change.is_twofold and min(ranks)[0] == 0:
                continue
            glance = self._glance(change)
            ranks.append((glance.shortfall, -_assured_mbps(glance), number))
        shortfall, _, best = min(ranks)
        return shortfall, group[best]

    def remedy_of(self, change: Change) -> Remedy:
        """Return the change with its verdict, which ends early if it stays too close to call."""
        looks = self._assessor.judgements(change.scenario, change.scheme, self._executor)
        with contextlib.closing(looks):
            for judgement in looks:
                people = judgement.people
                if judgement.reach and people and people.snapshot_count >= _MOST_SNAPSHOTS:
                    break
        return Remedy(
            text=change.text,
            passed=judgement.passes_clearly,
            satisfied_share=people.share if people else None,
            scenario=change.scenario,
            _judgement=judgement,
            _is_for_the_light=self._is_for_the_light,
        )

    def what_is_served(self, failed: Judgement) -> str:
        """Return a sentence on the rate, and the number of people, that the layout is good for."""
        people = failed.people
        if people is None or people.passed:
            return ""
        if people.has_frames:  # a rate on average says nothing of frames on time
            if count := self._most_people_served(failed):
                noun = those_judged(failed.scenario, count)
                return f"As it is, this layout serves a room of about {count:,} {noun}."
            return "Fewer people would not help: even a few are not served."
        wanted = failed.scenario.requirements
        offers = []
        if assured_mbps := float(rounded_down(people.assured_mbps, 1)):
            share = f"{100 * wanted.satisfied_share:g}%"
            offers.append(f"{assured_mbps:g} Mbit/s to {share} of the people")
        if count := self._most_people_served(failed):
            noun = "person" if count == 1 else "people"
            offers.append(f"{wanted.throughput_mbps:g} Mbit/s to a room of about {count:,} {noun}")
        if not offers:
            return "Fewer people or a lower rate would not help: too many get nothing at all."
        return f"As it is, this layout gives {', or '.join(offers)}."

    def _most_people_served(self, failed: Judgement) -> int:
        """Return the number of people at the layout's capacity, with the listed ones."""
        capacity = self._assessor.capacity(failed, self._executor)
        return len(failed.scenario.ues) + capacity.ues if capacity.serves_the_listed else 0

    def _glance(self, change: Change) -> Judgement:
        """Return a brief judgement of the change, on the seed after the scenario's own."""
        scenario = with_another_seed(change.scenario)
        return self._assessor.glanced_at(
            scenario, change.scheme, self._executor, _SNAPSHOTS_OF_A_GLANCE
        )


def _assured_mbps(judgement: Judgement) -> float:
    return judgement.people.assured_mbps if judgement.people else 0.0
