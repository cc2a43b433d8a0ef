"""What a researcher's scheduler is given, and the rules that its answer must keep."""

import warnings
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from vlcgui._arrays import NONE, Bools
from vlcgui._errors import SchemeError
from vlcgui._wording import counted, named
from vlcgui.network.formation import Formation
from vlcgui.network.graph import groups, label_components
from vlcgui.network.subbands import subbands_first
from vlcgui.schemes.observation import Observation
from vlcgui.schemes.plugins.absent import why_not_to_serve
from vlcgui.schemes.plugins.failures import failure
from vlcgui.schemes.plugins.precoders import precoded_by
from vlcgui.schemes.search.utility import as_searched, utility_of
from vlcgui.schemes.story.narration import formation_step

_LOOKS_LIKE_A_MASK = (
    "The {}s look like a mask, but were read as the indices 0 and 1. "
    "For a mask, return an array of bool or int8."
)


class Slot:
    """What a scheduler knows. Matrices are [UE, AP]; all arrays are the scheduler's own copies."""

    def __init__(self, batch: Observation) -> None:
        self._batch = batch
        self._doubts: list[str] = []  # about indices that may have been meant as a mask
        now = batch[0]
        self.scenario = now.site.scenario
        self.snapshot = int(now.snapshot)
        self.slot = now.slot
        self.links = now.channel.links.copy()
        self.los = now.channel.los_gain.copy()
        self.reflected = now.channel.reflected_gain.copy()
        self.distance_m = now.channel.distance_m.copy()
        self.average_mbps = now.average_mbps.copy()  # [UE], r̂
        self.priority = now.priority.copy()  # ω, the paper's weights
        # The amplitudes at full power are complex and [subband, UE, AP] in the practical link.
        self.los_a = subbands_first(now.channel.subbands.los_a).copy()
        self.reflected_a = subbands_first(now.channel.subbands.reflected_a).copy()
        self.noise_a2 = now.csi.noise_a2.copy()  # [UE]
        self.ue_position_m = now.channel.ue_position_m.copy()  # [UE, 2], as old as the gains
        demand = batch.demand()[0]
        self.waiting_bits = demand.waiting_bits  # [UE]; infinite for full traffic
        self.wait_ms = demand.wait_ms  # [UE], of its oldest frame
        self.radio_mbps = demand.radio_mbps  # [UE], if its radio serves it
        self.rng = np.random.default_rng([self.scenario.run.seed, self.snapshot, now.slot, 1])

    def utility(self, aps: Iterable[int], ues: Iterable[int]) -> float:
        """Return the `worst_case` utility of a formation, or −inf if it breaks a rule."""
        batch = self._batch
        ap_on, ue_on = _masks(batch, (aps, ues), self._doubts)
        if _broken_rule(batch, ap_on, ue_on):
            return -np.inf
        sent = as_searched(batch, batch.user_centric(ap_on[None], ue_on[None]))
        return utility_of(batch, sent).item()


def decide_with(
    name: str, function: Callable[[Slot], Any], warned: list[str], now: Observation
) -> Formation:
    """Call a plug-in, check its answer, and return it as a formation.

    Its batches hold one snapshot, so it meets a snapshot's slots in a row. `warned` holds the
    warning that this plug-in has been given, so that it gets only one.
    """
    slot = Slot(now)
    who = f'scheme "{name}", snapshot {slot.snapshot}, slot {slot.slot} (counted from 0)'
    try:
        if isinstance(answer := function(slot), np.ndarray):
            return precoded_by(name, now, answer)
        ap_on, ue_on = _masks(now, answer, slot._doubts)
    except SchemeError as error:
        raise SchemeError(f"{who}: {error}") from None
    except (Exception, SystemExit) as error:
        raise failure(error, who) from error
    if slot._doubts and not warned:
        warned.append(slot._doubts[0])
        warnings.warn(f'scheme "{name}": {warned[0]}', stacklevel=1)
    if rule := _broken_rule(now, ap_on, ue_on):
        raise SchemeError(f"{who}: {rule}")
    if now.story is not None:
        caption = (
            f"{name} switches on {counted(int(ap_on.sum()), 'AP')} and schedules "
            f"{named(now.site.ue_ids, np.flatnonzero(ue_on))}."
        )
        caption = " ".join([caption, *slot._doubts[:1]])
        on = np.append(ap_on, ue_on)
        now.story.append(formation_step(now[0], "Selection", caption, on, on))
    return now.user_centric(ap_on[None], ue_on[None])


def _masks(now: Observation, formation: Any, doubts: list[str]) -> tuple[Bools, Bools]:
    """Return a scheduler's answer (aps, ues) as two masks, or raise if it is no such pair."""
    if not isinstance(formation, tuple | list) or len(formation) != 2:
        kind = type(formation).__name__
        raise SchemeError(
            f"a scheduler must return two collections, (aps, ues), not "
            f"this {kind}; or a precoder, as an array"
        )
    _, ue_count, ap_count = now.channel.links.shape
    aps, ues = formation
    return _mask("AP", aps, ap_count, doubts), _mask("UE", ues, ue_count, doubts)


def _mask(noun: str, chosen: Any, count: int, doubts: list[str]) -> Bools:
    """Return the mask that indices or a mask stand for. A doubt about which joins `doubts`."""
    items: list[Any] = list(chosen) if isinstance(chosen, Iterable) else [None]
    if items and all(isinstance(item, bool | np.bool_) for item in items):
        if len(items) != count:
            raise SchemeError(f"a mask of {noun}s must have {count} entries, not {len(items)}")
        return np.array(items)
    if not all(isinstance(item, int | np.integer) for item in items):
        raise SchemeError(f"the {noun}s must be a collection of whole-number indices, or a mask")
    if len(items) == count and set(items) <= {0, 1}:
        if all(isinstance(item, np.int8 | np.uint8) for item in items):  # as Gymnasium gives them
            return np.array(items, bool)
        if sorted(items) != list(range(count)):
            doubts.append(_LOOKS_LIKE_A_MASK.format(noun))
    if strays := [item for item in items if not 0 <= item < count]:
        raise SchemeError(f"{noun} indices must be from 0 to {count - 1}, not {strays[0]}")
    mask = np.zeros(count, bool)
    mask[items] = True
    return mask


def _broken_rule(now: Observation, ap_on: Bools, ue_on: Bools) -> str | None:
    """Return in words the first rule that a formation breaks, or None if it keeps them all."""
    of_ap, of_ue = label_components(now.channel.links[0], ap_on, ue_on)
    if len(unseen := np.flatnonzero(ue_on & (of_ue == NONE))):
        return why_not_to_serve(now, ue_on) or (
            "a scheduled UE must have an active AP in view, but there is none for "
            f"{named(now.site.ue_ids, unseen)}"
        )
    for aps, ues in groups(of_ap, of_ue):
        if len(ues) > len(aps):
            return (
                "a cluster may have no more UEs than APs, but that of "
                f"{named(now.site.ap_ids, aps)} has {named(now.site.ue_ids, ues)}"
            )
    return None
