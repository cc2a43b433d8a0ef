"""Scenarios and slots for tests."""

import numpy as np
import shapely

from vlcgui import Scenario
from vlcgui.network.channel import channel_of_gains, probe_channel
from vlcgui.network.site import Site
from vlcgui.scenario import layouts
from vlcgui.scenario.floor import footprint_of
from vlcgui.scenario.furnishing import Obstacle
from vlcgui.scenario.parts import Room
from vlcgui.schemes.observation import Observation
from vlcgui.simulation.environment import environment_of
from vlcgui.simulation.episode import run_slots


def room(aps=(), ues=(), **fields):
    """One slot in a room with dark walls and still UEs. Fields are given as link__idle_aps=…"""

    def devices(points):
        return [p if isinstance(p, dict) else {"x_m": p[0], "y_m": p[1]} for p in points]

    base = Scenario.from_dict({"version": 1, "aps": []})
    quiet = {
        "room.wall_reflectance": 0,
        "mobility.speed_m_per_s": 0,
        "run.snapshots": 1,
        "run.slots": 1,
    }
    given = {name.replace("__", "."): value for name, value in fields.items()}
    return base.with_fields(quiet | {"aps": devices(aps), "ues": devices(ues)} | given)


def dense_room(side, ue_count, ues=(), **fields):
    """side × side lamps of 1 W in the paper's room."""
    lamps = [{"x_m": x, "y_m": y, "power_w": 1} for x, y in layouts.grid(Room(), side, side)]
    return room(lamps, ues, random_ues=ue_count, **{"room__wall_reflectance": 0.8} | fields)


def random_room(seed, most_aps=9, most_ues=12, **fields):
    """Unequal lamps at random, with reflections and a random choice of the link settings."""
    rng = np.random.default_rng(seed)
    width, depth = rng.uniform(4, 11, 2)

    def spot():
        return {"x_m": rng.uniform(0.1, width - 0.1), "y_m": rng.uniform(0.1, depth - 0.1)}

    aps = [
        spot()
        | {
            "z_m": rng.uniform(2, 3),
            "power_w": rng.uniform(5, 40),
            "semi_angle_deg": rng.uniform(30, 75),
        }
        for _ in range(rng.integers(1, most_aps + 1))
    ]
    settings = {
        "room__width_m": width,
        "room__depth_m": depth,
        "room__wall_reflectance": rng.choice([0, 0.4, 0.8]),
        "receiver__half_fov_deg": rng.uniform(40, 70),
        "link__interference": str(rng.choice(["worst_case", "exact"])),
        "link__idle_aps": str(rng.choice(["transmit", "silent"])),
        "link__blocking_probability": rng.choice([0, 0.3]),
        "run__slots": 6,
    }
    return room(aps, [spot() for _ in range(rng.integers(1, most_ues + 1))], **settings | fields)


def observation(scenario, average_mbps=None, story=None):
    """The first slot of the listed UEs, as a batch of one."""
    points = np.array([(ue.x_m, ue.y_m) for ue in scenario.ues]).reshape(-1, 2)
    average = np.ones(len(points)) if average_mbps is None else np.array(average_mbps, float)
    channel = probe_channel(scenario, points)[None]
    return Observation(Site(scenario), channel, average[None], np.array([0]), story=story)


def observation_with_weights(weights, story=None):
    """A slot whose priorities [UE, AP] are exactly these, with a generic channel on the links."""
    weights = np.array(weights, float)
    ue_count, ap_count = weights.shape
    scenario = room([(1, 1)] * ap_count, [(1, 1)] * ue_count)
    gain = (weights > 0) * np.random.default_rng(0).uniform(1e-6, 2e-5, weights.shape)
    ones = np.ones_like(gain)
    channel = channel_of_gains(scenario, np.ones((ue_count, 2)), ones, gain, 0 * gain)[None]
    now = Observation(Site(scenario), channel, np.ones((1, ue_count)), np.array([0]), story=story)
    now.priority = weights[None].copy()
    return now


def records_of(site, schemes, snapshot=0):
    """For each slot of one snapshot, one record a scheme, without the axis of snapshots."""
    for records in run_slots(environment_of(site, [snapshot]), [s.scheduler() for s in schemes]):
        yield [record[0] for record in records]


