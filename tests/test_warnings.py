import warnings
from concurrent.futures import ThreadPoolExecutor

import pytest

from vlcgui._warnings import ignoring_warnings


def warn(text):
    warnings.warn(text, stacklevel=1)


@pytest.mark.filterwarnings("error")
def test_threads_neither_share_nor_undo_each_others_filters():
    before = list(warnings.filters)
    mine = ignoring_warnings("harmless")
    theirs = ignoring_warnings()
    with ThreadPoolExecutor(1) as other:
        mine.__enter__()
        warn("harmless here")
        assert isinstance(other.submit(warn, "harmless there").exception(), UserWarning)
        other.submit(theirs.__enter__).result()
        with pytest.raises(UserWarning):
            warn("serious here")
        mine.__exit__(None, None, None)
        other.submit(warn, "serious there").result()
        other.submit(theirs.__exit__, None, None, None).result()
    assert warnings.filters == before
