"""The scheme `mwm`: maximum weighted matching on the priorities (Li et al., eq. 18)."""

from vlcgui._arrays import NONE
from vlcgui.network.formation import Formation
from vlcgui.schemes.observation import Observation
from vlcgui.schemes.search.matching import match, matched_ues
from vlcgui.schemes.story.matching import mwm_steps


def mwm(now: Observation) -> Formation:
    """Return the formation in which the matched APs are active, and the matched UEs scheduled."""
    ue_of_ap = match(now.priority)
    if now.story is not None:
        now.story += mwm_steps(now[0], ue_of_ap[0])
    return now.user_centric(ue_of_ap != NONE, matched_ues(ue_of_ap, len(now.site.ue_ids)))
