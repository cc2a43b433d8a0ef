"""Values worth sweeping, for each field."""

import operator
from collections.abc import Sequence
from typing import Any, get_args

from vlcgui._errors import ScenarioError
from vlcgui.scenario.editing.swept_lamps import with_swept
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.overrides import field_at

_SHARES = (0, 0.2, 0.4, 0.6, 0.8)
_ANGLES_DEG = (0, 15, 30, 45)
_BY_NAME: dict[str, Sequence[Any]] = {
    "wall_reflectance": _SHARES,
    "floor_reflectance": _SHARES[:4],
    "ceiling_reflectance": _SHARES,
    "blocking_probability": (0, 0.25, 0.5, 0.75),
    "modulation_depth": (0.1, 0.2, 0.25, 0.3, 0.4, 0.5),
    "led_bandwidth_mhz": (3, 10, 20, 50),
    "ambient_ua": (0, 740, 5100),
    "csi_error_db": (-50, -40, -30, -20),
    "csi_age_slots": (0, 2, 5, 10, 20),
    "margin_db": (0, 3, 6),
    "bounces": (0, 1, 2, 3),
    "seed": (1, 2, 3, 4),
    "tilt_deg": _ANGLES_DEG,
    "azimuth_deg": (0, 90, 180, 270),
    "semi_angle_deg": (30, 45, 60, 70),
    "speed_m_per_s": (0, 0.5, 1, 2),
    "refractive_index": (1, 1.25, 1.5, 1.75),
    "pitch_m": (1.8, 2.4, 3, 3.6),
    "luminous_flux_lm": (2000, 4000, 6000),
}
_STEPS = {"half_fov_deg": 2.5, "height_m": 0.25, "z_m": 0.25}  # around the present value


def proposed_values(path: str, scenario: Scenario) -> str:
    """A usual range, or one around the scenario's own value; and only what it allows."""
    return ", ".join(
        f"{value:.4g}" if isinstance(value, float) else str(value)
        for value in dict.fromkeys(_candidates(path, scenario))
        if _is_allowed(path, value, scenario)
    )


def _candidates(path: str, scenario: Scenario) -> Sequence[Any]:
    name = path.rpartition(".")[2]
    field = field_at(Scenario, path)
    if field and (words := [each for each in get_args(field.annotation) if isinstance(each, str)]):
        return words
    if name in _BY_NAME:
        return _BY_NAME[name]
    if path == "lamps.count":
        now: Any = max(4, len(scenario.aps))
    elif path.startswith("aps"):
        now = getattr(scenario.aps[0], name) if scenario.aps else field and field.default
    else:
        now = operator.attrgetter(path)(scenario)
    if name in _STEPS:
        return [now + n * _STEPS[name] for n in (-2, -1, 0, 1)]
    factors: Sequence[float] = (0.1, 1, 10, 100) if name.startswith("noise") else (0.5, 1, 1.5, 2)
    factors = (1, 1.25, 1.5, 2) if path.startswith("room") else factors
    return [type(now)((now or 10) * factor) for factor in factors] if now is not None else ()


def _is_allowed(path: str, value: Any, scenario: Scenario) -> bool:
    try:
        return path.startswith("lamps.") or bool(with_swept(scenario, {path: value}))
    except ScenarioError:
        return False
