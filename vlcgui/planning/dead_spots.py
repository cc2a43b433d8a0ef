"""The causes of dead spots, which are the cells of a map that get less than the requirement."""

import numpy as np
import shapely

from vlcgui._arrays import Floats, Ints
from vlcgui._wording import counted, rounded_down
from vlcgui.network.channel import probe_channel
from vlcgui.network.reception.links import link_model
from vlcgui.planning.throughput.grid import cells_at
from vlcgui.planning.throughput.result import ThroughputMap
from vlcgui.planning.throughput.spots import lamps_in_view
from vlcgui.planning.throughput.standing import may_use_a_radio, radio_links_at, uses_the_light
from vlcgui.scenario.floor import footprint_of
from vlcgui.scenario.layouts import Point
from vlcgui.scenario.link import traits_of
from vlcgui.scenario.model import Scenario

CAUSES = {  # each cause's key, and the words for it in a sentence
    "no_lamp": "no lamp in view",
    "shadow": "a shadow",
    "weak_signal": "a signal that is weak beside the noise",
    "interference": "interference",
    "crowding": "too many devices on one lamp",
    "overheads": "the overheads of the protocol and the soundings",
    "weak_radio": "WiFi that is too slow there",
    "busy_radio": "too many devices on one WiFi radio",
}
_AMPLE_SNR = 10**3.4  # 34 dB, which is 5 dB above what the fastest MCS needs
_LESS_INTERFERENCE = "A nearer lamp, a narrower field of view or another scheme may help."


def causes_at(floor_map: ThroughputMap, cells: Ints) -> list[str | None]:
    """Return the key of the main cause for each of those cells, or None where it is not dead.

    Where only WiFi serves and would do for a lone UE, it is busy. Otherwise the cause is the first
    that holds of: lamps that send nothing, a shadow, no lamp in view, the overheads, a weak signal,
    interference, and crowding. Of a lone UE's rate, interference takes one share and waiting for
    others another, and the larger loss decides between those two.
    """
    scenario = floor_map.scenario
    causes = np.full(len(cells), None, object)
    wanted_mbps = scenario.requirements.throughput_mbps
    is_dead = floor_map.throughput_mbps.ravel()[cells] < wanted_mbps
    dead = cells[is_dead]
    link = link_model(scenario)
    points_m = floor_map.points_m[dead]
    sees_no_lamp = ~lamps_in_view(scenario, points_m).any(axis=1)
    would_see_one = lamps_in_view(_unfurnished(scenario), points_m).any(axis=1)
    direct = probe_channel(scenario, points_m, np.zeros((len(dead), len(scenario.aps))))
    snr = (direct.los_a**2).sum(axis=1) / link.noise_a2()
    sinr = 10 ** (floor_map.served_sinr_db.ravel()[dead] / 10)
    alone_mbps = link.rate_mbps(snr)
    served_mbps = link.rate_mbps(sinr)
    is_jammed = served_mbps < floor_map.served_share.ravel()[dead] * alone_mbps
    radio_mbps = _radio_mbps(scenario, points_m)
    unblocked_mbps = alone_mbps * (1 - scenario.link.blocking_probability)
    is_weak = unblocked_mbps + radio_mbps < wanted_mbps
    is_weak_when_cut = floor_map.data_share * unblocked_mbps + radio_mbps < wanted_mbps
    is_for_the_overheads = is_weak_when_cut & ~is_weak
    is_dark = np.full(len(dead), not uses_the_light(scenario))
    if traits_of(scenario.link).has_shot_noise:
        # Of the dB that a spot lacks, noise may take more than interference does.
        is_weak |= is_jammed & (_AMPLE_SNR * sinr > snr**2)
    tests = {
        "busy_radio": (is_dark | sees_no_lamp) & (radio_mbps >= wanted_mbps),
        "weak_radio": is_dark,
        "shadow": sees_no_lamp & would_see_one,
        "no_lamp": sees_no_lamp,
        "overheads": is_for_the_overheads,
        "weak_signal": is_weak,
        "interference": is_jammed,
    }
    causes[is_dead] = np.select(list(tests.values()), list(tests), "crowding").tolist()
    return causes.tolist()


