import numpy as np
import pytest

import vlcgui
from vlcgui.network.site import Site
from vlcgui.schemes.registry import find_scheme
from vlcgui.simulation.environment import environment_of
from vlcgui.simulation.episode import run_slots

GRID = vlcgui.load_scenario("paper-grid").with_fields({"run.slots": 12})


def records_of(fields, states=()):
    environment = environment_of(Site(GRID.with_fields(fields)), [3, 4])
    return [each for (each,) in run_slots(environment, [find_scheme("greedy").scheduler()], states)]


def test_the_aps_know_an_earlier_slot_also_in_a_run_that_is_resumed():
    records = records_of({"link.csi_age_slots": 5})
    for slot, record in enumerate(records):
        assert np.array_equal(record.csi.los_gain, records[max(0, slot - 5)].channel.los_gain)
    for slot in (2, 5, 9):
        resumed = records_of({"link.csi_age_slots": 5}, [records[slot - 1].next_state])
        assert np.array_equal(resumed[-1].next_average_mbps, records[-1].next_average_mbps)


def test_errors_have_the_stated_variance_and_are_drawn_anew_in_each_slot():
    records = records_of({"link.csi_error_db": -20, "mobility.speed_m_per_s": 0})
    is_lit = records[0].channel.reflected_gain > 0
    errors = np.array(
        [r.csi.reflected_gain[is_lit] / r.channel.reflected_gain[is_lit] - 1 for r in records]
    )
    assert (errors.mean(), errors.std()) == pytest.approx((0, 0.1), abs=0.006)
    assert abs(np.corrcoef(errors[:-1].ravel(), errors[1:].ravel())[0, 1]) < 0.08
    assert np.array_equal(
        records[-1].channel.los_gain, records_of({"mobility.speed_m_per_s": 0})[-1].channel.los_gain
    )
