"""A researcher's own precoding matrix, and the rules that it must keep."""

import numpy as np

from vlcgui._arrays import Amplitudes
from vlcgui._errors import SchemeError
from vlcgui._wording import named
from vlcgui.network.formation import Formation
from vlcgui.schemes.protocol import Situation
from vlcgui.schemes.steps import Step

_ROUNDING = 1e-9


def precoded_by(name: str, now: Situation, matrix: Amplitudes) -> Formation:
    """Its clusters are the APs and UEs that its weights connect."""
    weights = _checked(now, np.asarray(matrix))
    links = np.ascontiguousarray(np.array(weights, ndmin=3).any(axis=0).T)
    formation = Formation(links, links.sum(axis=0) > 0, links.sum(axis=1) > 0, weights=weights)
    if now.story is not None:
        served = named(now.site.ue_ids, np.flatnonzero(formation.ue_on))
        caption = f"{name} makes its own precoder, with streams for {served}."
        pairs = now.pairs(links & now.channel.links)
        now.story.append(Step("Selection", caption, pairs=pairs, clusters=formation.clusters()))
    return formation


def _checked(now: Situation, matrix: Amplitudes) -> Amplitudes:
    flat, parts = now.channel.links.shape[::-1], now.channel.parts
    shape = (len(parts.los_a), *flat) if parts else flat
    if matrix.shape not in (flat, shape):
        allowed = f"[AP, UE], {flat}" + f", or [part, AP, UE], {shape}" * bool(parts)
        raise SchemeError(f"a precoder must be {allowed}, not {matrix.shape}")
    if matrix.dtype.kind not in "biufc" or not np.isfinite(matrix).all():
        raise SchemeError("a precoder must hold finite numbers")
    if not parts and matrix.imag.any():
        raise SchemeError("under the paper's link, a precoder must be real")
    weights = np.broadcast_to(matrix if parts else matrix.real, shape).astype(
        complex if parts else float, "C"
    )
    with np.errstate(over="ignore"):
        loads = np.atleast_2d((abs(weights) ** 2).sum(axis=-1)).max(axis=0, initial=0)
    if loads.max(initial=0) > 1 + _ROUNDING:
        raise SchemeError(
            f"the squares of an AP's weights may add up to at most 1, but those of "
            f"{now.site.ap_ids[loads.argmax()]} make {loads.max():.10g}"
        )
    return weights
