import importlib
import threading

import pytest

import vlcgui
from tests.support.rooms import room
from vlcgui import _cores
from vlcgui._checkpoint import checkpoint, watched_by
from vlcgui._cores import at_once, using_threads
from vlcgui.optics.delays import spectrum
from vlcgui.optics.real_room.radiosity.solver import final_solver_of
from vlcgui.planning.assessment import Assessor
from vlcgui.schemes.registry import BUILT_IN
from vlcgui.studies.executors.in_process import Executor


@pytest.fixture
def three_threads(monkeypatch):
    monkeypatch.setattr(_cores, "core_count", lambda: 3)
    return _cores.using_threads


def test_the_items_of_a_round_run_at_once_and_keep_their_order(three_threads):
    meeting = threading.Barrier(3, timeout=60)
    with three_threads():
        found = _cores.in_rounds("", lambda n: (meeting.wait(), n)[1], range(9))
    assert found == list(range(9))


def test_an_error_in_any_thread_and_a_stop_between_rounds_end_the_work(three_threads):
    done = []

    def check():
        if done:
            raise TimeoutError

    with three_threads():
        with pytest.raises(ZeroDivisionError):
            _cores.in_rounds("", lambda n: 1 / n, [1, 0, 1])
        with pytest.raises(TimeoutError), watched_by(check):
            _cores.in_rounds("", done.append, range(9))
    assert sorted(done) == [0, 1, 2]


@pytest.mark.slow
def test_threads_change_no_bit_of_the_light(three_threads):
    surfaces = {"floor_reflectance": 0.3, "ceiling_reflectance": 0.7, "bounces": 3}
    table = {"x_m": 2, "y_m": 2, "width_m": 1, "depth_m": 1, "height_m": 1.5, "reflectance": 0.4}
    scenario = room(
        [(1, 1), (4, 1), (1, 3), (4, 3)],
        room={"width_m": 5, "depth_m": 4, **surfaces},
        obstacles=[table],
    )
    points_m = [(3 + n % 10 / 6, 0.2 + n // 10 / 3) for n in range(100)]

    def light():
        final_solver_of.cache_clear()
        spectrum.patch_spectra.cache_clear()
        spectrum._spectra_by_lamp.clear()
        return vlcgui.channel(scenario, points_m, mhz=[5, 20]).to_dict()

    alone = light()
    with three_threads():
        assert light() == alone


def test_the_limit_on_blas_holds_until_its_last_user_has_left():
    def threads():
        return {each["num_threads"] for each in _cores._blas().select(user_api="blas").info()}

    first = _cores.blas_on_one_thread()
    second = _cores.blas_on_one_thread()
    importlib.import_module("numpy.linalg")
    with _cores._blas().limit(limits=2, user_api="blas"):
        first.__enter__()
        second.__enter__()
        first.__exit__(None, None, None)
        assert threads() == {1}
        second.__exit__(None, None, None)
        assert threads() == {2}


def test_work_beside_ends_when_the_first_is_stopped():
    has_started = threading.Event()

    def work(is_first):
        if is_first:
            has_started.wait()
            raise KeyboardInterrupt
        has_started.set()
        while True:
            checkpoint()

    with pytest.raises(KeyboardInterrupt):
        at_once(work, [True, False])


def test_people_are_judged_alike_on_one_thread_and_on_two():
    scenario = room([(3, 3), (5, 3)], random_ues=4, requirements__throughput_mbps=5)
    judged = []
    for count in (1, 2):
        with using_threads(count):
            judged.append(Assessor().judged(scenario, BUILT_IN[0], Executor()).people)
    assert judged[0].run.to_dict() == judged[1].run.to_dict()
