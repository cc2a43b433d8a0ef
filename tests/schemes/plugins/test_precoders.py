import numpy as np
import pytest

import vlcgui
from tests.support.rooms import room

TWO = room([(3, 3), (4, 3), (12, 12)], [(3, 3), (4, 3)])


@pytest.mark.parametrize("model", ["paper", "practical"])
def test_a_matrix_is_sent_as_it_is_and_its_leaks_count(model):
    scenario = TWO.with_fields({"link.model": model})
    own, cells = (next(vlcgui.slots(scenario, each)) for each in (lambda slot: np.eye(3, 2), "ufr"))
    assert own.rate_mbps == pytest.approx(cells.rate_mbps)
    assert [(aps, ues) for aps, ues in own.clusters] == [((0,), (0,)), ((1,), (1,))]


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        (np.full((3, 2), 0.8), "those of A1 make 1.28"),
        (np.full((3, 2), 1e200), "at most 1"),
        (np.eye(2, 3), r"\[AP, UE\], \(3, 2\), not \(2, 3\)"),
        (np.full((3, 2), np.nan), "finite numbers"),
        (np.full((3, 2), "a"), "finite numbers"),
        (np.eye(3, 2) * 1j, "must be real"),
    ],
)
def test_a_broken_rule_is_named(matrix, message):
    with pytest.raises(vlcgui.SchemeError, match=message):
        vlcgui.run(TWO, lambda slot: matrix)
