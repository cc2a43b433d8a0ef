"""The single changes that a planner can make, in groups from the cheapest to the dearest.

The changes of a group are alternatives, of which the best one becomes a remedy.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from vlcgui._arrays import Floats
from vlcgui._wording import counted, named
from vlcgui.planning.judgement import Judgement
from vlcgui.planning.remedies.link_changes import (
    Edit,
    one_more_radio,
    other_soundings,
    other_steerings,
    wider_radios,
)
from vlcgui.planning.remedies.new_lamps import places_for_lamps
from vlcgui.planning.throughput.standing import uses_the_light
from vlcgui.scenario.editing.ceiling import Ceiling
from vlcgui.scenario.editing.lamps import with_flux
from vlcgui.scenario.lamps.output import fitting_power_w, rated_fluxes_lm
from vlcgui.scenario.lighting import Lighting
from vlcgui.scenario.model import Scenario, free_ids
from vlcgui.scenario.parts import MAX_APS, Ap
from vlcgui.schemes.registry import BUILT_IN, Scheme, naming, title_of

_MOST_SCHEME_COST = 10  # a costlier one is no scheme that a controller could run
_SHARES_WITH_DATA = (0.75, 0.55, 0.4)  # of the present APs, which keep their data in a change
_FOV_STEPS_DEG = (10, 20)  # by which the half field of view is narrowed or widened
_HALF_FOVS_DEG = (15, 85)  # the narrowest and the widest that are proposed
_MOST_BRIGHTER = 1.5  # times the present flux; beyond that it is another luminaire
_FLUX_STEP_LM = 100  # a proposed flux is rounded up to this, to be a figure that one can order
_LEAST_RISE_M = 0.2  # less is not worth hanging lamps anew


class Change(NamedTuple):
    """A candidate for a remedy: the changed scenario, and the scheme to judge it under."""

    text: str  # as an order, such as "Use Joint"
    scenario: Scenario
    scheme: Scheme
    is_twofold: bool = False  # then it is taken only where one change alone falls short
    keeps_the_light: bool = False  # then it cannot mend a layout whose light fails


def groups_of_changes(failed: Judgement) -> Iterator[list[Change]]:
    """Yield the groups that bear on what fails. Settings come first, and new hardware last."""
    yield list(_dimmer_up(failed))
    if not failed.data_passed:
        yield _of_the_link(failed, other_steerings)
        yield _of_the_link(failed, other_soundings)
    if not failed.data_passed and uses_the_light(failed.scenario):
        if any(ap.power_w for ap in failed.scenario.aps):
            yield from map(_keeping_the_light, _other_schemes(failed))
        yield _keeping_the_light(_all_with_data(failed))
        yield _keeping_the_light(_fewer_with_data(failed))
        if failed.light_passed:
            yield list(_fewer_lamps(failed))
        yield _keeping_the_light(_other_views(failed, -1))
        yield _keeping_the_light(_other_views(failed, 1))
    if not failed.data_passed:
        yield _of_the_link(failed, wider_radios)
    yield list(_higher_lamps(failed))
    yield list(_weaker_lamps(failed))
    yield list(_brighter_lamps(failed))
    for count in (1, 2):
        yield list(_more_lamps(failed, count))
    if not failed.data_passed:
        yield _of_the_link(failed, one_more_radio)


def _of_the_link(failed: Judgement, edits: Callable[[Judgement], Iterator[Edit]]) -> list[Change]:
    return _keeping_the_light(_changed(failed, text, **fields) for text, fields in edits(failed))


def _keeping_the_light(changes: Iterable[Change]) -> list[Change]:
    return [each._replace(keeps_the_light=True) for each in changes]


def _dimmer_up(failed: Judgement) -> Iterator[Change]:
    """Yield the change that lets dimmed lamps give all their light and signal."""
    lighting = failed.scenario.lighting
    could_help = failed.light_shortfalls("dim") or not failed.data_passed or failed.could_be_noise
    if lighting.dimming < 1 and could_help:
        yield _changed(failed, "Turn the dimmer up to 100%", lighting=_undimmed(lighting))


def _undimmed(lighting: Lighting) -> Lighting:
    return lighting.model_copy(update={"dimming": 1.0})


def _other_schemes(failed: Judgement) -> Iterator[list[Change]]:
    """Yield a group for each scheme. Those that use all the light help most often, and come first.

    Lamps that had better be silent under one scheme may be just what another needs.
    """
    for scheme in sorted(BUILT_IN, key=lambda each: (not each.uses_reflected_light, each.cost)):
        if scheme != failed.scheme and scheme.cost <= _MOST_SCHEME_COST:
            text = f"Use {title_of(scheme.name)}"
            group = [Change(text, naming(scheme, failed.scenario), scheme)]
            for other in _all_with_data(failed):
                both = f"{text}, and {other.text.lower()}"
                group.append(
                    Change(
                        text=both,
                        scenario=naming(scheme, other.scenario),
                        scheme=scheme,
                        is_twofold=True,
                    )
                )
            yield group


def _all_with_data(failed: Judgement) -> Iterator[Change]:
    """Yield the change that lets all lamps carry data, unless they do already.

    They take the power of a lamp that has data, or else the default, as far as their light allows.
    Beside infrared APs, plain lamps stay plain, and nothing is yielded.
    """
    aps = failed.scenario.aps
    fluxes_lm = rated_fluxes_lm(failed.scenario).tolist()
    powers_w = [ap.power_w for ap, flux in zip(aps, fluxes_lm, strict=True) if ap.power_w and flux]
    if not any(ap.power_w for ap in aps):
        powers_w = [float(Ap.model_fields["power_w"].default)]
    if not powers_w or all(ap.power_w for ap in aps):
        return
    all_with_data = [
        ap if ap.power_w else _with_power(ap, flux, powers_w[0])
        for ap, flux in zip(aps, fluxes_lm, strict=True)
    ]
    lamps = "the lamp" if len(aps) == 1 else f"all {len(aps)} lamps"
    yield _changed(failed, f"Let {lamps} carry data", aps=tuple(all_with_data))


def _with_power(lamp: Ap, flux_lm: float, power_w: float) -> Ap:
    """Return a lamp of that flux with that optical power, if its light can hold it.

    A Lambertian lamp's flux is stated, since it would otherwise follow the power.
    """
    own_lm = lamp.luminous_flux_lm if lamp.photometry else flux_lm
    output = {"luminous_flux_lm": own_lm, "power_w": fitting_power_w(power_w, flux_lm)}
    return lamp.model_copy(update=output)


def _fewer_with_data(failed: Judgement) -> Iterator[Change]:
    """Yield changes that take the data from some lamps, and leave their light as it is.

    Lamps that are close together interfere most, so those that keep their data are spread out.
    """
    scenario = failed.scenario
    with_data = [n for n, ap in enumerate(scenario.aps) if ap.power_w]
    if len(with_data) < 2:
        return
    order = [with_data[n] for n in _spread_order(_points_m([scenario.aps[n] for n in with_data]))]
    fluxes_lm = rated_fluxes_lm(scenario).tolist()
    counts = {max(1, round(share * len(with_data))) for share in _SHARES_WITH_DATA}
    for count in sorted(counts - {len(with_data)}, reverse=True):
        aps = list(scenario.aps)
        for n in order[count:]:
            aps[n] = _with_power(aps[n], fluxes_lm[n], 0.0)
        text = f"Let only {count} of the {len(aps)} lamps carry data"
        yield _changed(failed, text, aps=tuple(aps))


def _fewer_lamps(failed: Judgement) -> Iterator[Change]:
    """Yield changes that take down either or both of the two most crowded unlocked lamps."""
    scenario = failed.scenario
    if len(scenario.aps) < 2:
        return
    most_crowded = _spread_order(_points_m(scenario.aps))[:0:-1]
    loose = [n for n in most_crowded if not scenario.aps[n].locked]
    choices = (tuple(loose[:1]), tuple(loose[1:2]), tuple(loose[:2]))
    for gone in dict.fromkeys(filter(None, choices)):
        aps = tuple(ap for n, ap in enumerate(scenario.aps) if n not in gone)
        yield _changed(failed, f"Take down {named(scenario.ap_ids, sorted(gone))}", aps=aps)


def _other_views(failed: Judgement, direction: int) -> Iterator[Change]:
    """Yield changes that narrow the field of view if `direction` is -1, or widen it if 1."""
    receiver = failed.scenario.receiver
    verb = "Narrow" if direction < 0 else "Widen"
    for step_deg in _FOV_STEPS_DEG:
        half_fov_deg = receiver.half_fov_deg + direction * step_deg
        if _HALF_FOVS_DEG[0] <= half_fov_deg <= _HALF_FOVS_DEG[1]:
            text = f"{verb} the receivers' half field of view to {half_fov_deg:g}°"
            other = receiver.model_copy(update={"half_fov_deg": half_fov_deg})
            yield _changed(failed, text, receiver=other)


def _higher_lamps(failed: Judgement) -> Iterator[Change]:
    """Yield the change that raises hanging lamps, to light more evenly and be seen further."""
    scenario = failed.scenario
    ceiling_m = scenario.room.height_m
    is_low = [is_hanging(ap, scenario) and not ap.locked for ap in scenario.aps]
    if any(is_low):
        aps = [
            ap.model_copy(update={"z_m": ceiling_m}) if low else ap
            for ap, low in zip(scenario.aps, is_low, strict=True)
        ]
        yield _changed(
            failed, f"Raise the lamps to the ceiling, at {ceiling_m:g} m", aps=tuple(aps)
        )


def is_hanging(lamp: Ap, scenario: Scenario) -> bool:
    """Return whether a lamp shines down from well below the ceiling."""
    return not lamp.tilt_deg and lamp.z_m < scenario.room.height_m - _LEAST_RISE_M


def _brighter_lamps(failed: Judgement) -> Iterator[Change]:
    """Yield the change that scales every lamp's flux up until every zone has its mean."""
    factor = _factor_that_just_lights(failed)
    if 1 < factor <= _MOST_BRIGHTER:
        text, aps = _with_fluxes_times(failed.scenario, factor)
        yield _changed(failed, text, aps=aps)


