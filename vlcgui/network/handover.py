"""Handover with hysteresis: from cell to cell, and between light and radio.

A UE is attached to one place. It moves once another has been better for longer than a trigger
time, and then gets nothing during a gap. Attachments are arrays [snapshot, UE] of ATTACHMENT.
"""

import math
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import NONE, Bools, Floats, Ints, Record, Records, copy_of
from vlcgui._kernel import kernel_inlined, kernel_without_heap
from vlcgui.scenario.model import Scenario

ATTACHMENT = np.dtype(
    [
        ("place", np.int64),  # a cell; or LIGHT or RADIO; or NONE before the first
        ("count", np.int64),  # the slots in a row in which another place was better
        ("gap_slots", np.int64),  # that are left of a gap, the present one included
        ("handovers", np.int64),  # so far
    ]
)
LIGHT = 0  # a place under the steering `fallback`
RADIO = 1  # the other
_ROUNDING = 1e-9  # of a number of slots, so that 0.3 ms are three slots of 0.1 ms


class Hysteresis(NamedTuple):
    """When a UE is handed over, and what that costs, in slots."""

    trigger_slots: int  # the count must exceed this
    gap_slots: int
    margin: float = 1.0  # the ratio of amplitudes that another cell must exceed


def between_cells(scenario: Scenario) -> Hysteresis:
    link = scenario.link
    margin = 10 ** (link.handover_margin_db / 20)
    return _hysteresis(scenario, link.handover_gap_ms)._replace(margin=margin)


def between_light_and_radio(scenario: Scenario) -> Hysteresis:
    return _hysteresis(scenario, scenario.link.radio_gap_ms)


def _hysteresis(scenario: Scenario, gap_ms: float) -> Hysteresis:
    slot_ms = scenario.run.slot_ms
    most = scenario.run.slots  # more is the same as never, and might not fit an integer
    return Hysteresis(
        trigger_slots=math.floor(
            min(scenario.link.handover_trigger_ms / slot_ms + _ROUNDING, most)
        ),
        gap_slots=math.ceil(min(gap_ms / slot_ms - _ROUNDING, most)),
    )


def unattached(shape: tuple[int, ...]) -> Records:
    attachments = np.zeros(shape, ATTACHMENT)
    attachments["place"] = NONE
    return attachments


def next_cells(
    before: Records, los_a: Floats, cell_of_ap: Ints, rule: Hysteresis
) -> tuple[Records, Ints]:
    """Return the attachments in a slot, and the cell that can serve each UE then, or NONE.

    A cell's strength is the sum of its APs' direct amplitudes `los_a` [snapshot, UE, AP]. It cannot
    serve a UE that is in a gap, or does not see it.
    """
    after = copy_of(before)
    serving = np.empty(after.shape, np.int64)
    _advance_cells(after, los_a, cell_of_ap, rule, np.empty(len(cell_of_ap)), serving)
    return after, serving


def next_media(before: Records, prefers_light: Bools, rule: Hysteresis) -> Records:
    """Return the attachments in a slot, given who is better off on the light."""
    after = copy_of(before)
    _advance_media(after, prefers_light, rule)
    return after


@kernel_inlined
def _advance(attachment: Record, best: int, is_better: bool, rule: Hysteresis) -> None:
    """Take one UE through one slot, in which the best place may be better than its own."""
    attachment.gap_slots = max(0, attachment.gap_slots - 1)
    if attachment.place == NONE:
        attachment.place = best
        return
    attachment.count = attachment.count + 1 if is_better else 0
    if attachment.count > rule.trigger_slots:
        attachment.place = best
        attachment.count = 0
        attachment.gap_slots = rule.gap_slots
        attachment.handovers += 1


@kernel_without_heap
def _advance_cells(
    attachments: Records,
    los_a: Floats,
    cell_of_ap: Ints,
    rule: Hysteresis,
    heard_a: Floats,
    serving: Ints,
) -> None:
    """Advance every UE, and write the cell that can serve it. `heard_a` is scratch space."""
    snapshot_count, ue_count, ap_count = los_a.shape
    for n in range(snapshot_count):
        for ue in range(ue_count):
            for cell in range(ap_count):
                heard_a[cell] = 0.0
            for ap in range(ap_count):
                heard_a[cell_of_ap[ap]] += los_a[n, ue, ap]
            best = NONE
            most_a = 0.0
            for cell in range(ap_count):
                if heard_a[cell] > most_a:
                    best = cell
                    most_a = heard_a[cell]
            attachment = attachments[n, ue]
            is_better = (
                attachment.place != NONE and most_a > rule.margin * heard_a[attachment.place]
            )
            _advance(attachment, best, is_better, rule)
            is_heard = attachment.place != NONE and heard_a[attachment.place] > 0
            serving[n, ue] = attachment.place if is_heard and not attachment.gap_slots else NONE


@kernel_without_heap
def _advance_media(attachments: Records, prefers_light: Bools, rule: Hysteresis) -> None:
    for n in range(len(attachments)):
        for ue in range(attachments.shape[1]):
            best = LIGHT if prefers_light[n, ue] else RADIO
            _advance(attachments[n, ue], best, best != attachments[n, ue].place, rule)
