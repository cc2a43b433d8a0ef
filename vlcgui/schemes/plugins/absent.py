"""The rule that a plug-in may serve only the UEs that take part in a slot."""

import numpy as np

from vlcgui._arrays import Bools
from vlcgui.schemes.demand import ABSENCE_WORDS
from vlcgui.schemes.observation import Observation


def why_not_to_serve(now: Observation, ue_on: Bools) -> str | None:
    """Return why the first absent one of those UEs may not be served, in a batch of one."""
    absence = now.demand().absence[0]
    absent = np.flatnonzero(ue_on & (absence > 0))
    if not len(absent):
        return None
    return (
        f"{now.site.ue_ids[absent[0]]} cannot be served by the light in this slot: it is "
        f"{ABSENCE_WORDS[absence[absent[0]]]}. Such a UE has no links in slot.links"
    )
