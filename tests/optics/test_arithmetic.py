import math

import numpy as np
import pytest

from vlcgui.optics.arithmetic import exp, log, rough_atan2


def test_the_plain_functions_agree_with_the_librarys():
    for x in np.random.default_rng(0).uniform(-690, 690, 500):
        assert exp(x) == pytest.approx(math.exp(x), rel=2e-13, abs=0)
        assert log(math.exp(x)) == pytest.approx(x, rel=1e-14)
        assert rough_atan2(math.sin(x), math.cos(x)) == pytest.approx(
            math.remainder(x, 2 * math.pi), abs=1.2e-5
        )
    assert 0 < exp(-1e9) < 1e-300