def _weaker_lamps(failed: Judgement) -> Iterator[Change]:
    """Yield the change that scales the flux of lamps that glare down to what the zones need.

    Glare is rated at full output, so dimmed lamps are replaced by ones that need no dimming.
    """
    lighting = failed.scenario.lighting
    factor = _factor_that_just_lights(failed) * lighting.dimming
    if not (0 < factor < 1 and failed.light_shortfalls("glaring")):
        return
    text, aps = _with_fluxes_times(failed.scenario, factor)
    fluxes_lm = rated_fluxes_lm(failed.scenario)
    if sum(ap.luminous_flux_lm or 0 for ap in aps) >= fluxes_lm.sum():  # by rounding up
        return
    if lighting.dimming < 1:
        text += ", with the dimmer at 100%"
    yield _changed(failed, text, aps=aps, lighting=_undimmed(lighting))


def _factor_that_just_lights(failed: Judgement) -> float:
    """Return by how much all light must be multiplied for the neediest zone to have its mean."""
    return max(
        failed.light_targets[name].target_lx / max(light.mean_lx, 1e-9)
        for name, light in failed.lights.items()
    )


def _with_fluxes_times(scenario: Scenario, factor: float) -> tuple[str, tuple[Ap, ...]]:
    """Return the words and the lamps of a change that multiplies every lamp's flux.

    The electrical power changes with it, and the optical power is cut to what the light can hold.
    """
    aps = []
    fluxes_lm = set()
    for ap, rated_lm in zip(scenario.aps, rated_fluxes_lm(scenario).tolist(), strict=True):
        if rated_lm:
            flux_lm = _FLUX_STEP_LM * math.ceil(factor * rated_lm / _FLUX_STEP_LM)
            ap = with_flux(scenario, ap, flux_lm)
            fluxes_lm.add(flux_lm)
        aps.append(ap)
    text = f"Use lamps of {max(fluxes_lm):,} lm"
    if len(fluxes_lm) > 1:
        how = "brighter" if factor > 1 else "weaker"
        text = f"Make all lamps {abs(math.ceil(100 * (factor - 1)))}% {how}"
    cut_w = [
        new.power_w for new, old in zip(aps, scenario.aps, strict=True) if new.power_w < old.power_w
    ]
    if cut_w:
        text += f", with up to {max(cut_w):g} W of optical power"
    return text, tuple(aps)


