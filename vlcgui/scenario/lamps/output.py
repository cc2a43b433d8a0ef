"""What a layout's lamps give and take: their light, their signal, their watts and their price.

A *rated* figure is that of a new lamp at full output, as the scenario states it. Results use what
is left of it after the maintenance factor and the dimmer.
"""

import decimal
import math

import numpy as np

from vlcgui._arrays import Floats
from vlcgui._wording import counted
from vlcgui.scenario.floor import outline_of
from vlcgui.scenario.luminaire import Luminaire
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import LUMENS_PER_WATT, Ap

# White light has about 300 lm for a watt of optical power, and a signal is at most all of it. Half
# of that leaves room for bluish lamps.
LEAST_LM_PER_SIGNAL_W = 150
_TWO_DIGITS = decimal.Context(prec=2, rounding=decimal.ROUND_DOWN)  # a chosen power reads as one


def luminaire_of(scenario: Scenario, ap: Ap) -> Luminaire | None:
    """Return the maker's luminaire that a lamp is, or None for a Lambertian lamp."""
    return next((each for each in scenario.luminaires if each.name == ap.photometry), None)


def rated_fluxes_lm(scenario: Scenario) -> Floats:
    """Return each AP's luminous flux: as given, or else its luminaire's, or else by its power."""
    measured: dict[str | None, float] = {each.name: each.flux_lm for each in scenario.luminaires}
    return np.array(
        [
            measured.get(ap.photometry, LUMENS_PER_WATT * ap.power_w)
            if ap.luminous_flux_lm is None
            else ap.luminous_flux_lm
            for ap in scenario.aps
        ]
    )


def fluxes_lm(scenario: Scenario) -> Floats:
    """Return the luminous flux that each lamp gives, once it is aged and dimmed."""
    lighting = scenario.lighting
    return rated_fluxes_lm(scenario) * (lighting.maintenance_factor * lighting.dimming)


def signal_powers_w(scenario: Scenario) -> Floats:
    """Return the optical power of each AP's signal, once it is aged and dimmed.

    The dimmer leaves an infrared AP alone, which is one without a luminous flux.
    """
    lighting = scenario.lighting
    dimmed_w = [
        ap.power_w if ap.luminous_flux_lm == 0 else ap.power_w * lighting.dimming
        for ap in scenario.aps
    ]
    return np.array(dimmed_w, float) * lighting.maintenance_factor


def usual_power_w(flux_lm: float) -> float:
    """Return the optical power of that much white light, rounded down to two digits."""
    return float(_TWO_DIGITS.create_decimal(repr(float(flux_lm) / LUMENS_PER_WATT)))


def fitting_power_w(power_w: float, flux_lm: float) -> float:
    """Return the optical power, or the usual one for that flux if the light cannot hold it.

    A lamp without a luminous flux is an infrared AP, which has no such limit.
    """
    is_too_strong = 0 < flux_lm < LEAST_LM_PER_SIGNAL_W * power_w
    return usual_power_w(flux_lm) if is_too_strong else power_w


def input_w_of(scenario: Scenario, ap: Ap) -> float | None:
    """Return a lamp's rated electrical power: as given, or else its luminaire's, or else None."""
    luminaire = luminaire_of(scenario, ap)
    return luminaire.input_w if ap.input_w is None and luminaire else ap.input_w


def total_input_w(scenario: Scenario) -> float | None:
    """Return the installed electrical power, or None unless that of every lamp is known."""
    return _total([input_w_of(scenario, ap) for ap in scenario.aps])


def input_w_per_m2(scenario: Scenario) -> float | None:
    """Return the installed electrical power for each m² within the walls, if that is known."""
    input_w = total_input_w(scenario)
    return None if input_w is None else input_w / outline_of(scenario.room).area


def total_price(scenario: Scenario) -> float | None:
    """Return the price of all lamps, or None unless every lamp has one."""
    return _total([ap.price for ap in scenario.aps])


def _total(values: list[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return math.fsum(known) if known and len(known) == len(values) else None


def count_with_data(layout: Scenario) -> int:
    """Return the number of working APs. `Scenario.aps` also lists lamps that give only light."""
    return sum(ap.power_w > 0 for ap in layout.aps)


def lamps_in_words(layout: Scenario) -> str:
    """Return words such as "9 lamps, 5 with data"."""
    lamps = counted(len(layout.aps), "lamp")
    with_data = count_with_data(layout)
    return lamps if with_data == len(layout.aps) else f"{lamps}, {with_data:,} with data"
