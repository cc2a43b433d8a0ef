"""Rays through the bounding volume hierarchy, against a trial of every rectangle."""

import math

import numba
import numpy as np
import pytest

from vlcgui.optics.interior import interior_of
from vlcgui.optics.real_room.rays import aim, cast, packets_for
from vlcgui.scenario.furnishing import Obstacle
from vlcgui.scenario.parts import Room


@numba.njit
def cast_from(interior, start_m, steps, rays):
    for n in range(len(steps)):
        aim(rays, n, start_m, (steps[n, 0], steps[n, 1], steps[n, 2]), math.inf)
    cast(interior, rays, len(steps))


def reach_to_each(surfaces, start_m, step):
    """Return the t at which a ray meets the front of each rectangle, or infinity."""
    frames = np.stack([surfaces["u"], surfaces["v"], np.tile(-step, (len(surfaces), 1))], axis=2)
    u_m, v_m, t = np.linalg.solve(frames, (start_m - surfaces["corner_m"])[..., None])[..., 0].T
    is_on_it = (u_m > 0) & (u_m < surfaces["u_length_m"])
    is_on_it &= (v_m > 0) & (v_m < surfaces["v_length_m"])
    return np.where(is_on_it & (t > 0) & (surfaces["normal"] @ step < 0), t, np.inf)


@pytest.mark.parametrize("box_count", [0, 1, 5, 150])
def test_a_ray_ends_on_the_nearest_surface(box_count):
    rng = np.random.default_rng(box_count)
    room = Room(width_m=20, depth_m=12, outline_m=((0, 0), (20, 0), (20, 5), (9, 7), (0, 12)))
    boxes = tuple(
        Obstacle(
            id=f"Box {n}",
            x_m=rng.uniform(4, 20),
            y_m=rng.uniform(0, 7),
            height_m=rng.choice([0.7, 1.8, 3]),
            rotation_deg=rng.uniform(0, 90),
        )
        for n in range(box_count)
    )
    interior = interior_of(room, boxes)
    start_m = (2.0, 3.0, 2.2)
    steps = rng.normal(size=(501, 3)) * (3, 1, 0.3)
    rays = packets_for(len(steps))
    cast_from(interior, start_m, steps, rays)
    reaches = np.array([reach_to_each(interior.surfaces, start_m, step) for step in steps])
    assert np.array_equal(rays["surface"].ravel()[: len(steps)], reaches.argmin(axis=1))
    np.testing.assert_allclose(rays["reach"].ravel()[: len(steps)], reaches.min(axis=1), rtol=1e-9)