def _more_lamps(failed: Judgement, count: int) -> Iterator[Change]:
    """Yield changes that add so many lamps, like the first one that gives what is lacking."""
    scenario = failed.scenario
    gives = rated_fluxes_lm(scenario) if failed.data_passed else [ap.power_w for ap in scenario.aps]
    if not np.any(gives) or len(scenario.aps) + count > MAX_APS:
        return
    first = np.flatnonzero(gives)[0]
    model = scenario.aps[first]
    fixed = tuple(ap.model_copy(update={"locked": True}) for ap in (model, *scenario.aps))
    ceiling = Ceiling(scenario.model_copy(update={"aps": fixed}))
    for places_m in places_for_lamps(failed, ceiling, count):
        names = free_ids("A", scenario.ap_ids)
        lamps = [
            lamp.model_copy(update={"id": next(names), "locked": False})
            for lamp in ceiling.lamps_at(places_m)
        ]
        where = " and ".join(f"({lamp.x_m:.1f}, {lamp.y_m:.1f})" for lamp in lamps)
        text = f"Add {counted(count, 'lamp')} at {where} m"
        yield _changed(failed, text, aps=(*scenario.aps, *lamps))


def _changed(failed: Judgement, text: str, **fields: object) -> Change:
    """Return the change that sets those fields of the scenario, under the same scheme."""
    scenario = Scenario.from_dict(dict(naming(failed.scheme, failed.scenario)) | fields)
    return Change(text, scenario, failed.scheme)


def _points_m(aps: Sequence[Ap]) -> Floats:
    return np.array([(ap.x_m, ap.y_m) for ap in aps])


def _spread_order(points_m: Floats) -> list[int]:
    """Return the indices of the points [point, 2] in farthest-first order, from the middle one.

    Each is as far as can be from those before it, so the last are the most crowded.
    """
    order = [int(KDTree(points_m).query(points_m.mean(axis=0))[1])]
    away_m = np.full(len(points_m), np.inf)
    while len(order) < len(points_m):
        away_m = np.minimum(away_m, np.linalg.norm(points_m - points_m[order[-1]], axis=1))
        away_m[order[-1]] = -1
        order.append(int(away_m.argmax()))
    return order
