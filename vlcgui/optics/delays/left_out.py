"""The light that comes after the last of the bounces, and so is in no result."""

from dataclasses import replace

import numpy as np

from vlcgui._arrays import Floats, Records
from vlcgui._wording import counted
from vlcgui.optics.delays.arrivals import ROUGH, arrivals_of, coarse_mesh
from vlcgui.optics.delays.view_factors import view_factors_of
from vlcgui.optics.reflected import first_reflection, has_reflected_links
from vlcgui.optics.setting import Optics
from vlcgui.scenario.parts import counted_bounces

_WORTH_TELLING = 0.03  # of the light; less is within the accuracy of later bounces anyway
_FURTHER_BOUNCES = 5  # that are traced; more would give the rate of fading better, and take longer
_SLOWEST_FADING = 0.98  # from one bounce to the next, so that the sum of the rest stays finite
_RECEIVERS_AT_A_TIME = 256  # bounds the memory of their view factors


def gain_left_out(optics: Optics, receivers: Records, are_held: bool) -> Floats:
    """Return the gain [receiver, lamp] of the bounces after the last, to about a tenth."""
    if optics.room.bounces == "all":
        return np.zeros((len(receivers), optics.lamp_count))
    bounces = counted_bounces(optics.room)
    optics = replace(optics, room=optics.room.model_copy(update={"bounces": max(1, bounces)}))
    if not has_reflected_links(optics, receivers):
        return np.zeros((len(receivers), optics.lamp_count))
    exitance = np.column_stack(
        [_exitance_left_out(optics, lamp) for lamp in range(optics.lamp_count)]
    )
    chunks = np.array_split(receivers, 1 + len(receivers) // _RECEIVERS_AT_A_TIME)
    gain = np.vstack(
        [view_factors_of(optics, each, are_held, ROUGH).gain @ exitance for each in chunks]
    )
    return gain if bounces else gain + first_reflection(optics, receivers, are_held)


def left_out_notes(
    bounces: int, missing: Floats, counted_light: Floats, whose: str
) -> tuple[str, ...]:
    """Return a warning if a noticeable share of anyone's light is `missing`, or else none."""
    share = float(np.max(missing / np.maximum(missing + counted_light, 1e-300), initial=0))
    note = (
        f"With {counted(bounces, 'bounce')}, about {share:.0%} of {whose} light is left out, "
        "and the delay spread is too small. Allow more bounces in the room's settings."
    )
    return (note,) if share > _WORTH_TELLING else ()


def _exitance_left_out(optics: Optics, lamp: int) -> Floats:
    """Return the exitance [patch] of the bounces after the last.

    A few more are traced. The rest are taken to fade alike, and are summed as a geometric series,
    two bounces at a time.
    """
    mesh = coarse_mesh(optics, ROUGH)
    bounces = counted_bounces(optics.room)
    every = arrivals_of(optics, lamp, ROUGH, bounces + _FURTHER_BOUNCES)
    exitance = np.array(
        [np.bincount(each.patches, each.exitance, len(mesh.patches)) for each in every]
    )
    watts = exitance @ mesh.patches["area_m2"]
    fading = min(_SLOWEST_FADING, (watts[-1] / (watts[-3] or 1)) ** 0.5)
    traced = exitance[bounces - 1 :].sum(axis=0)
    beyond = exitance[-2:].sum(axis=0) * fading**2 / (1 - fading**2)
    return traced + beyond
