import ezdxf
import pytest

import vlcgui
from tests.support.rooms import room
from vlcgui.cli import main
from vlcgui.planning.comparison import paired

SEATED = room([(2, 2)], random_ues=1, seats=[{"x_m": 2, "y_m": 2}], run__slots=2, run__snapshots=2)


@pytest.fixture
def path(tmp_path):
    vlcgui.save_scenario(SEATED, tmp_path / "a.json")
    return tmp_path / "a.json"


def test_a_seat_that_is_set_is_in_the_exported_plan(path):
    out = path.with_suffix(".dxf")
    assert main(["export", str(path), "--set", "seats.0.x_m=7", "--out", str(out)]) == 0
    (seat,) = ezdxf.readfile(out).modelspace().query('*[layer=="VLC-SEATS"]')
    assert max(seat.get_points("xy")) == pytest.approx((7, 2))


def test_a_comparison_gives_a_the_seats_of_b():
    a, notes = paired(SEATED.with_fields({"seats": []}), SEATED)
    assert (a, notes) == (SEATED, ["A is judged with B's seats."])
