"""The uses of a room, in people's words."""

import itertools
from typing import get_args

import pytest

from tests.support.rooms import room
from vlcgui.scenario import uses
from vlcgui.scenario.editing.new_room import NewRoom, NewRoomInUse
from vlcgui.scenario.parts import Traffic
from vlcgui.simulation.metrics.satisfaction import shortest_snapshot_s


@pytest.mark.parametrize("activity", uses.ACTIVITIES)
def test_a_use_is_known_again_whatever_came_before_and_can_be_judged_as_it_is(activity):
    for before, holding in itertools.permutations(uses.HOLDINGS, 2):
        scenario = uses.with_use(uses.with_use(room([(1, 1)], [(1, 1)]), before, "vr"), holding)
        scenario = uses.with_use(scenario, activity=activity)
        assert uses.holding_of(scenario) == holding
        assert uses.activity_of(scenario.traffic) == activity
        assert uses.has_typical_overheads(scenario)
        assert shortest_snapshot_s(scenario) <= scenario.run.slots * scenario.run.slot_ms / 1000


def test_only_a_field_that_matters_makes_a_use_custom():
    calls = uses.with_use(room([], [(1, 1), (2, 2)]), "hand", "calls")
    assert uses.traffic_words(calls.with_fields({"traffic.file_mb": 3})).plural == "calls"
    faster = calls.with_fields({"traffic.rate_mbps": 8})
    assert uses.traffic_words(faster).title == "streams of 8 Mbit/s"
    assert uses.holding_of(calls.with_fields({"receiver.body": "none"})) is None
    assert not uses.has_typical_overheads(calls.with_fields({"link.mac_efficiency": 1}))
    assert uses.traffic_words(calls.with_fields({"ues.0.traffic": {}})).title == "mixed traffic"


def test_a_new_room_offers_every_use_and_an_imported_one_has_none():
    fields = NewRoomInUse.model_fields
    assert get_args(fields["holding"].annotation) == tuple(e.title for e in uses.HOLDINGS.values())
    titles = tuple(each.words.title for each in uses.ACTIVITIES.values())
    assert get_args(fields["activity"].annotation) == titles
    new = NewRoomInUse(holding="walking", activity="VR").scenario()
    assert (new.mobility.model, new.traffic.deadline_ms) == ("waypoint", 10)
    plain = NewRoom().scenario()
    assert plain.traffic == Traffic()
    assert not uses.has_overheads(plain)
