"""What converged light and soft shadows cost, as ratios of processor time on one thread."""

import itertools
import time

import numpy as np

import vlcgui
from benchmarks import rooms
from benchmarks.measure import report
from vlcgui._cores import blas_on_one_thread
from vlcgui.simulation.maps.layers import ILLUMINANCE
from vlcgui.simulation.maps.maker import MapMaker

THREE_AND_ALL = ({"room.bounces": 3}, {"room.bounces": "all"})
_never_twice = itertools.count(1)


def lighting():
    empty = vlcgui.Scenario.from_dict(rooms.bright_room())
    furnished = vlcgui.Scenario.from_dict(rooms.partitioned_office())
    white = {f"room.{name}_reflectance": 0.95 for name in ("wall", "floor", "ceiling")}
    hall = empty.with_fields({"room.width_m": 40, "room.depth_m": 30})
    with blas_on_one_thread():
        print('  "all" beside three bounces, in a room that is new and after a lamp has moved')
        for name, scenario in (
            ("empty", empty),
            ("furnished", furnished),
            ("white", empty.with_fields(white)),
            ("hall", hall),
        ):
            pair = [scenario.with_fields(fields) for fields in THREE_AND_ALL]
            report(f"{name}, `channel`", _compared(pair, _channel))
            report(f"{name}, a draft map", _compared(pair, _map, False, rounds=7))
        classroom = vlcgui.Scenario.from_dict(rooms.classroom())
        pair = [classroom.with_fields(fields) for fields in THREE_AND_ALL]
        report("a verdict, practical and joint", _compared(pair, _verdict, rounds=1))

        print("  lamps with a size beside points, on the Illuminance map")
        for name, scenario, size_m in (
            ("empty", empty, [0.6, 0.6]),
            ("furnished", furnished, [0.6, 0.6]),
            ("furnished, long", furnished, [1.5, 0.1]),
        ):
            pair = [scenario, scenario.with_fields({"aps.size_m": size_m})]
            report(f"{name}, a draft", _compared(pair, _map, False, rounds=7))
            report(f"{name}, settled", _compared(pair, _map, True, rounds=1))


def _channel():
    points_m = np.random.default_rng(0).random((100, 2)) * (6, 4)
    return lambda scenario: vlcgui.channel(scenario, points_m)


def _map(is_fine):
    maker = MapMaker(is_fine)
    return lambda scenario: maker.make(scenario, ILLUMINANCE)


def _verdict():
    return lambda scenario: vlcgui.check(scenario, "joint", workers=1)


def _compared(pair, new_work, *arguments, rounds=3):
    """The two take turns, after a run that loads the kernels."""
    new_work(*arguments)(pair[1])
    seconds = [[_seconds(each, new_work(*arguments)) for each in pair] for _ in range(rounds)]
    usual, other = np.median(seconds, axis=0)
    return "; ".join(
        f"{b / a:.2f} times {a * 1e3:,.0f} ms" for a, b in zip(usual, other, strict=True)
    )


def _seconds(scenario, work):
    """In a room that no cache knows, and then with its first lamp elsewhere."""
    nudged = scenario.room.wall_reflectance - 1e-9 * next(_never_twice)
    new = scenario.with_fields({"room.wall_reflectance": nudged})
    lamp, *others = new.aps
    moved = new.model_copy(
        update={"aps": (lamp.model_copy(update={"x_m": lamp.x_m + 0.1}), *others)}
    )
    found = []
    for each in (new, moved):
        started_s = time.process_time()
        work(each)
        found.append(time.process_time() - started_s)
    return found
