"""What Suggest says beside the verdict on the layout that it offers."""

import math
from collections.abc import Iterator

from vlcgui._wording import counted
from vlcgui.planning.judgement import Judgement
from vlcgui.planning.light.figures import figure_and_target
from vlcgui.planning.remedies.changes import is_hanging
from vlcgui.planning.suggest.fittings import Fittings
from vlcgui.scenario.lamps.output import rated_fluxes_lm

_MUCH_BRIGHTER = 1.4  # times the target; rounding up to whole lamps seldom gives as much


def far_too_bright(offered: Judgement, fittings: Fittings) -> Iterator[str]:
    """Yield a hint if every zone has far more light than it needs, from lamps that hang low."""
    targets = offered.light_targets
    least = min(light.standing(targets[name], "dim")[0] for name, light in offered.lights.items())
    if _MUCH_BRIGHTER < least < math.inf and is_hanging(fittings.new_ap, fittings.scenario):
        yield (
            "This is far more light than is needed. Fewer lamps may do if they hang above "
            f"{fittings.new_ap.z_m:g} m."
        )


def too_glaring(offered: Judgement) -> Iterator[str]:
    """Yield what to change about lamps that glared wherever they were tried.

    At the same illuminance, the UGR is 8 log₁₀ of a lamp's flux over its area, plus a constant.
    """
    targets = offered.light_targets
    excess = {
        name: (offered.lights[name].ugr or 0) - (targets[name].max_ugr or 0)
        for name in offered.light_shortfalls("glaring")
    }
    if not excess:
        return
    name = max(excess, key=lambda each: excess[each])
    found, wanted = figure_and_target("glaring", offered.lights[name], targets[name])
    factor = 10 ** (excess[name] / 8)
    weaker_lm = float(f"{rated_fluxes_lm(offered.scenario).max() / factor:.2g}")
    yield (
        f"These lamps are too glaring: the UGR is {found} in {name}, and no places were found that "
        f"light the room and keep it to {wanted}. Take weaker lamps, with about "
        f"{max(1, math.floor(100 / factor))}% of the flux ({weaker_lm:,.0f} lm) and "
        f"perhaps more of them; or a luminaire with about {math.ceil(10 * factor) / 10:g} times "
        "the luminous area, or better shielded."
    )


def on_the_fit(offered: Judgement, fittings: Fittings, most_lamps: int) -> Iterator[str]:
    """Yield that lamps were turned to fit, and that a layout which is too dim fills the ceiling."""
    ceiling = fittings.ceiling
    new = [ap for ap in offered.scenario.aps if ap not in fittings.kept]
    if not ceiling.fit:
        return
    if turned := sum(ap.azimuth_deg != fittings.new_ap.azimuth_deg for ap in new):
        yield f"Where the ceiling is narrow, {counted(turned, 'lamp')} had to be turned by 90°."
    if len(new) >= most_lamps and offered.light_shortfalls("dim"):
        yield f"The ceiling is full: no room was found for more than {ceiling.in_words(len(new))}."
