import functools
import io

import numpy as np
import pytest
from matplotlib.text import Text
from PIL import Image, ImageOps

import vlcgui
from vlcgui.drawing.colours import scheme_style
from vlcgui.drawing.estimates import Chart, scheme_series
from vlcgui.drawing.scene import scene_of
from vlcgui.export.panel_exhibits import exhibits_of
from vlcgui.export.plotting.curves import plot_charts
from vlcgui.export.plotting.page import PAGES, Page, render
from vlcgui.export.plotting.sheet import Look
from vlcgui.export.run_folder import first_frame
from vlcgui.schemes.registry import BUILT_IN, find_scheme
from vlcgui.simulation.maps.layers import SINR
from vlcgui.studies.sweeps import Estimate

pytestmark = pytest.mark.slow

SMALL = Page(dpi=40)


def drawn(plot, page=SMALL, look=None):
    figures = []
    render(lambda figure: (plot(figure), figures.append(figure)), page, "png", "", look)
    return figures[0]


def texts_in(figure):
    return " | ".join(each.get_text() for each in figure.findobj(Text))


def chart(style="lines", half=1):
    points = [(1, Estimate(10, half)), (2, Estimate(20, half))]
    return functools.partial(
        plot_charts, [Chart("x", "y", [scheme_series("fr2", 0, points)], style=style)], "seed 1"
    )


def test_by_default_a_figure_has_no_settings_and_no_code_names():
    assert "Frequency reuse 2" in (plain := texts_in(drawn(chart())))
    assert ("seed" in plain, "fr2" in plain) == (False, False)
    assert "seed 1" in texts_in(drawn(chart(), Page(dpi=40, shows_settings=True)))


def test_the_author_sets_the_title_the_legend_and_the_ranges():
    look = Look(
        title="$Mine", legend="upper left", x_to=5, y_from=2, names={"Frequency reuse 2": "_FR-2"}
    )
    figure = drawn(chart(), look=look)
    (axes,) = figure.axes
    assert [each.get_text() for each in axes.get_legend().texts] == ["_FR-2"]
    assert (axes.get_xlim()[1], axes.get_ylim()[0], "$Mine" in texts_in(figure)) == (5, 2, True)
    with pytest.raises(vlcgui.VlcguiError, match="cannot run from 99"):
        drawn(chart(), look=Look(y_from=99))


def test_an_error_bar_stays_on_a_logarithmic_axis():
    (axes,) = drawn(chart("log", half=15)).axes
    assert (
        np.min([bar[:, 1] for bar in axes.collections[0].get_segments()]) > axes.get_ylim()[0] > 0.1
    )


def test_the_room_fills_a_column_with_the_same_ticks_on_both_axes():
    frame = first_frame(scenario := vlcgui.load_scenario("paper-grid"), find_scheme("greedy"))
    room = next(exhibits_of(scene_of(scenario, frame), frame, SINR))
    page = PAGES["IEEE column (3.5 in)"].model_copy(update={"dpi": 60})
    picture = Image.open(io.BytesIO(render(room.plot, page, "png", ""))).convert("L")
    left, _, right, _ = ImageOps.invert(picture).getbbox()
    assert right - left > 0.95 * picture.width
    axes = drawn(room.plot, page).axes[0]
    assert [t.get_text() for t in axes.get_xticklabels()] == [
        t.get_text() for t in axes.get_yticklabels()
    ]


def test_no_two_curves_share_a_colour_or_dashes():
    styles = [
        scheme_style(name, n)
        for n, name in enumerate([*(each.name for each in BUILT_IN), *"abcde"])
    ]
    assert [len(set(each)) for each in zip(*styles, strict=True)] == [len(styles)] * 2
