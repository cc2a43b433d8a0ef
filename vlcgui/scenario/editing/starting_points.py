"""Links, lamps and daylight to start from, each with its source or marked as typical."""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

from vlcgui._errors import ScenarioError
from vlcgui.scenario.link import Link
from vlcgui.scenario.model import Scenario, free_ids
from vlcgui.scenario.parts import LUMENS_PER_WATT, Ap

# Typical values of an infrared AP, which gives no visible light.
_INFRARED: dict[str, Any] = {"power_w": 1, "semi_angle_deg": 60, "luminous_flux_lm": 0}
_BESIDE_M = 0.3  # from a lamp to its infrared AP: twice the radius that a lamp is taken to have
# The link's fields that a starting point resets.
_HARDWARE = (
    "rate",
    "subbands",
    "modulation_depth",
    "led_bandwidth_mhz",
    "margin_db",
    "bandwidth_mhz",
)
_DAYLIGHT_SOURCE = (
    "On a bare photodiode of 1 cm². Moreira, Valadas and de "
    "Oliveira Duarte, Wireless Networks 3, 1997."
)


class StartingPoint(NamedTuple):
    """A menu's entry that changes a scenario, with the source of its values."""

    title: str
    source: str
    apply: Callable[[Scenario], Scenario]


def _with_link(scenario: Scenario, **fields: Any) -> Scenario:
    """Return the scenario with the default hardware and these fields. Precoding and CSI stay."""
    usual = Link().model_dump(include=set(_HARDWARE))
    return scenario.with_fields({f"link.{name}": value for name, value in (usual | fields).items()})


def _with_infrared(scenario: Scenario) -> Scenario:
    """Return the scenario with an infrared AP beside each lamp, which then sends no data.

    The lamps keep their light, and are locked so that Suggest moves only the access points.
    """
    if not scenario.aps:
        raise ScenarioError("Place the lamps first: each gets an infrared access point beside it.")
    lamps = [ap for ap in scenario.aps if ap.power_w and ap.luminous_flux_lm != 0]
    names = free_ids("IR", scenario.ap_ids)
    for_light = [_without_data(ap) if ap in lamps else ap for ap in scenario.aps]
    scenario = _with_link(scenario, model="practical")
    at_the_lamps = [
        Ap(id=name, x_m=ap.x_m, y_m=ap.y_m, z_m=ap.z_m, **_INFRARED)
        for ap, name in zip(lamps, names, strict=False)
    ]
    aside = [_moved_towards(ap, scenario.room.width_m / 2) for ap in at_the_lamps]
    try:
        return Scenario.from_dict(dict(scenario) | {"aps": (*aside, *for_light)})
    except ScenarioError:  # a wall is in the way
        return Scenario.from_dict(dict(scenario) | {"aps": (*at_the_lamps, *for_light)})


def _moved_towards(ap: Ap, x_m: float) -> Ap:
    by_m = _BESIDE_M if ap.x_m < x_m else -_BESIDE_M
    return ap.model_copy(update={"x_m": round(ap.x_m + by_m, 4)})


def _without_data(ap: Ap) -> Ap:
    """Return a lamp with the same luminous flux and no signal power, and locked."""
    flux_lm = ap.luminous_flux_lm
    if not ap.photometry and not flux_lm:
        flux_lm = LUMENS_PER_WATT * ap.power_w
    return ap.model_copy(update={"power_w": 0.0, "luminous_flux_lm": flux_lm, "locked": True})


def _with_daylight(ua_per_cm2: float, scenario: Scenario) -> Scenario:
    return scenario.with_fields({"receiver.ambient_ua": ua_per_cm2 * scenario.receiver.area_cm2})


LINKS = (
    StartingPoint(
        "The paper's ideal link",
        "A flat channel, a fixed noise and Shannon's rate. Li et al., Users First, 2016.",
        functools.partial(_with_link, model="paper"),
    ),
    StartingPoint(
        "A practical link with 20 MHz LEDs",
        "The LED bandwidth of the IEEE 802.11bb channel models. The other values are typical.",
        functools.partial(_with_link, model="practical"),
    ),
    StartingPoint(
        "White phosphor luminaires, 3 MHz",
        "Typical: the phosphor is slow. It holds for all APs.",
        functools.partial(_with_link, model="practical", led_bandwidth_mhz=3),
    ),
    StartingPoint(
        "Infrared APs beside lamps without data",
        "In the manner of IEEE 802.11bb: 20 MHz, and no light. 1 W and 60° are typical.",
        _with_infrared,
    ),
)
DAYLIGHT = tuple(
    StartingPoint(
        title, _DAYLIGHT_SOURCE if ua_per_cm2 else "", functools.partial(_with_daylight, ua_per_cm2)
    )
    for title, ua_per_cm2 in (
        ("No daylight", 0),
        ("Indirect sunlight, 740 µA/cm²", 740),
        ("Direct sunlight, 5100 µA/cm²", 5100),
    )
)
