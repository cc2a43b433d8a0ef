"""The public functions for the optical channel: its DC gains, and its response in time."""

import contextlib
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from vlcgui._api.given import Source, scenario_of
from vlcgui._arrays import Floats, Records
from vlcgui._errors import ScenarioError
from vlcgui._results import Origin, Result
from vlcgui._wording import listed
from vlcgui.drawing.link_in_time import link_in_time
from vlcgui.optics.delays.impulse import HIGHEST_MHZ, ImpulseResponse
from vlcgui.optics.delays.left_out import gain_left_out, left_out_notes
from vlcgui.optics.delays.timings import timings_of
from vlcgui.optics.direct import los_gain
from vlcgui.optics.illuminance import illuminance_lx
from vlcgui.optics.poses import poses_at
from vlcgui.optics.real_room.resolution import accuracy_notes
from vlcgui.optics.reflected import reflected_gain
from vlcgui.optics.setting import Optics
from vlcgui.scenario.lamps.output import signal_powers_w
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import counted_bounces
from vlcgui.scenario.points import points_in
from vlcgui.simulation.mobility.walk import Walk
from vlcgui.simulation.origins import origin_of

_NO_LISTED_UES = (
    "There are no rows, since this scenario lists no UEs, and random ones have no fixed place. "
    "List some, or give `channel` the points_m to probe."
)


@dataclass(frozen=True, eq=False)
class ChannelResult(Result):
    """The LOS and the reflected (NLOS) DC gains at some points, and the illuminance there."""

    los: Floats  # [point, AP]
    reflected: Floats  # [point, AP]
    illuminance_lx: Floats  # [point]
    notes: tuple[str, ...] = ()  # why there are no rows, or the gains are less accurate than usual
    # Where frequencies were asked for. NaN is a figure that is not defined.
    mhz: Floats | None = None
    delay_spread_ns: Floats | None = None  # [point, AP]
    bandwidth_mhz: Floats | None = None
    response: Floats | None = None  # |H|, [frequency, point, AP]
    _origin: Origin = field(default_factory=Origin, repr=False)

    def to_dict(self) -> dict[str, Any]:
        """Return the result as `vlcgui channel --json` prints it, with None for NaN."""
        arrays = {
            name: np.where(np.isnan(values), np.array(None), values).tolist()
            for name, values in vars(self).items()
            if isinstance(values, np.ndarray)
        }
        return arrays | ({"notes": list(self.notes)} if self.notes else {}) | self._origin.to_dict()


def channel(
    scenario: Source, points_m: ArrayLike | None = None, *, mhz: ArrayLike | None = None
) -> ChannelResult:
    """Return the gains and the illuminance at the listed UEs, or at the floor positions (x, y).

    With `mhz`, the result also has each link's delay spread, bandwidth, and response at those
    frequencies.
    """
    scenario = scenario_of(scenario)
    frequencies = None if mhz is None else _frequencies(mhz)
    optics = Optics.of(scenario)
    are_held = points_m is None and scenario.receiver.body != "none"
    if points_m is None:
        poses = listed_poses(scenario)
    else:
        poses = poses_at(points_in(scenario, points_m), scenario.receiver.height_m)
    los, _ = los_gain(optics, poses, len(poses) if are_held else 0)
    reflected = reflected_gain(optics, poses, are_held)
    lux = illuminance_lx(scenario, poses["position_m"])
    notes = accuracy_notes(scenario.room)
    if points_m is None and not scenario.ues:
        notes += (_NO_LISTED_UES,)
    at_dc = ChannelResult(
        los=los, reflected=reflected, illuminance_lx=lux, notes=notes, _origin=origin_of(scenario)
    )
    if frequencies is None:
        return at_dc
    powers_w = signal_powers_w(scenario)
    missing_w = gain_left_out(optics, poses, are_held) @ powers_w
    counted_w = (los + reflected) @ powers_w
    notes += left_out_notes(counted_bounces(scenario.room), missing_w, counted_w, "one UE's")
    at_mhz, spread_ns, bandwidth_mhz, response = timings_of(optics, poses, are_held, frequencies)
    return replace(
        at_dc,
        notes=notes,
        mhz=at_mhz,
        delay_spread_ns=spread_ns,
        bandwidth_mhz=bandwidth_mhz,
        response=response,
    )


def impulse_response(scenario: Source, ue: int | str, ap: int | str) -> ImpulseResponse:
    """Return the impulse response from an AP to a listed UE, each given by its name or index."""
    scenario = scenario_of(scenario)
    row = _index("ue", ue, [each.id for each in scenario.ues])
    column = _index("ap", ap, list(scenario.ap_ids))
    link = link_in_time(scenario, listed_poses(scenario), row, column)
    return replace(link.impulse, _origin=origin_of(scenario), _link=link)


def listed_poses(scenario: Scenario) -> Records:
    """Return the poses of the listed UEs at the start of the first snapshot."""
    walk = Walk(scenario, 0)
    return walk.poses(walk.start_m)[: len(scenario.ues)]


def _index(kind: str, given: int | str, ids: list[str]) -> int:
    """Return the index of the device that a caller gave by its name or its index."""
    if given in ids:
        return ids.index(given)
    if isinstance(given, int | np.integer) and 0 <= given < len(ids):
        return int(given)
    raise ScenarioError(f"{kind}: {given!r} is no name or index of those listed: {listed(ids, 8)}")


def _frequencies(mhz: Any) -> Floats:
    """Return a caller's frequencies as an array, or refuse them."""
    with contextlib.suppress(ValueError, TypeError):
        values = np.array(mhz, float, ndmin=1)
        if values.ndim == 1 and ((values >= 0) & (values <= HIGHEST_MHZ)).all():
            return values
    raise ScenarioError(f"mhz: must be numbers from 0 to {HIGHEST_MHZ}, such as 5,20")
