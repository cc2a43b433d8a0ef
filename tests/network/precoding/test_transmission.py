from typing import get_args

import pytest

from vlcgui.scenario.link import Link, measure_of


def test_every_precoder_says_whether_it_can_leak():
    names = get_args(Link.model_fields["precoding"].annotation)
    measures = {name: measure_of(Link(precoding=name)) for name in names}
    assert measures["zf"] == measures["zf_power"] == "worst_case"
    assert measures["rzf"] == "exact"


@pytest.mark.parametrize("fields", [{}, {"model": "practical"}, {"csi": "total"}])
def test_a_precoder_that_does_not_say_is_refused(fields):
    link = Link(**fields).model_copy(update={"precoding": "new"})
    with pytest.raises(NotImplementedError, match='"new" must say whether it can leak'):
        measure_of(link)
