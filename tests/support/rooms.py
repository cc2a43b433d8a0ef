"""Scenarios and slots for tests."""

import numpy as np

from vlcgui import Scenario
from vlcgui.network.channel import Channel
from vlcgui.network.site import Site
from vlcgui.scenario import layouts
from vlcgui.scenario.parts import Room
from vlcgui.schemes.protocol import Situation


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


def situation(scenario, average_mbps=None, story=None):
    points = np.array([(ue.x_m, ue.y_m) for ue in scenario.ues]).reshape(-1, 2)
    average = np.ones(len(points)) if average_mbps is None else np.array(average_mbps, float)
    return Situation(Site(scenario), Channel.at(scenario, points), average, story=story)


def situation_with_weights(weights, story=None):
    """A slot whose priorities [UE, AP] are exactly these, with a generic channel on the links."""
    weights = np.array(weights, float)
    ue_count, ap_count = weights.shape
    scenario = room([(1, 1)] * ap_count, [(1, 1)] * ue_count)
    gain = (weights > 0) * np.random.default_rng(0).uniform(1e-6, 2e-5, weights.shape)
    ones = np.ones_like(gain)
    channel = Channel.from_gains(scenario, np.ones((ue_count, 2)), ones, gain, 0 * gain)
    now = Situation(Site(scenario), channel, np.ones(ue_count), story=story)
    now.priority = weights
    return now
