"""The forms of a researcher's answer for one slot, and the rules that it must keep."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from vlcgui._arrays import NONE, Bools, Ints
from vlcgui._errors import SchemeError
from vlcgui._wording import named
from vlcgui.network.formation import Formation
from vlcgui.network.graph import groups, label_components
from vlcgui.schemes.observation import Observation
from vlcgui.schemes.plugins.absent import why_not_to_serve
from vlcgui.schemes.plugins.precoders import precoded_by

_LOOKS_LIKE_A_MASK = (
    "The {}s look like a mask, but were read as the indices 0 and 1. "
    "For a mask, return an array of bool or int8."
)


class Chosen(tuple[Ints, Ints]):
    """The APs and UEs of a built-in scheme, as a plug-in returns them.

    Two lists cannot tell of cells, bands or combined signals. So it keeps the whole formation too,
    which counts as long as the lists are returned unchanged in their own slot.
    """

    _now: Observation
    _formation: Formation

    @classmethod
    def of(cls, now: Observation, formation: Formation) -> "Chosen":
        chosen = cls(_indices_of(formation))
        chosen._now = now
        chosen._formation = formation
        return chosen

    def formation_in(self, now: Observation) -> Formation | None:
        is_intact = now is self._now and all(
            map(np.array_equal, self, _indices_of(self._formation))
        )
        return self._formation if is_intact else None

    def __reduce__(self) -> Any:
        """Make its copies plain pairs, since they are of no slot."""
        return tuple, (tuple(self),)


def _indices_of(formation: Formation) -> tuple[Ints, Ints]:
    """Return the active APs and the scheduled UEs of a batch of one."""
    has_links = formation.links[0].any(axis=1)
    return np.flatnonzero(formation.ap_on), np.flatnonzero(formation.ue_on[0] & has_links)


def formation_of(now: Observation, answer: Any, doubts: list[str]) -> Formation:
    """Return an answer as a formation, or raise a `SchemeError` that names the rule it breaks.

    A doubt about what was meant joins `doubts`.
    """
    for_the_light, on_wifi = _split(answer)
    formation = _for_the_light(now, for_the_light, doubts)
    if on_wifi is None:
        return formation
    is_on_wifi = mask_of("UE", on_wifi, len(now.site.ue_ids), doubts)
    if is_on_wifi.any() and not now.site.scenario.radios:
        raise SchemeError("UEs are steered to WiFi, but the room has no radios")
    return replace(formation, on_wifi=is_on_wifi[None])


def _split(answer: Any) -> tuple[Any, Any]:
    """Return the part of an answer that is for the light, and its UEs on WiFi or None."""
    if isinstance(answer, tuple | list):
        if len(answer) == 3:
            return answer[:2], answer[2]
        if len(answer) == 2 and _is_a_whole_decision(answer[0]):
            return answer[0], answer[1]
    return answer, None


def _is_a_whole_decision(first: Any) -> bool:
    """Return whether the first of a pair is a precoder or (aps, ues), and not the APs alone."""
    if isinstance(first, np.ndarray):
        return first.ndim > 1
    is_a_pair = isinstance(first, tuple | list) and len(first) == 2
    return is_a_pair and all(isinstance(each, Iterable) for each in first)


def _for_the_light(now: Observation, answer: Any, doubts: list[str]) -> Formation:
    if isinstance(answer, np.ndarray):
        return precoded_by(now, answer)
    if isinstance(answer, Chosen) and (formation := answer.formation_in(now)):
        return formation
    if not isinstance(answer, tuple | list) or len(answer) != 2:
        raise SchemeError(
            f"a scheduler must return two collections, (aps, ues), not "
            f"this {type(answer).__name__}; or a precoder, as an array"
        )
    ap_on = mask_of("AP", answer[0], len(now.site.ap_ids), doubts)
    ue_on = mask_of("UE", answer[1], len(now.site.ue_ids), doubts)
    if rule := broken_rule(now, ap_on, ue_on):
        raise SchemeError(rule)
    return now.user_centric(ap_on[None], ue_on[None])


def mask_of(noun: str, chosen: Any, count: int, doubts: list[str]) -> Bools:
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


def broken_rule(now: Observation, ap_on: Bools, ue_on: Bools) -> str | None:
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
