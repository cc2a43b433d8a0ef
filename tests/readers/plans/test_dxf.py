import contextlib
import json
import math
import os
import random
import subprocess
import sys

import ezdxf
import numpy as np
import pytest

from tests.support.plans import ORIGIN_M, office, saved
from vlcgui import ScenarioError
from vlcgui.readers.lengths import METRES_IN
from vlcgui.readers.plans.dxf.reader import read_dxf
from vlcgui.readers.plans.rooms.plan import plan_of
from vlcgui.readers.plans.rooms.search import room_at
from vlcgui.readers.plans.units import unit_opinion
from vlcgui.readers.plans.wall_layers import likely_walls


def length_of(layer):
    return np.hypot(*(layer.segments[:, 1] - layer.segments[:, 0]).T).sum()


def test_the_walls_are_guessed_and_a_stray_line_does_not_count(tmp_path):
    sketch = read_dxf(saved(office(), tmp_path))
    assert likely_walls(sketch, 0.001) == ["A-COLS", "A-WALL"]
    assert sketch.size_in(0.001) == "14 × 6.6 m"


def test_curves_keep_their_lengths_in_mirrored_and_repeated_blocks(tmp_path):
    document = ezdxf.new()
    block = document.blocks.new("B", base_point=(1, 0))
    block.add_arc((1, 0), 2, 0, 90, dxfattribs={"layer": "arc"})
    block.add_lwpolyline([(0, 0, 1), (2, 0, 0)], "xyb", dxfattribs={"layer": "bulge"})
    block.add_open_spline([(0, 0), (1, 0), (2, 0), (3, 0)], dxfattribs={"layer": "spline"})
    insert = document.modelspace().add_blockref("B", (10, 0), {"xscale": -2, "yscale": 2})
    insert.grid(size=(3, 1), spacing=(5, 0))
    layers = read_dxf(saved(document, tmp_path)).layers
    lengths = [length_of(layers[name]) for name in ("arc", "bulge", "spline")]
    assert lengths == pytest.approx([6 * math.pi, 6 * math.pi, 18], rel=0.005)
    points = layers["arc"].segments.reshape(-1, 2)
    assert [*points.min(axis=0), *points.max(axis=0)] == pytest.approx([6, 0, 10, 14])


@pytest.mark.parametrize("unit", METRES_IN)
@pytest.mark.parametrize("says", ["", "mm", "m", "in"])
def test_the_true_unit_is_proposed_whatever_the_drawing_says(tmp_path, unit, says):
    opinion = unit_opinion(read_dxf(saved(office(METRES_IN[unit], says), tmp_path)))
    assert (opinion.proposed, bool(opinion.doubt)) == (unit, says != unit)


@pytest.mark.parametrize(
    "again",
    [
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.replace("\n", "  \n").encode(),
        lambda text: text.rstrip().encode(),
    ],
)
def test_a_drawing_as_editors_save_it(tmp_path, again):
    clean = read_dxf(path := saved(office(), tmp_path))
    path.write_bytes(again(path.read_text()))
    assert np.array_equal(read_dxf(path).segments_of(clean.layers), clean.segments_of(clean.layers))


def test_binary_dxf(tmp_path):
    assert read_dxf(saved(office(), tmp_path, fmt="bin")).size_in(0.001) == "14 × 6.6 m"


def nested(depth, copies, last="line"):
    document = ezdxf.new()
    blocks = [document.blocks.new(f"B{n}") for n in range(depth)]
    for number, block in enumerate([document.modelspace(), *blocks[:-1]]):
        for _ in range(copies):
            block.add_blockref(f"B{number}", (0, 0))
    if last == "line":
        blocks[-1].add_line((0, 0), (1, 1))
    else:
        blocks[-1].add_blockref(last, (0, 0))
    return document


@pytest.mark.parametrize(
    ("document", "message"),
    [
        (nested(30, 10), "limit of 2,000,000 entities"),
        (nested(60, 1), "deeper than the limit of 50"),
        (nested(3, 1, "B0"), "holds itself|no lines"),
        (ezdxf.new(), "no lines"),
    ],
)
def test_a_drawing_past_the_limits_is_refused(tmp_path, document, message):
    with pytest.raises(ScenarioError, match=message):
        read_dxf(saved(document, tmp_path))


def test_a_dwg_is_told_how_to_become_a_dxf(tmp_path):
    (tmp_path / "a.dxf").write_bytes(b"AC1032\0\0\0\0")
    with pytest.raises(ScenarioError, match="Save it as DXF"):
        read_dxf(tmp_path / "a.dxf")


def test_what_a_drawing_refers_to_is_named_and_not_opened(tmp_path):
    office().saveas(tmp_path / "other.dxf")
    document = nested(1, 1)
    document.add_xref_def(str(tmp_path / "other.dxf"), "Other")
    document.modelspace().add_blockref("Other", (0, 0))
    sketch = read_dxf(saved(document, tmp_path))
    assert list(sketch.layers) == ["0"]
    assert "not opened: Other" in sketch.notes[0]


def test_half_a_file_is_refused(tmp_path):
    path = saved(office(), tmp_path)
    path.write_bytes(path.read_bytes()[:-3000])
    with pytest.raises(ScenarioError, match="not a whole DXF"):
        read_dxf(path)


@pytest.mark.slow
def test_a_damaged_drawing_is_read_or_refused(tmp_path):
    path, chance, read = saved(office(), tmp_path), random.Random(16), 0
    lines = path.read_text().splitlines()
    start, end = lines.index("BLOCKS"), lines.index("OBJECTS")
    values = ["", "0", "-1", "nan", "inf", "1e300", "1e-300", "32767", "Floor", "INSERT", "ENDSEC"]
    for _ in range(150):
        damaged = list(lines)
        for _ in range(chance.randint(1, 12)):
            damaged[chance.randrange(start, end, 2)] = chance.choice(values)
        path.write_text("\n".join(damaged))
        with contextlib.suppress(ScenarioError):
            sketch = read_dxf(path)
            assert np.isfinite(sketch.bounds).all()
            assert unit_opinion(sketch).proposed in ("", *METRES_IN)
            room_at(plan_of(sketch, likely_walls(sketch, 0.001), 0.001), np.add(ORIGIN_M, 1))
            read += 1
    assert read > 20


@pytest.mark.parametrize("version", ["R12", "R2000", "R2018"])
def test_layer_names_in_every_code_page(tmp_path, version):
    document = ezdxf.new(version)
    document.modelspace().add_line((0, 0), (5, 5), {"layer": "Wände墙"})
    assert list(read_dxf(saved(document, tmp_path)).layers) == ["Wände墙"]


@pytest.mark.slow
@pytest.mark.parametrize("damage", [b"\xff\xfe\x00", b"[]", b'{"version": 2, "font-faces": [1]}'])
def test_a_damaged_font_cache_of_ezdxf_is_built_again(tmp_path, damage):
    cache = tmp_path / "ezdxf" / "font_manager_cache.json"
    cache.parent.mkdir()
    cache.write_bytes(damage)
    script = """
import pathlib, sys, vlcgui.export.dxf, vlcgui.readers.plans.dxf.reader as reader
assert "ezdxf" not in sys.modules  # the window imports these two on its own thread
print(len(reader.read_dxf(pathlib.Path(sys.argv[1])).layers))
"""
    command = [sys.executable, "-c", script, saved(office(), tmp_path)]
    environment = os.environ | {"XDG_CACHE_HOME": str(tmp_path)}
    assert int(subprocess.check_output(command, env=environment)) == 8
    assert isinstance(json.loads(cache.read_bytes())["font-faces"], list)
