"""The light that comes after the last of the bounces, and so is in no result."""

from dataclasses import replace

import numpy as np

from vlcgui._arrays import Floats, Records
from vlcgui._wording import counted
from vlcgui.optics.delays.arrivals import ROUGH, arrivals_of, coarse_mesh
from vlcgui.optics.delays.sight import sight_of
from vlcgui.optics.reflected import first_reflection, is_reflecting
from vlcgui.optics.setting import Optics

_WORTH_TELLING = 0.03
_FURTHER_BOUNCES = 5
_SLOWEST_FADING = 0.98
_RECEIVERS_AT_A_TIME = 256


def gain_left_out(optics: Optics, receivers: Records, are_held: bool) -> Floats:
    """[receiver, lamp], to about a tenth. A few more bounces are traced; the rest fade alike."""
    bounces = optics.room.bounces
    optics = replace(optics, room=optics.room.model_copy(update={"bounces": max(1, bounces)}))
    if not (len(receivers) and optics.lamp_count and is_reflecting(optics)):
        return np.zeros((len(receivers), optics.lamp_count))
    glows = np.column_stack([_glow(optics, lamp) for lamp in range(optics.lamp_count)])
    parts = np.array_split(receivers, 1 + len(receivers) // _RECEIVERS_AT_A_TIME)
    gain = np.vstack([sight_of(optics, each, are_held, ROUGH).gain @ glows for each in parts])
    return gain if bounces else gain + first_reflection(optics, receivers, are_held)


def left_out_notes(
    bounces: int, missing: Floats, counted_light: Floats, whose: str
) -> tuple[str, ...]:
    share = float(np.max(missing / np.maximum(missing + counted_light, 1e-300), initial=0))
    note = (
        f"With {counted(bounces, 'bounce')}, about {share:.0%} of {whose} light is left out, "
        "and the delay spread is too small. Allow more bounces in the room's settings."
    )
    return (note,) if share > _WORTH_TELLING else ()


def _glow(optics: Optics, lamp: int) -> Floats:
    mesh = coarse_mesh(optics, ROUGH)
    bounces = optics.room.bounces
    every = arrivals_of(optics, lamp, ROUGH, bounces + _FURTHER_BOUNCES)
    glows = np.array(
        [np.bincount(each.patches, each.exitance, len(mesh.patches)) for each in every]
    )
    watts = glows @ mesh.patches["area_m2"]
    fading = min(_SLOWEST_FADING, (watts[-1] / (watts[-3] or 1)) ** 0.5)
    return glows[bounces - 1 :].sum(axis=0) + glows[-2:].sum(axis=0) * fading**2 / (1 - fading**2)
