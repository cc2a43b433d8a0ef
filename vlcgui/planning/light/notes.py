"""What a verdict says beside its figures about the lamps and their light."""

from collections.abc import Iterator

import numpy as np

from vlcgui._wording import counted, named
from vlcgui.optics.glare import why_glare_is_unknown
from vlcgui.planning.areas import light_targets
from vlcgui.scenario.lamps.output import (
    LEAST_LM_PER_SIGNAL_W,
    input_w_of,
    luminaire_of,
    rated_fluxes_lm,
)
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import Room, counted_bounces

_WORTH_TELLING = 0.02  # of the light; less is within the accuracy of the illuminance


def notes_on_the_lamps(scenario: Scenario) -> Iterator[str]:
    """Yield what could not be judged of the lamps, and what is not believable about them."""
    yield from _glare_not_judged(scenario)
    yield from _costs_not_known(scenario)
    yield from signals_too_strong(scenario)


def light_left_out(room: Room, share: float) -> Iterator[str]:
    """Yield a warning if the room's number of bounces leaves out a noticeable `share` of light."""
    if share > _WORTH_TELLING:
        yield (
            f"With {counted(counted_bounces(room), 'bounce')}, about {share:.0%} of the light is "
            'left out. To count it, set the room\'s bounces to "all".'
        )


def _glare_not_judged(scenario: Scenario) -> Iterator[str]:
    """Yield why glare is not judged, unless nobody would expect it of such ideal lamps."""
    is_limited = any(each.max_ugr is not None for each in light_targets(scenario).values())
    has_products = scenario.luminaires or any(ap.size_m for ap in scenario.aps)
    reason = why_glare_is_unknown(scenario) if scenario.aps and (is_limited or has_products) else ""
    if not reason:
        return
    makes = (luminaire_of(scenario, ap) for ap in scenario.aps if not ap.size_m)
    size_m = next((each.size_m for each in makes if each and each.size_m), None)
    hint = f" Their file gives {size_m[0]:g} × {size_m[1]:g} m." if size_m else ""
    yield f"Glare is not judged, since {reason}.{hint}"


def _costs_not_known(scenario: Scenario) -> Iterator[str]:
    """Yield why there is no total of watts or of prices, where one would be expected."""
    aps = scenario.aps
    without_watts = [n for n, ap in enumerate(aps) if input_w_of(scenario, ap) is None]
    if without_watts and (scenario.luminaires or len(without_watts) < len(aps)):
        lamps = named(scenario.ap_ids, without_watts)
        yield f"The electrical power is not known, since no watts are given for {lamps}."
    without_price = [n for n, ap in enumerate(aps) if ap.price is None]
    if 0 < len(without_price) < len(aps):
        lamps = named(scenario.ap_ids, without_price)
        yield f"The price is not known, since none is given for {lamps}."


def signals_too_strong(scenario: Scenario) -> Iterator[str]:
    """Yield a warning if a visible signal has more optical power than its lamp's light can hold."""
    fluxes_lm = rated_fluxes_lm(scenario)
    powers_w = np.array([ap.power_w for ap in scenario.aps])
    too_strong = np.flatnonzero((fluxes_lm > 0) & (fluxes_lm < LEAST_LM_PER_SIGNAL_W * powers_w))
    if len(too_strong):
        first = too_strong[0]
        yield (
            f"The signal of {named(scenario.ap_ids, too_strong)} is stronger than the light "
            f"allows: {fluxes_lm[first]:,.0f} lm hold at most "
            f"{fluxes_lm[first] / LEAST_LM_PER_SIGNAL_W:.3g} W of optical power, not "
            f"{powers_w[first]:g} W. The rates are too high."
        )
