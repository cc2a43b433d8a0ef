"""The steps of `joint`: who is added and why, and the powers."""

import math
from dataclasses import replace

import numpy as np

from vlcgui._arrays import NONE, Amplitudes, Bools, Floats
from vlcgui._wording import counted, listed, named
from vlcgui.scenario.link import traits_of
from vlcgui.scenario.model import has_a_changing_channel
from vlcgui.schemes.observation import Observation
from vlcgui.schemes.search.ue_selection import UeSelection
from vlcgui.schemes.steps import Stage, Step

_MOST_MOVES_TOLD = 24  # the rest share one step, so that the story stays short enough to follow
_ALL_LIGHT = "All light (µA)"


def joint_steps(
    now: Observation,
    selections: list[UeSelection],
    pf_weight: Floats,
    weights: Amplitudes,
    ue_on: Bools,
) -> list[Step]:
    """Return the steps of the selections' first snapshot, whose weights are [UE, AP, subband]."""
    moves = _moves_of(now, selections, pf_weight)
    on = np.zeros(len(ue_on), bool)
    steps = [_csi_step(now)]
    for added, dropped, gain in moves[:_MOST_MOVES_TOLD]:
        before = on.copy()
        _make_move(on, added, dropped)
        title, caption = _title_and_caption(now, added, dropped, gain)
        steps.append(_step(now, title, caption, on, before))
    if len(moves) > _MOST_MOVES_TOLD:
        before = on.copy()
        for added, dropped, _ in moves[_MOST_MOVES_TOLD:]:
            _make_move(on, added, dropped)
        title = f"Moves {_MOST_MOVES_TOLD + 1} to {len(moves)}"
        caption = f"So it goes on until no move pays, with {counted(int(on.sum()), 'UE')} chosen."
        steps.append(_step(now, title, caption, on, before))
    if ue_on.any():
        steps.append(_powers_step(now, weights, ue_on, on))
    return steps


def _moves_of(
    now: Observation, selections: list[UeSelection], pf_weight: Floats
) -> list[tuple[int, int, float]]:
    """Return who each move added and dropped, or NONE, and its gain in Σ rate / r̂."""
    link = now.site.scenario.link
    per_nat_mbps = link.bandwidth_mhz * traits_of(link).used_band_share / math.log(2)
    # The lightest UE's weight is its own 1 / r̂ in the common scale, and never one that was limited.
    lightest = np.where(pf_weight > 0, now.average_mbps, 0).argmax()
    utility_per_nat = per_nat_mbps / (now.average_mbps[lightest] * pf_weight[lightest] or 1)
    return [
        (added, dropped, gain * utility_per_nat)
        for found in selections
        for (added, dropped), gain in zip(found.moves[0].tolist(), found.gains[0], strict=True)
        if gain
    ]


def _make_move(on: Bools, added: int, dropped: int) -> None:
    if added != NONE:
        on[added] = True
    if dropped != NONE:
        on[dropped] = False


def _csi_step(now: Observation) -> Step:
    """Return the step that shows the total channel, and keep its table for the later steps."""
    channel = now.channel
    groups = int(now.site.neighbourhood_of_ap.max(initial=0)) + 1
    caption = (
        "Joint goes beyond these links. One controller uses what is known of all the light from "
        "every AP at every UE, reflections included: see Matrices."
    )
    if len(shaded := np.flatnonzero(~channel.links.any(axis=1) & channel.reflected_a.any(axis=1))):
        caption += f" So it may serve {named(now.site.ue_ids, shaded)}, with reflected light alone."
    if now.age_slots and has_a_changing_channel(now.site.scenario):
        age_ms = now.age_slots * now.site.scenario.run.slot_ms
        caption += f" That knowledge is {age_ms:g} ms old, so the streams are expected to leak."
    if groups > 1:
        caption += f" The UEs are chosen in {groups} neighbourhoods, and then checked together."
    total_ua = (channel.los_a + channel.reflected_a).T * 1e6
    table = now.table(_ALL_LIGHT, total_ua, *map(range, total_ua.shape))
    now.tables[_ALL_LIGHT] = [table]
    return Step("The whole channel", caption, Stage.LINKS, matrices=(table,))


def _title_and_caption(now: Observation, added: int, dropped: int, gain: float) -> tuple[str, str]:
    """Return the words for a drop, a swap or an addition."""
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
    """Return the step that tells who gets most power, and which chosen UEs get none."""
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
    """Return a step that shows the UEs `on` as one cluster, and marks changes from `before`."""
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
