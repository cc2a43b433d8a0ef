from concurrent.futures import ThreadPoolExecutor

from tests.support.rooms import furnished_room
from vlcgui.scenario.floor import footprint_of, free_floor, outline_of


def test_no_two_threads_share_a_shape():
    """Two that query the same prepared one at the same time can crash the process."""
    scenario = furnished_room(1)

    def shapes():
        return (
            free_floor(scenario.room, scenario.obstacles, 0.85),
            outline_of(scenario.room),
            footprint_of(scenario.obstacles[0]),
        )

    with ThreadPoolExecutor(1) as other:
        for ours, again, theirs in zip(
            shapes(), shapes(), other.submit(shapes).result(), strict=True
        ):
            assert ours is again
            assert ours is not theirs
            assert ours.equals(theirs)
