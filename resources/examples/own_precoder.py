"""A plug-in that makes its own precoder: vlcgui run paper-grid --plugin own_precoder.py"""

import numpy as np


def ridge(slot):
    """Each lamp's first choice is served, by all lamps, with a regularised inverse."""
    served = (
        np.unique(slot.priority.argmax(axis=0)[slot.links.any(axis=0)]) if slot.links.any() else []
    )
    light = (slot.los_a + slot.reflected_a) / np.sqrt(slot.noise_a2)[:, None]
    rows = light[..., served, :]
    weights = np.zeros_like(light.mT)
    weights[..., served] = (
        np.linalg.solve(rows @ rows.conj().mT + np.eye(len(served)), rows).conj().mT
    )
    return weights / np.linalg.norm(weights, axis=-1).max(initial=1e-30)
