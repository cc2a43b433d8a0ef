"""The steps of `joint`: who is added and why, and the powers."""

import math
from dataclasses import replace

import numpy as np

from vlcgui._arrays import NONE, Amplitudes, Bools
from vlcgui._wording import counted, listed, named
from vlcgui.scenario.link import traits_of
from vlcgui.schemes.observation import Observation
from vlcgui.schemes.search.ue_selection import UeSelection
from vlcgui.schemes.steps import Stage, Step

_MOST_MOVES_TOLD = 24
_ALL_LIGHT = "All light (µA)"


def joint_steps(
    now: Observation, searches: list[UeSelection], weights: Amplitudes, ue_on: Bools
) -> list[Step]:
    """Tell of the searches' first snapshot, whose weights are [UE, AP, subband]."""
    link = now.site.scenario.link
    per_nat_mbps = link.bandwidth_mhz * traits_of(link).used_band_share / math.log(2)
    utility_per_nat = per_nat_mbps * (1 / now.average_mbps).mean()
    moves = [
        (added, dropped, gain * utility_per_nat)
        for found in searches
        for (added, dropped), gain in zip(found.moves[0].tolist(), found.gains[0], strict=True)
        if gain
    ]
    on = np.zeros(len(ue_on), bool)
    steps = [_csi_step(now)]
    for number, (added, dropped, gain) in enumerate(moves, start=1):
        if number <= _MOST_MOVES_TOLD + 1:
            before = on.copy()
        on[[added] * (added != NONE)], on[[dropped] * (dropped != NONE)] = True, False
        if number <= _MOST_MOVES_TOLD:
            steps.append(_step(now, *_on_a_move(now, added, dropped, gain), on, before))
        elif number == len(moves):
            caption = (
                f"So it goes on until no move pays, with {counted(int(on.sum()), 'UE')} chosen."
            )
            steps.append(
                _step(now, f"Moves {_MOST_MOVES_TOLD + 1} to {number}", caption, on, before)
            )
    return [*steps, _powers_step(now, weights, ue_on, on)] if ue_on.any() else steps


def _csi_step(now: Observation) -> Step:
    channel = now.channel
    groups = int(now.site.neighbourhood_of_ap.max(initial=0)) + 1
    caption = (
        "Joint goes beyond these links. One controller uses what is known of all the light from "
        "every AP at every UE, reflections included: see Matrices."
    )
    if len(shaded := np.flatnonzero(~channel.links.any(axis=1) & channel.reflected_a.any(axis=1))):
        caption += f" So it may serve {named(now.site.ue_ids, shaded)}, with reflected light alone."
    if groups > 1:
        caption += f" The UEs are chosen in {groups} neighbourhoods, and then checked together."
    total_ua = (channel.los_a + channel.reflected_a).T * 1e6
    table = now.table(_ALL_LIGHT, total_ua, *map(range, total_ua.shape))
    now.tables[_ALL_LIGHT] = [table]
    return Step("The whole channel", caption, Stage.LINKS, matrices=(table,))


def _on_a_move(now: Observation, added: int, dropped: int, gain: float) -> tuple[str, str]:
    ids = now.site.ue_ids
    rises = f"By Shannon's bound, Σ rate / average rises by about {gain:.3g}"
    if added == NONE:
        return (
            f"Drop {ids[dropped]}",
            f"{ids[dropped]} now costs the others more than it gets. {rises}.",
        )
    average = f"Its average is {now.average_mbps[added]:.3g} Mbit/s."
    if dropped != NONE:
        return (
            f"Swap in {ids[added]}",
            f"{ids[added]} does better than {ids[dropped]} beside the others. {average} {rises}.",
        )
    return f"Add {ids[added]}", (
        f"Each new UE costs the others some rate. Of those who wait, {ids[added]} gains most "
        f"over that cost. {average} {rises}."
    )


def _powers_step(now: Observation, weights: Amplitudes, ue_on: Bools, chosen: Bools) -> Step:
    loads = (abs(weights) ** 2).mean(axis=2).T
    ids = now.site.ue_ids
    most = np.argsort(-loads.sum(axis=0))[: min(3, ue_on.sum())]
    shares = listed(f"{ids[ue]} ({loads[:, ue].sum():.2g})" for ue in most)
    caption = (
        "No further UE would gain more than it costs the others. Power now "
        "goes where it raises Σ rate / average most. "
        f"Counted in whole APs, most goes to {shares}. "
        f"{int((loads.sum(axis=1) > 0.95).sum())} of {counted(len(loads), 'AP')} "
        "are at their limit, within 5%."
    )
    if (left_out := chosen & ~ue_on).any():
        caption += f" None pays for {named(ids, np.flatnonzero(left_out))}."
    (ues,) = ue_on.nonzero()
    table = now.table(
        "Share of each AP's power", loads[:, ues].round(3), range(len(loads)), ues.tolist()
    )
    return replace(_step(now, "Powers", caption, ue_on, chosen), matrices=(table,))


def _step(now: Observation, title: str, caption: str, on: Bools, before: Bools) -> Step:
    pairs = now.pairs(now.channel.links & on[:, None])
    return Step(
        title,
        caption,
        pairs=pairs,
        new_pairs=tuple(pair for pair in pairs if not before[pair[1]]),
        dropped_ues=tuple(np.flatnonzero(before & ~on).tolist()),
        clusters=(np.where(now.site.sends_data, 0, NONE), np.where(on, 0, NONE)),
        matrices=tuple(now.tables[_ALL_LIGHT]),
    )
