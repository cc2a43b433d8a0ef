"""Maximum weighted matching on the priorities (Li et al., eq. 18)."""

from vlcgui.network.formation import Formation
from vlcgui.schemes.protocol import Situation, mask_of
from vlcgui.schemes.search.matching import match
from vlcgui.schemes.story.matching import mwm_steps


def mwm(now: Situation) -> Formation:
    ues, aps = match(now.priority)
    if now.story is not None:
        now.story += mwm_steps(now, ues, aps)
    ue_count, ap_count = now.priority.shape
    return now.user_centric(mask_of(aps, ap_count), mask_of(ues, ue_count))
