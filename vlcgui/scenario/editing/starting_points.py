"""Links, lamps and daylight to start from, each with its source or marked as typical."""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

from vlcgui._errors import ScenarioError
from vlcgui.scenario.link import Link
from vlcgui.scenario.model import Scenario, free_ids
from vlcgui.scenario.parts import LUMENS_PER_WATT, Ap

_INFRARED: dict[str, Any] = {"power_w": 1, "semi_angle_deg": 60, "luminous_flux_lm": 0}
_BESIDE_M = 0.3
_HARDWARE = (
    "rate",
    "subbands",
    "modulation_depth",
    "led_bandwidth_mhz",
    "margin_db",
    "bandwidth_mhz",
)
_DAYLIGHT = (
    "On a bare photodiode of 1 cm². Moreira, Valadas and de "
    "Oliveira Duarte, Wireless Networks 3, 1997."
)


class StartingPoint(NamedTuple):
    title: str
    source: str
    apply: Callable[[Scenario], Scenario]


def _with_link(scenario: Scenario, **fields: Any) -> Scenario:
    """Precoding, and what the APs know, stay as they are."""
    usual = Link().model_dump(include=set(_HARDWARE))
    return scenario.with_fields({f"link.{name}": value for name, value in (usual | fields).items()})


def _with_infrared(scenario: Scenario) -> Scenario:
    """The lamps keep their light, and are locked so that Suggest moves only the access points."""
    lamps = [ap for ap in scenario.aps if ap.power_w and ap.luminous_flux_lm != 0]
    if not scenario.aps:
        raise ScenarioError("Place the lamps first: each gets an infrared access point beside it.")
    middle_m = scenario.room.width_m / 2
    names = free_ids("IR", scenario.ap_ids)
    dark = [_without_data(ap) if ap in lamps else ap for ap in scenario.aps]
    scenario = _with_link(scenario, model="practical")
    infrared = [
        Ap(id=name, x_m=ap.x_m, y_m=ap.y_m, z_m=ap.z_m, **_INFRARED)
        for ap, name in zip(lamps, names, strict=False)
    ]
    aside = [
        ap.model_copy(
            update={"x_m": round(ap.x_m + _BESIDE_M * (1 if ap.x_m < middle_m else -1), 4)}
        )
        for ap in infrared
    ]
    try:
        return Scenario.from_dict(dict(scenario) | {"aps": (*aside, *dark)})
    except ScenarioError:  # a wall is in the way
        return Scenario.from_dict(dict(scenario) | {"aps": (*infrared, *dark)})


def _without_data(ap: Ap) -> Ap:
    flux_lm = (
        ap.luminous_flux_lm
        if ap.photometry
        else ap.luminous_flux_lm or LUMENS_PER_WATT * ap.power_w
    )
    return ap.model_copy(update={"power_w": 0.0, "luminous_flux_lm": flux_lm, "locked": True})


def _with_daylight(ambient_ua: float, scenario: Scenario) -> Scenario:
    return scenario.with_fields({"receiver.ambient_ua": ambient_ua * scenario.receiver.area_cm2})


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
        title, _DAYLIGHT if ambient_ua else "", functools.partial(_with_daylight, ambient_ua)
    )
    for title, ambient_ua in (
        ("No daylight", 0),
        ("Indirect sunlight, 740 µA/cm²", 740),
        ("Direct sunlight, 5100 µA/cm²", 5100),
    )
)
