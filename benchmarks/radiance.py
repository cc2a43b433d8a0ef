"""The illuminance in a furnished room beside Radiance's, for both error and time.

It needs `pip install pyradiance`, which is the extra `bench`. Nothing else uses it.
"""

import importlib.util
import math
import os
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
import shapely

import vlcgui
from benchmarks import rooms
from benchmarks.measure import report
from vlcgui._cores import blas_on_one_thread
from vlcgui.optics.illuminance import direct_lx
from vlcgui.scenario.floor import footprint_of, free_floor

PANEL_M = 0.6
# The reference makes each panel of specks on a Fibonacci lattice. Radiance's own division of a
# source is too coarse at a shadow's edge, and whole panels would blacken the ceiling behind them.
SPECK_M = 0.002
FOR_DIRECT_LIGHT = (610, 987)  # the lattice's step and its count
FOR_REFLECTED_LIGHT = (8, 13)  # each of these specks gets a run of its own
RAYS_A_RUN = 160  # from each point
STEP_M = 0.5
BELOW_THE_CEILING_M = 1e-3  # so that no source lies in the ceiling's plane
# Pure path tracing: no cache of ambient values (-aa 0), and Russian roulette (a negative -lr) in
# place of a limit on the bounces.
PATHS = "-aa 0 -ab 100 -lr -100 -as 0"
EXACT_SOURCES = "-ds 0 -dt 0 -dj 0"
SOFT_SOURCES = "-ds 0.2 -dt 0 -dj 0.9"


def radiance():
    spec = importlib.util.find_spec("pyradiance")
    if spec is None:
        report("skipped", "install pyradiance first")
        return
    programs = Path(spec.origin).parent / "bin"
    office = vlcgui.Scenario.from_dict(rooms.partitioned_office())
    office = office.with_fields({"aps.size_m": [PANEL_M, PANEL_M]})
    points_m = _grid_m(office)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "office")
        specks = _octree(programs, path, office, _lattice_m(*FOR_DIRECT_LIGHT), SPECK_M)
        direct, _ = _traced(programs, specks, points_m, f"-ab 0 {EXACT_SOURCES}")
        reflected = [_reflected(programs, path, office, points_m) for _ in range(2)]
        whole = _octree(programs, path, office, [(0, 0)], PANEL_M)
        quick, quick_s = _traced(programs, whole, points_m, f"{_paths(512)} {SOFT_SOURCES}")
    truth = direct + np.mean(reflected, axis=0)
    noise = np.std(np.subtract(*reflected) / truth) / 2
    report("the reference", f"{len(points_m)} points, {truth.mean():.1f} lx, {noise:.2%} of noise")
    report("Radiance with 512 rays", _summary(quick, truth, quick_s))

    with blas_on_one_thread():
        vlcgui.channel(office.with_fields({"room.wall_reflectance": 0.1}), [(1, 1)])  # the kernels
        for name, fields in (
            ("ours", {}),
            (
                "ours, with points for lamps",
                {"aps.size_m": None, "room.wall_reflectance": 0.6 + 1e-9},
            ),
            ("ours, with three bounces", {"room.bounces": 3}),
        ):
            started_s = time.process_time()
            lux = vlcgui.channel(office.with_fields(fields), points_m[:, :2]).illuminance_lx
            report(name, _summary(lux, truth, time.process_time() - started_s))
    ours = direct_lx(office, points_m).sum(axis=1)
    report(
        "our direct light alone",
        f"at worst {(abs(ours - direct) / truth).max():.1%} of the illuminance off",
    )


def _summary(lux, truth, seconds):
    errors = lux / truth - 1
    return (
        f"the mean {lux.mean() / truth.mean() - 1:+.2%} off, RMS {np.sqrt(np.mean(errors**2)):.2%}, "
        f"at worst {abs(errors).max():.1%}; {seconds:.2f} s"
    )


def _grid_m(scenario):
    room = scenario.room
    height_m = scenario.receiver.height_m
    x_m, y_m = np.mgrid[STEP_M / 2 : room.width_m : STEP_M, STEP_M / 2 : room.depth_m : STEP_M]
    is_free = shapely.contains_xy(free_floor(room, scenario.obstacles, height_m), x_m, y_m)
    return np.column_stack([x_m[is_free], y_m[is_free], np.full(is_free.sum(), height_m)])