def furnished_room(seed, size_m=(4, 12), semi_angles=(30, 60, 70), ue_count=4, **fields):
    """At random: an outline, walls of their own colours, furniture, and tilts at both ends."""
    rng = np.random.default_rng(seed)
    width, depth, height = *rng.uniform(*size_m, 2), rng.uniform(2.6, 4)
    shapes = (
        [(0, 0), (1, 0), (1, 1), (0, 1)],
        [(0, 0), (1, 0), (1, 0.4), (0.4, 0.4), (0.4, 1), (0, 1)],
        [(0.1, 0), (0, 0.9), (0.5, 0.6), (0.9, 1), (1, 0.2)],
    )
    outline = np.array(shapes[seed % 3]) * (width, depth)
    free, centre = (
        shapely.Polygon(outline).buffer(-0.06),
        outline.mean(axis=0) * rng.uniform(0.2, 1),
    )

    def spot():
        """In a large room they stay close enough together to matter to each other."""
        while not shapely.contains_xy(free, *(at := centre + rng.uniform(-6, 6, 2))):
            pass
        return {"x_m": at[0], "y_m": at[1]}

    def tilt(most_deg):
        return {
            "tilt_deg": rng.choice([0, rng.uniform(0, most_deg)]),
            "azimuth_deg": rng.uniform(0, 360),
        }

    centre = np.array(shapely.shortest_line(free, shapely.Point(centre)).coords[0])
    sizes = [{"width_m": 3, "depth_m": 0.1, "height_m": top} for top in (1.8, height)]
    sizes += [{"width_m": 1.6, "depth_m": 0.8, "height_m": 0.75}, {"kind": "person"}]
    obstacles = [
        spot()
        | size
        | {"rotation_deg": rng.uniform(0, 180), "reflectance": rng.choice([0, 0.5, 0.8])}
        for size in sizes
    ]
    for each in obstacles:
        if each.get("height_m") != 0.75:
            free -= footprint_of(Obstacle(id="O", **each)).buffer(0.06)
    aps = [
        spot()
        | tilt(180)
        | {"z_m": rng.uniform(2, height), "semi_angle_deg": rng.choice(semi_angles)}
        for _ in range(3)
    ]
    shape = {"width_m": width, "depth_m": depth, "height_m": height, "outline_m": outline.tolist()}
    colours = {
        "floor_reflectance": 0.3,
        "ceiling_reflectance": 0.7,
        "wall_reflectances": rng.uniform(0.1, 0.9, len(outline)).tolist(),
    }
    settings = {
        "room": shape | colours,
        "obstacles": obstacles,
        "receiver__half_fov_deg": rng.choice([20, 45, 60, 90]),
    }
    return room(aps, [spot() | tilt(90) for _ in range(ue_count)], **settings | fields)


def zone(x_m, y_m, width_m, depth_m, **fields):
    corners = [(0, 0), (1, 0), (1, 1), (0, 1)]
    return {"outline_m": [(x_m + width_m * x, y_m + depth_m * y) for x, y in corners], **fields}


def turned_room(width_m, depth_m, turn_deg, aps=()):
    """A rectangle that is turned anticlockwise."""
    turned = shapely.affinity.rotate(shapely.box(0, 0, width_m, depth_m), turn_deg)
    corners_m = (shapely.get_coordinates(turned)[:-1] - turned.bounds[:2]).round(3)
    width_m, depth_m = corners_m.max(axis=0).tolist()
    return room(aps, room={"width_m": width_m, "depth_m": depth_m, "outline_m": corners_m.tolist()})


def room_in_use(**fields):
    """U1 walks below three lamps, past a cupboard and into the dark, where only WiFi reaches.

    U2 sits by a lamp and always wants more. The snapshot lasts 2.402 s.
    """
    settings = {
        "traffic": {"kind": "stream", "rate_mbps": 8},
        "radios": [{"x_m": 1, "y_m": 1}],
        "obstacles": [
            {"kind": "box", "x_m": 5, "y_m": 2.5, "width_m": 0.6, "depth_m": 0.2, "height_m": 2.2}
        ],
        "room__bounces": 0,
        "link": {
            "steering": "fallback",
            "mac_efficiency": 0.8,
            "sounding_ms": 10,
            "sounding_cost_ms": 1,
            "handover_trigger_ms": 10,
            "handover_gap_ms": 80,
            "radio_gap_ms": 100,
        },
        "run__slots": 1201,
        "run__slot_ms": 2,
    }
    ues = [{"x_m": 2, "y_m": 3, "path": [[2.4, 14, 3]]}, {"x_m": 2, "y_m": 1, "traffic": {}}]
    return room([(2, 2), (5, 2), (8, 2)], **{"ues": ues} | settings | fields)
