"""A built-in scheme's decision, for a researcher's scheduler to return or to build on."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from vlcgui._arrays import Floats
from vlcgui._errors import SchemeError
from vlcgui.network.subbands import subbands_first
from vlcgui.schemes.observation import Observation
from vlcgui.schemes.plugins.answers import Chosen
from vlcgui.schemes.plugins.slot import Slot, doubts_of, observation_of
from vlcgui.schemes.registry import Scheme, find_scheme

_WIDEST_RATIO = 1e12  # between two weights; beyond it a priority could overflow
_NO_CELLS = (
    "Called by decide, {} puts each UE into its strongest cell at once, without handover, and "
    "it pays for the soundings. Run it by its name to have it as it is."
)


def decide(slot: Slot, scheme: str = "greedy", *, weights: ArrayLike | None = None) -> Any:
    """Return a built-in scheme's decision for that slot, in the form that a plug-in returns.

    That is the indices (aps, ues), or the precoder of a scheme that makes its own. `weights` [UE]
    or [UE, AP] multiply the priorities, and 0 leaves a UE or a link out of the choice.
    """
    if not isinstance(slot, Slot):
        raise SchemeError(f"decide: needs the Slot of a scheduler, not a {type(slot).__name__}")
    built_in = find_scheme(scheme)
    now = observation_of(slot)
    link = slot.scenario.link
    has_handover = link.handover_gap_ms or link.handover_trigger_ms or link.handover_margin_db
    is_spared = link.sounding_ms is not None and not built_in.needs_sounding
    if built_in.has_cells and (has_handover or is_spared):
        doubts_of(slot).append(_NO_CELLS.format(scheme))
    formation = built_in.load()(now if weights is None else _weighted(now, built_in, weights))
    if formation.weights is not None:
        return subbands_first(formation.weights[0]).mT.copy()
    if formation.same_cell is None and not formation.is_combined:
        formation = replace(formation, links=now.channel.links)
    return Chosen.of(now, formation)


def _weighted(now: Observation, scheme: Scheme, given: ArrayLike) -> Observation:
    """Return the observation in which that scheme sees its priorities multiplied by the weights."""
    weights = _checked(given, now.channel.links.shape[1:])
    if weights.ndim == 2 and not scheme.weighs_links:
        raise SchemeError(
            f"weights: {scheme.name} weighs UEs and not links, so give one for each UE"
        )
    if weights.ndim == 2:
        weighted = replace(now)
        weighted.priority *= weights
        return weighted
    is_present = weights > 0
    return replace(
        now,
        channel=now.channel.of_only(is_present[None]),
        average_mbps=now.average_mbps / np.where(is_present, weights, 1),
    )


def _checked(given: ArrayLike, shape: tuple[int, ...]) -> Floats:
    """Return the weights, scaled so that the largest is 1, or raise if they are not fit for use."""
    try:
        weights = np.array(given, float)
    except (TypeError, ValueError):
        raise SchemeError("weights: must be numbers") from None
    if weights.shape not in (shape[:1], shape):
        raise SchemeError(
            f"weights: must be [UE], {shape[:1]}, or [UE, AP], {shape}, not {weights.shape}"
        )
    largest = weights.max(initial=0)
    if np.isnan(largest):
        raise SchemeError("weights: must be numbers, and some are NaN")
    if weights.min(initial=0) < 0:
        raise SchemeError("weights: must be at least 0")
    if np.isinf(largest):
        raise SchemeError("weights: must be finite (under full traffic, waiting_bits are not)")
    return np.where(weights > 0, np.maximum(weights / (largest or 1), 1 / _WIDEST_RATIO), 0)
