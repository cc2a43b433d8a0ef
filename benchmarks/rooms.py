"""Rooms that several benchmarks use, as the plain data of a scenario file."""

import json

from benchmarks.measure import ROOT

SURFACES = {
    "wall_reflectance": 0.6,
    "floor_reflectance": 0.2,
    "ceiling_reflectance": 0.7,
    "bounces": 3,
}


def _pendants(places_m, power_w):
    example = json.loads((ROOT / "resources/examples/meeting-room.json").read_text("utf-8"))
    (luminaire,) = example["luminaires"]
    lamp = {"z_m": 2.7, "power_w": power_w, "photometry": luminaire["name"]}
    aps = [lamp | {"x_m": x_m, "y_m": y_m} for x_m, y_m in places_m]
    return {"version": 1, "luminaires": [luminaire], "aps": aps}


def classroom():
    """Nine lamps serve 24 pupils over the practical link."""
    places_m = [(1.2 + 3 * column, 1.1 + 3 * row) for row in range(3) for column in range(3)]
    return _pendants(places_m, 20) | {
        "room": SURFACES | {"width_m": 7.7, "depth_m": 7.6},
        "link": {"model": "practical"},
        "random_ues": 24,
        "zones": [{"outline_m": [[2.3, 0.1], [7.5, 0.1], [7.5, 7.5], [2.3, 7.5]]}],
        "requirements": {"throughput_mbps": 3.5},
    }


def furnished_classroom():
    """The classroom has twelve double desks with their seats, a teacher's desk and a cupboard."""
    desk = {"width_m": 0.55, "depth_m": 1.3, "height_m": 0.75, "reflectance": 0.5}
    places_m = [(2.6 + 1.3 * row, 1.4 + 2.4 * column) for row in range(4) for column in range(3)]
    cupboard = {"width_m": 1.2, "depth_m": 0.45, "height_m": 2, "reflectance": 0.3}
    return classroom() | {
        "room": SURFACES | {"width_m": 7.7, "depth_m": 7.6, "bounces": "all"},
        "obstacles": [
            *(desk | {"x_m": x_m, "y_m": y_m} for x_m, y_m in places_m),
            desk | {"x_m": 1.1, "y_m": 2},
            cupboard | {"x_m": 0.9, "y_m": 7.35},
        ],
        "seats": [
            {"x_m": x_m + 0.15, "y_m": y_m + aside_m, "azimuth_deg": 180}
            for x_m, y_m in places_m
            for aside_m in (-0.33, 0.33)
        ],
    }


def office(columns, rows):
    """Each bay of 2.5 × 3 m has a lamp, a desk and a UE."""
    places_m = [(2.5 * (x + 0.5), 3 * (y + 0.5)) for y in range(rows) for x in range(columns)]
    desk = {"width_m": 1.6, "depth_m": 0.8, "height_m": 0.75, "reflectance": 0.5}
    return _pendants(places_m, 10) | {
        "room": SURFACES | {"width_m": 2.5 * columns, "depth_m": 3 * rows},
        "obstacles": [desk | {"x_m": x_m, "y_m": y_m + 0.5} for x_m, y_m in places_m],
        "random_ues": len(places_m),
    }


def hall():
    """It has the 1,000 APs that a file may have."""
    aps = [{"x_m": 1 + 2 * x, "y_m": 1 + 2 * y} for y in range(25) for x in range(40)]
    return {"version": 1, "room": {"width_m": 80, "depth_m": 50}, "aps": aps, "random_ues": 100}


def room_to_plan(width_m, depth_m):
    lamp = {"x_m": 1, "y_m": 1, "z_m": 2.8, "power_w": 10, "luminous_flux_lm": 3500}
    return {
        "version": 1,
        "room": SURFACES | {"width_m": width_m, "depth_m": depth_m},
        "aps": [lamp],
        "random_ues": round(0.06 * width_m * depth_m),
        "requirements": {"throughput_mbps": 10},
    }


def bright_room():
    """Four lamps light an empty room of 6 × 4 m, whose surfaces are light."""
    reference = json.loads((ROOT / "tests/reference/lighting/bright.json").read_text("utf-8"))
    return reference["scenario"]


def partitioned_office():
    """Six lamps light four desks, two partitions, a cabinet and a column."""
    lamp = {"z_m": 2.8, "semi_angle_deg": 60, "luminous_flux_lm": 3400}
    desk = {"width_m": 1.6, "depth_m": 0.8, "height_m": 0.75, "reflectance": 0.4}
    screen = {"width_m": 0.06, "depth_m": 2, "height_m": 1.6, "reflectance": 0.5}
    cabinet = {"width_m": 1.2, "depth_m": 0.45, "height_m": 2, "reflectance": 0.3}
    column = {"kind": "cylinder", "radius_m": 0.15, "height_m": 2.8, "reflectance": 0.6}
    return {
        "version": 1,
        "room": SURFACES | {"width_m": 8, "depth_m": 5, "height_m": 2.8, "bounces": "all"},
        "receiver": {"height_m": 0.8},
        "aps": [lamp | {"x_m": x_m, "y_m": y_m} for x_m in (1.4, 4, 6.6) for y_m in (1.3, 3.7)],
        "obstacles": [
            *(desk | {"x_m": x_m, "y_m": y_m} for x_m in (1.7, 6.3) for y_m in (0.9, 1.8)),
            *(screen | {"x_m": x_m, "y_m": 1.2} for x_m in (2.6, 5.4)),
            cabinet | {"x_m": 1.5, "y_m": 4.4, "rotation_deg": 20},
            column | {"x_m": 5.1, "y_m": 3.4},
        ],
    }