def _paths(count):
    return f"{PATHS} -ad {count} -lw {0.5 / count}"


def _lattice_m(step, count):
    numbers = np.arange(count)
    return PANEL_M * ((np.column_stack([numbers, numbers * step % count]) + 0.5) / count - 0.5)


def _reflected(programs, path, scenario, points_m):
    """Radiance draws new random numbers in each run."""
    by_speck = []
    for offset_m in _lattice_m(*FOR_REFLECTED_LIGHT):
        octree = _octree(programs, path, scenario, [offset_m], SPECK_M)
        total, _ = _traced(programs, octree, points_m, f"{_paths(RAYS_A_RUN)} {EXACT_SOURCES}")
        direct, _ = _traced(programs, octree, points_m, f"-ab 0 {EXACT_SOURCES}")
        by_speck.append(total - direct)
    return np.mean(by_speck, axis=0)


def _traced(programs, octree, points_m, options):
    """Returns the illuminance on upright meters, and the processor time."""
    rays = "".join(f"{x} {y} {z} 0 0 1\n" for x, y, z in points_m)
    command = [programs / "rtrace", "-h", "-w", "-u+", "-I", *options.split(), octree]
    started = os.times()
    started_s = time.perf_counter()
    variables = os.environ | {"RAYPATH": str(programs.parent / "lib")}
    done = subprocess.run(
        command, input=rays, stdout=subprocess.PIPE, text=True, check=True, env=variables
    )
    own_s = os.times().children_user - started.children_user  # which Windows leaves at 0
    lux = np.array(done.stdout.split(), float)[::3]
    return lux, own_s or time.perf_counter() - started_s


def _octree(programs, path, scenario, offsets_m, side_m):
    source = path.with_suffix(".rad")
    source.write_text(
        "\n".join([*_surfaces(scenario), *_lamps(scenario, offsets_m, side_m)]), "ascii"
    )
    with path.with_suffix(".oct").open("wb") as octree:
        subprocess.run([programs / "oconv", "-f", source], stdout=octree, check=True)
    return path.with_suffix(".oct")


def _surfaces(scenario):
    room = scenario.room
    corners_m = [(0, 0), (room.width_m, 0), (room.width_m, room.depth_m), (0, room.depth_m)]
    yield _matt(room.floor_reflectance)
    yield _level(corners_m, 0)
    yield _matt(room.ceiling_reflectance)
    yield _level(corners_m, room.height_m)
    yield _matt(room.wall_reflectance)
    yield from _sides(corners_m, room.height_m)
    for obstacle in scenario.obstacles:
        corners_m = footprint_of(obstacle).exterior.coords[:-1]
        yield _matt(obstacle.reflectance)
        yield from _sides(corners_m, obstacle.height_m)
        if obstacle.height_m < room.height_m:
            yield _level(corners_m, obstacle.height_m)


def _lamps(scenario, offsets_m, side_m):
    """Each lamp is evenly bright squares, which is a semi-angle of 60°. Lumens stand for watts."""
    clockwise_m = side_m / 2 * np.array([(-1, -1), (-1, 1), (1, 1), (1, -1)])
    for ap in scenario.aps:
        luminance = ap.luminous_flux_lm / (math.pi * side_m**2 * len(offsets_m))
        yield f"void light material 0 0 3 {luminance} {luminance} {luminance}"
        for offset_m in offsets_m:
            yield _level(clockwise_m + offset_m + (ap.x_m, ap.y_m), ap.z_m - BELOW_THE_CEILING_M)


def _matt(reflectance):
    return f"void plastic material 0 0 5 {reflectance} {reflectance} {reflectance} 0 0"


def _sides(corners_m, top_m):
    for start, end in zip(corners_m, [*corners_m[1:], corners_m[0]], strict=True):
        yield _polygon([(*start, 0), (*end, 0), (*end, top_m), (*start, top_m)])


def _level(corners_m, z_m):
    return _polygon([(*corner, z_m) for corner in corners_m])


def _polygon(corners_m):
    numbers = np.ravel(corners_m)
    return f"material polygon face 0 0 {len(numbers)} {' '.join(map(str, numbers))}"
