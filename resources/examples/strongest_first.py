"""An example plug-in. Try: vlcgui run paper-grid --plugin strongest_first.py"""

import numpy as np


def strongest_first(slot):
    """Adds UEs in order of priority, each only if that raises the utility."""
    aps, ues, best = set(), [], 0.0
    for ue in np.argsort(-slot.priority.max(axis=1, initial=0), kind="stable"):
        with_its_aps = aps | set(np.flatnonzero(slot.links[ue]))
        utility = slot.utility(with_its_aps, [*ues, ue])  # -inf if that breaks a rule
        if utility > best:
            aps, ues, best = with_its_aps, [*ues, ue], utility
    return aps, ues
