"""The step that tells a plug-in's decision. It is read off the answer, with no further call."""

import numpy as np

from vlcgui._arrays import NONE
from vlcgui._wording import counted, named
from vlcgui.network.formation import Formation
from vlcgui.schemes.observation import Observation
from vlcgui.schemes.steps import Step
from vlcgui.schemes.story.narration import priority_tables


def plug_in_step(name: str, now: Observation, formation: Formation) -> Step:
    """Return the step that shows whom the plug-in serves in one snapshot, and how."""
    ue_ids = now.site.ue_ids
    clusters = formation.clusters()
    served = named(ue_ids, np.flatnonzero(clusters[1] != NONE))
    has_own_precoder = formation.weights is not None
    if has_own_precoder:
        caption = f"{name} makes its own precoder, with streams for {served}."
    else:
        active = counted(int(formation.ap_on.sum()), "AP")
        caption = f"{name} switches on {active} and schedules {served}."
    if formation.on_wifi is not None:
        caption += f" It steers {named(ue_ids, np.flatnonzero(formation.on_wifi))} to WiFi."
    is_on = formation.ap_on & formation.ue_on[:, None]
    pairs = now.pairs(formation.links & now.channel.links & is_on)
    return Step(
        "Selection",
        f"{caption} {formation.remark}".strip(),
        pairs=pairs,
        clusters=clusters,
        matrices=() if has_own_precoder else priority_tables(now, pairs),
    )
