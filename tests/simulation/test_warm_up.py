"""It needs a process of its own, in which no other test has compiled anything."""

import gc
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import pytest
from numba.core.dispatcher import Dispatcher

import vlcgui
from tests.support.rooms import dense_room, room
from vlcgui._files import resource_path
from vlcgui.schemes.registry import BUILT_IN
from vlcgui.simulation.kernel_sets import kernel_sets
from vlcgui.simulation.maps.layers import PROBE_LAYERS
from vlcgui.simulation.maps.maker import MapMaker
from vlcgui.simulation.warm_up import warm_up


def variants():
    kernels = [each for each in gc.get_objects() if isinstance(each, Dispatcher)]
    ours = (each for each in kernels if each.py_func.__module__.startswith("vlcgui"))
    return {f"{each.__name__}{signature}" for each in ours for signature in each.signatures}


def compiled_late():
    short = {"run.snapshots": 1, "run.slots": 3, "run.search_budget_nodes": 9999}
    exact = {"link.interference": "exact", "link.blocking_probability": 0.1}
    practical = {"link.model": "practical", "link.blocking_probability": 0.1}
    settings = [{}, exact, practical, practical | {"link.precoding": "zf_power"}]
    settings += [
        each | {"link.precoding": "rzf", "link.csi_error_db": -20} for each in ({}, practical)
    ]
    sources = [
        "paper-grid",
        "tests/released/every-field-v1.json",
        *resource_path("examples").glob("l-*.json"),
    ]
    rooms = [
        room(),
        room([{"x_m": 1, "y_m": 1, "size_m": [0.6, 0.6]}], [(1, 1)]),
        dense_room(12, 200),
        *map(vlcgui.load_scenario, sources),
    ]
    in_use = {
        "traffic": {"kind": "files", "rate_mbps": 99},
        "radios": [{"x_m": 1, "y_m": 1}],
        "link.steering": "fallback",
        "link.sounding_ms": 2,
        "mobility": {"model": "waypoint", "speed_m_per_s": 1, "pause_s": 1},
        "receiver": {"orientation": "walking", "tilt_coherence_ms": 134, "body": "holder"},
        "random_ues": 4,
    }
    pair = room([(1, 1), (2, 1)], room={"width_m": 3, "depth_m": 2, "bounces": 2})
    rooms.insert(0, pair.with_fields(in_use))
    late = set()
    for schemes in ([s for s in BUILT_IN if not s.kernel_sets], BUILT_IN):
        for scenario in (
            each.with_fields(short | more)
            for more in settings
            for each in rooms[: 7 if more in ({}, exact) else 5]
            if more in ({}, exact) or len(each.aps) < 20
        ):
            warm_up(kernel_sets(schemes, scenario))
            before = variants()
            vlcgui.run(scenario, [scheme.name for scheme in schemes])
            vlcgui.channel(scenario)
            for layer in PROBE_LAYERS[:2]:
                MapMaker(is_fine=False).make(scenario, layer)
            late |= variants() - before
    return sorted(late)


@pytest.mark.slow
def test_after_the_warm_up_nothing_is_left_to_compile():
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        assert pool.submit(compiled_late).result() == []
