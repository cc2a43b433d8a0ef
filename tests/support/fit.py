"""Rooms in which long lamps are hard to fit, and a plain test of their fit."""

import itertools

import shapely

from tests.support.rooms import room, zone
from vlcgui.scenario.floor import footprint_of, outline_of
from vlcgui.scenario.lamps.shapes import lamp_footprint

LONG = {"size_m": (1.5, 0.3), "luminous_flux_lm": 3000}


def assert_all_fit(scenario):
    shapes = [lamp_footprint(scenario, ap).buffer(-0.004) for ap in scenario.aps]
    barred = [shapely.Polygon(each.outline_m) for each in scenario.zones if each.kind == "no_lamps"]
    barred += [footprint_of(each) for each in scenario.obstacles if each.height_m > 2.5]
    assert all(outline_of(scenario.room).contains(each) for each in shapes)
    assert not any(one.intersects(other) for one, other in itertools.product(shapes, barred))
    assert not any(one.intersects(other) for one, other in itertools.combinations(shapes, 2))


def sized_room(turn_deg=0, **fields):
    """An L with a pillar, a no-lamp zone and a locked lamp, all turned anticlockwise."""
    corners_m = [(0, 0), (6.6, 0), (6.6, 3), (3.6, 3), (3.6, 5.4), (0, 5.4)]
    turned = shapely.affinity.rotate(shapely.Polygon(corners_m), turn_deg, (0, 0))

    def moved(points_m):
        points = shapely.affinity.rotate(shapely.MultiPoint(points_m), turn_deg, (0, 0))
        return (shapely.get_coordinates(points) - turned.bounds[:2]).round(3).tolist()

    first, locked, pillar = (
        {"x_m": x_m, "y_m": y_m} for x_m, y_m in moved([(1, 1), (1.3, 4.2), (3, 1.5)])
    )
    outline_m = moved(corners_m)
    width_m, depth_m = map(max, zip(*outline_m, strict=True))
    skylight = {"kind": "no_lamps", "outline_m": moved(zone(5, 2, 1, 0.6)["outline_m"])}
    return room(
        [LONG | first, LONG | locked | {"id": "Mine", "locked": True, "azimuth_deg": turn_deg}],
        room={"width_m": width_m, "depth_m": depth_m, "outline_m": outline_m},
        obstacles=[pillar | {"width_m": 0.4, "depth_m": 0.4, "height_m": 3}],
        zones=[skylight],
        **fields,
    )


def two_corridors(width_m=1.2, **fields):
    """They meet at the origin, and run along x and along y."""
    corners_m = [(0, 0), (7.2, 0), (7.2, width_m), (width_m, width_m), (width_m, 7.2), (0, 7.2)]
    size = {"width_m": 7.2, "depth_m": 7.2, "outline_m": corners_m}
    return room([LONG | {"x_m": 3, "y_m": 0.6}], room=size, **fields)
