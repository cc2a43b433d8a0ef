"""A researcher's own precoding matrix, and the rules that it must keep."""

import numpy as np

from vlcgui._arrays import Amplitudes
from vlcgui._errors import SchemeError
from vlcgui.network.formation import Formation
from vlcgui.schemes.observation import Observation
from vlcgui.schemes.plugins.absent import why_not_to_serve

_ROUNDING = 1e-9  # an AP's power may pass its limit by this share, and a weight of 0 be this large


def precoded_by(now: Observation, matrix: Amplitudes) -> Formation:
    """Return the formation of a plug-in's precoder, whose weights connect the clusters."""
    weights = _checked(now[0], np.asarray(matrix))
    stream_weights = np.array(weights, ndmin=3).T[None].copy()
    has_a_stream = abs(stream_weights[0]).max(axis=(1, 2), initial=0) > _ROUNDING
    if reason := why_not_to_serve(now, has_a_stream):
        raise SchemeError(f"{reason}, and its weights must be 0")
    stream_weights[now.demand().absence > 0] = 0  # what rounding has left there is no stream
    links = np.count_nonzero(stream_weights, axis=3) > 0
    ap_on = links.sum(axis=1) > 0
    ue_on = links.sum(axis=2) > 0
    return Formation(links, ap_on, ue_on, weights=stream_weights)


def _checked(now: Observation, matrix: Amplitudes) -> Amplitudes:
    """Return the weights as [AP, UE] or [subband, AP, UE], or raise if they break a rule."""
    has_subbands = not now.channel.is_flat
    flat = now.channel.links.shape[::-1]
    shape = now.channel.subbands.los_a.shape[::-1] if has_subbands else flat
    if matrix.shape not in (flat, shape):
        allowed = f"[AP, UE], {flat}"
        if has_subbands:
            allowed += f", or [subband, AP, UE], {shape}"
        raise SchemeError(f"a precoder must be {allowed}, not {matrix.shape}")
    if matrix.dtype.kind not in "biufc" or not np.isfinite(matrix).all():
        raise SchemeError("a precoder must hold finite numbers")
    if not has_subbands and matrix.imag.any():
        raise SchemeError("under the paper's link, a precoder must be real")
    numbers = matrix.astype(complex) if has_subbands else matrix.real.astype(float)
    weights = np.broadcast_to(numbers, shape)
    with np.errstate(over="ignore"):
        loads = np.atleast_2d((abs(weights) ** 2).sum(axis=-1)).max(axis=0, initial=0)
    if loads.max(initial=0) > 1 + _ROUNDING:
        raise SchemeError(
            f"the squares of an AP's weights may add up to at most 1, but those of "
            f"{now.site.ap_ids[loads.argmax()]} make {loads.max():.10g}"
        )
    return weights
