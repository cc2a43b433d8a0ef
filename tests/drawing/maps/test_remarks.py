"""What is said of the point of a map that is pointed at."""

from tests.support.rooms import room
from vlcgui.drawing.maps.assessed import people_map_of
from vlcgui.drawing.maps.remarks import why_unserved
from vlcgui.planning.assessment import Assessor
from vlcgui.scenario.uses import with_use
from vlcgui.schemes.registry import find_scheme
from vlcgui.studies.executors.in_process import Executor


def test_a_dead_spot_where_nobody_stands_is_explained_in_a_room_on_calls():
    calls = with_use(room([(1, 1)], [(1, 1)], room__width_m=6, room__depth_m=2), activity="calls")
    judgement = Assessor().judged(calls, find_scheme("greedy"), Executor())
    picture = people_map_of(judgement)
    assert why_unserved(judgement, picture, (4.8, 1)).startswith("No lamp is in view")
    assert why_unserved(judgement, picture, (2, 1)) == ""
