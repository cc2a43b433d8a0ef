"""The values that are proposed for a sweep of each field."""

import operator
from collections.abc import Sequence
from typing import Any, get_args

from vlcgui._errors import ScenarioError
from vlcgui.scenario.editing.swept_lamps import with_swept
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.overrides import field_at
from vlcgui.scenario.parts import Traffic
from vlcgui.scenario.traffic import deadline_ms

_SHARES = (0, 0.2, 0.4, 0.6, 0.8)  # reflectances, from black to white paint
_ANGLES_DEG = (0, 15, 30, 45)  # tilts, from upright to about that of a hand-held device
# These fields have a usual range, whatever the scenario's own value is.
_BY_NAME: dict[str, Sequence[Any]] = {
    "wall_reflectance": _SHARES,
    "floor_reflectance": _SHARES[:4],
    "ceiling_reflectance": _SHARES,
    "blocking_probability": (0, 0.25, 0.5, 0.75),
    "modulation_depth": (0.1, 0.2, 0.25, 0.3, 0.4, 0.5),
    "led_bandwidth_mhz": (3, 10, 20, 50),
    "ambient_ua": (0, 740, 5100),  # darkness, and the two kinds of daylight of docs/link.md
    "csi_error_db": (-50, -40, -30, -20),
    "csi_age_slots": (0, 2, 5, 10, 20),
    "margin_db": (0, 3, 6),
    "bounces": (0, 1, 2, 3, "all"),
    "maintenance_factor": (0.6, 0.7, 0.8, 0.9, 1),
    "dimming": (0.01, 0.03, 0.1, 0.3, 1),  # the eye judges by ratios
    "seed": (1, 2, 3, 4),
    "tilt_deg": _ANGLES_DEG,
    "azimuth_deg": (0, 90, 180, 270),
    "semi_angle_deg": (30, 45, 60, 70),
    "speed_m_per_s": (0, 0.5, 1, 2),
    "refractive_index": (1, 1.25, 1.5, 1.75),
    "pitch_m": (1.8, 2.4, 3, 3.6),
    "luminous_flux_lm": (2000, 4000, 6000),
    "rate_mbps": (2, 5, 10, 25, 50),  # from a call to a headset's picture
    "frames_per_s": (30, 60, 90, 120),
    "size_spread": (0, 0.1, 0.2, 0.3),
    "file_mb": (0.1, 0.5, 2),
    "pause_s": (0, 5, 10, 30),
    "tilt_coherence_ms": (50, 134, 373, 1000),  # around those measured walking and sitting
    "mac_efficiency": (0.55, 0.7, 0.85, 1),
    "sounding_ms": (5, 10, 20, 50, 100),
    "sounding_cost_ms": (0, 0.5, 1, 2),
    "handover_margin_db": (0, 1, 3, 6),
    "handover_trigger_ms": (0, 40, 160, 320),
    "handover_gap_ms": (0, 50, 100, 200, 400),
    "radio_gap_ms": (0, 100, 250, 500),
    "width_mhz": (20, 40, 80, 160),
    "streams": (1, 2, 4),
    "airtime": (0.2, 0.4, 0.6, 0.8),
    "power_dbm": (5, 10, 15, 20),
}
_STEPS = {"half_fov_deg": 2.5, "height_m": 0.25, "z_m": 0.25}  # around the present value
# Any other field's present value is multiplied by some factors.
_FACTORS = (0.5, 1, 1.5, 2)
_NOISE_FACTORS = (0.1, 1, 10, 100)  # noise matters by decades
_ROOM_FACTORS = (1, 1.25, 1.5, 2)  # a smaller room might not hold its devices
_DEADLINE_FACTORS = (0.2, 0.5, 1, 2)  # a tighter deadline is the more telling
_INSTEAD_OF_ZERO = 10  # since every multiple of 0 is the same
_FEWEST_LAMPS = 4  # likewise, for the count of lamps


def proposed_values(path: str, scenario: Scenario) -> str:
    """Return the values to propose for a field, as text such as "0, 0.5, 1".

    They are a usual range, or one around the scenario's own value, less those that it refuses.
    """
    return ", ".join(
        f"{value:.4g}" if isinstance(value, float) else str(value)
        for value in dict.fromkeys(_candidates(path, scenario))
        if _is_allowed(path, value, scenario)
    )


def _candidates(path: str, scenario: Scenario) -> Sequence[Any]:
    """Return a field's choices if it takes words, or else its usual or its nearby numbers."""
    name = path.rpartition(".")[2]
    field = field_at(Scenario, path)
    if field and (words := [each for each in get_args(field.annotation) if isinstance(each, str)]):
        return words
    if name in _BY_NAME:
        return _BY_NAME[name]
    if name == "deadline_ms":
        now_ms = deadline_ms(scenario.traffic) or deadline_ms(Traffic(kind="stream", rate_mbps=1))
        return [now_ms * factor for factor in _DEADLINE_FACTORS]
    now = _present_value(path, scenario)
    if name in _STEPS:
        return [now + n * _STEPS[name] for n in (-2, -1, 0, 1)]
    if now is None:
        return ()
    factors: Sequence[float] = _FACTORS
    if path.startswith("room"):
        factors = _ROOM_FACTORS
    elif name.startswith("noise"):
        factors = _NOISE_FACTORS
    return [type(now)((now or _INSTEAD_OF_ZERO) * factor) for factor in factors]


def _present_value(path: str, scenario: Scenario) -> Any:
    """Return a field's value in the scenario. For a field of the APs, it is the first AP's."""
    if path == "lamps.count":
        return max(_FEWEST_LAMPS, len(scenario.aps))
    if not path.startswith("aps"):
        return operator.attrgetter(path)(scenario)
    if scenario.aps:
        return getattr(scenario.aps[0], path.rpartition(".")[2])
    field = field_at(Scenario, path)
    return field.default if field else None


def _is_allowed(path: str, value: Any, scenario: Scenario) -> bool:
    if path == "traffic.kind":  # a kind needs a rate, which the sweep's other field may give
        return True
    try:
        return path.startswith("lamps.") or bool(with_swept(scenario, {path: value}))
    except ScenarioError:
        return False