def _radio_mbps(scenario: Scenario, points_m: Floats) -> Floats:
    """Return what WiFi gives a lone UE at the points [point, 2], where the steering lets it."""
    rates_mbps = radio_links_at(scenario, points_m).rate_mbps
    if not rates_mbps.any():
        return rates_mbps
    return rates_mbps * may_use_a_radio(scenario, lamps_in_view(scenario, points_m).sum(axis=1) > 0)


def why_dead(floor_map: ThroughputMap, point_m: Point, if_judged: bool = False) -> str:
    """Return a sentence on the cell at that point, or nothing if it is not dead.

    `if_judged` is for a map that has been worked out in the judged area only.
    """
    scenario = floor_map.scenario
    shape = floor_map.throughput_mbps.shape
    cell = np.ravel_multi_index(cells_at(scenario.room, shape, np.array([point_m])), shape)
    if if_judged and cell[0] not in floor_map.judged_cells():
        return ""
    (cause,) = causes_at(floor_map, cell)
    centre_m = floor_map.points_m[cell]
    share = floor_map.served_share.ravel()[cell[0]]
    sinr_db = floor_map.served_sinr_db.ravel()[cell[0]]
    lamps = counted(int(lamps_in_view(scenario, centre_m).sum()), "lamp")
    is_sunny = bool(scenario.receiver.ambient_ua and traits_of(scenario.link).has_shot_noise)
    daylight = ", daylight's included" if is_sunny else ""
    radio_mbps = _radio_mbps(scenario, centre_m)[0]
    by_radio = f"WiFi gives a lone user {rounded_down(radio_mbps, 0)} Mbit/s here"
    too_little = f"\n{by_radio}, which is too little." if scenario.radios else ""
    match cause:
        case "busy_radio":
            return f"{by_radio}, but too many share the radio.\nNo lamp serves this place."
        case "weak_radio":
            return f"The steering lets no lamp send.{too_little}"
        case "overheads":
            return (
                f"The light would do, but the protocol and the soundings take "
                f"{1 - floor_map.data_share:.0%} of its rate."
            )
        case "no_lamp" if not all(ap.power_w for ap in scenario.aps):
            return (
                "No lamp that carries data is in view. A lamp with a power of 0 only gives light."
                + too_little
            )
        case "no_lamp":
            return f"No lamp is in view: all are too far to the side.{too_little}"
        case "shadow":
            return (
                f"In the shadow of {_what_shades(scenario, centre_m)}. "
                f"It needs a lamp on this side.{too_little}"
            )
        case "weak_signal":
            return (
                f"The signal is too weak beside the noise{daylight}.\nMore "
                "power or a nearer lamp may help."
            )
        case "interference":
            lines = [
                f"Interference from other lamps leaves an SINR of {sinr_db:.0f} dB.",
                _LESS_INTERFERENCE,
            ]
            if is_sunny:
                lines.append(
                    "Keeping devices apart costs signal, so daylight's noise makes it worse."
                )
            return "\n".join(lines)
        case "crowding":
            return (
                f"Too many devices share {lamps}: this one gets {share:.0%} of "
                "the time.\nAnother lamp nearby may help."
            )
    return ""


def _unfurnished(scenario: Scenario) -> Scenario:
    """Return the scenario with nothing that casts a shadow: a rectangle without obstacles."""
    room = scenario.room.model_copy(update={"outline_m": None, "wall_reflectances": None})
    return scenario.model_copy(update={"room": room, "obstacles": ()})


def _what_shades(scenario: Scenario, points_m: Floats) -> str:
    """Return the id of the nearest obstacle that hides a lamp from the one point, or "a wall"."""
    here = shapely.Point(points_m[0])
    height_m = scenario.receiver.height_m
    footprints = [footprint_of(each) for each in scenario.obstacles]
    tops_m = np.array([each.height_m for each in scenario.obstacles])
    in_the_way: dict[str, float] = {}
    for number in np.flatnonzero(lamps_in_view(_unfurnished(scenario), points_m)):
        lamp = scenario.aps[number]
        path = shapely.LineString([here, (lamp.x_m, lamp.y_m)])
        away_m = shapely.distance(here, shapely.intersection(path, np.array(footprints, object)))
        ray_m = height_m + (lamp.z_m - height_m) * away_m / max(path.length, 1e-9)
        in_the_way |= {scenario.obstacles[n].id: away_m[n] for n in np.flatnonzero(ray_m < tops_m)}
    return min(in_the_way, key=in_the_way.__getitem__, default="a wall")
