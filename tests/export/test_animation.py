import numpy as np
import pytest
from PIL import Image, ImageSequence

from vlcgui.cli import main

pytestmark = pytest.mark.slow

RUN = ["run", "paper-example", "--scheme", "greedy", "--set", "run.slots=5", "--animation", "gif"]


def test_a_range_of_slots_in_walk_mode_at_a_chosen_size_and_speed(tmp_path):
    film = [
        "first_slot=2",
        "slots=3",
        "has_steps=false",
        "walks=true",
        "width_px=640",
        "frame_s=0.3",
    ]
    assert (
        main([*RUN, "--out", str(tmp_path), *(word for each in film for word in ("--film", each))])
        == 0
    )
    with Image.open(tmp_path / "steps.gif") as gif:
        assert (gif.n_frames, gif.size, gif.info["duration"]) == (3, (640, 360), 300)
        assert b'"slot_ms": 200' in gif.info["comment"]
        first, _, last = (
            np.array(each.convert("RGB"), int) for each in ImageSequence.Iterator(gif)
        )
    assert (first != last)[:280, :300].any()
    assert (np.ptp(last[190:280, 360:], axis=2) > 80).mean() > 0.1  # the coloured bars of the rates


@pytest.mark.parametrize(
    ("field", "words"), [("slots=6", "has 5 slots"), ("sloths=2", "sloths"), ("width_px=1", "320")]
)
def test_a_film_that_cannot_be_made_is_refused_before_the_run(field, words, tmp_path, capsys):
    assert main([*RUN, "--out", str(tmp_path / "out"), "--film", field]) == 2
    assert words in capsys.readouterr().err
    assert not (tmp_path / "out").exists()
