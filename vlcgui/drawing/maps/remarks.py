"""What is said of the point of a map that is pointed at."""

import math

from vlcgui.planning.dead_spots import why_dead
from vlcgui.planning.judgement import Judgement
from vlcgui.scenario.layouts import Point
from vlcgui.scenario.model import has_frames
from vlcgui.simulation.maps.floor_map import FloorMap

_AT_A_PLACE_M = 0.3  # a little more than the radius of the disc that marks a seat or a listed UE
_THOUGH_IN_REACH = "Alone and at rest, they would get {:g} Mbit/s or more on average."


def why_unserved(judgement: Judgement, picture: FloorMap, point_m: Point) -> str:
    """Return a sentence on that point of the picture, or nothing if people are served there."""
    wanted = judgement.scenario.requirements
    even_alone = ""
    if judgement.reach:
        even_alone = why_dead(judgement.reach.floor_map, point_m, if_judged=True)
    is_by_frames = has_frames(judgement.scenario)
    if even_alone and not is_by_frames:  # frames may need less than the reach asks for
        return even_alone
    own = [each.share for each in picture.places if math.dist(each.at_m, point_m) < _AT_A_PLACE_M]
    share = own[0] if own else picture.value_near(point_m) / 100
    if math.isnan(share):  # nobody stands there
        return even_alone
    if not share < wanted.satisfied_share:
        return ""
    if is_by_frames:
        return f"Someone who starts here is served in {share:.0%} of the cases.\n" + (
            even_alone or _THOUGH_IN_REACH.format(wanted.throughput_mbps)
        )
    return (
        f"Someone here gets {wanted.throughput_mbps:g} Mbit/s in {share:.0%} of the cases.\n"
        "Alone they would: the others' signals and turns take it away."
    )
