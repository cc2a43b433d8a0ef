"""The figures of each kind of result, by name. They are those that the exports write."""

import functools
import json
from collections.abc import Callable
from typing import Any

from matplotlib.figure import Figure

from vlcgui._api.sweeping import SweepResult, parts_of
from vlcgui._errors import VlcguiError
from vlcgui._results import Result, origin_in
from vlcgui.drawing.comparison import both_cdfs, cdf_axis
from vlcgui.drawing.estimates import LIGHT_METRICS, METRICS
from vlcgui.drawing.maps.assessed import map_of
from vlcgui.drawing.scene import scene_of_lamps
from vlcgui.drawing.timeline.words import ue_to_follow
from vlcgui.export.link_exhibits import link_exhibits
from vlcgui.export.plotting.curves import draw_cdf
from vlcgui.export.plotting.page import Page, Plot, kept_figure
from vlcgui.export.plotting.room import plot_room
from vlcgui.export.provenance import provenance
from vlcgui.export.report.comparison import COMPARISON_PAGE, comparison_exhibit
from vlcgui.export.run_folder import cdfs_of, first_exhibits, first_frame, timeline_of
from vlcgui.export.sweep_folder import sweep_exhibit
from vlcgui.optics.delays.impulse import ImpulseResponse
from vlcgui.planning.assessment import Assessment
from vlcgui.planning.comparison import Comparison
from vlcgui.planning.light.sweeps import with_light
from vlcgui.planning.suggest.suggestion import Suggestion
from vlcgui.planning.verdict import Verdict, floor_map_of, judgement_of
from vlcgui.simulation.maps.layers import GLARE, ILLUMINANCE, SATISFIED, THROUGHPUT, Layer
from vlcgui.simulation.maps.maker import MapMaker
from vlcgui.studies.executors.in_process import Executor
from vlcgui.studies.runs import RunResult, case_of
from vlcgui.studies.sweeps import MAX_FIELDS

# Each makes its plot only when it is asked for. The first is a result's main figure.
Plots = dict[str, Callable[[], Plot]]


def figure_of(result: Result, name: str | None) -> Figure:
    """Return the result's figure of that name, or its main one."""
    plots = _plots_of(result)
    kind = type(result).__name__
    if not plots:
        raise VlcguiError(f"figure: this {kind} has none")
    name = next(iter(plots)) if name is None else name
    if name not in plots:
        raise VlcguiError(f'figure: "{name}" is unknown; this {kind} has {", ".join(plots)}')
    page = COMPARISON_PAGE if name == "comparison" else Page()
    return kept_figure(plots[name](), page, json.dumps(_provenance_of(result)))


def _provenance_of(result: Result) -> dict[str, Any]:
    """Return what made the result, with its scenario if it has just one."""
    origin = origin_in(result).to_dict()
    scenario = getattr(result, "scenario", None)
    return provenance(scenario) | origin if scenario else origin


@functools.singledispatch
def _plots_of(_: Result) -> Plots:
    return {}


@_plots_of.register
def _of_a_run(result: RunResult) -> Plots:
    throughputs, rates = cdfs_of(result)
    plots: Plots = {"throughput_cdf": lambda: throughputs.plot, "rate_cdf": lambda: rates.plot}
    case = case_of(result)
    if case.schemes:
        first = functools.partial(first_frame, case.scenario, case.schemes[0], case.gains)
        plots["room"] = lambda: first_exhibits(first())[0].plot
        plots["graph"] = lambda: first_exhibits(first())[1].plot
    if case.schemes and case.scenario.ue_ids:
        plots["timeline"] = lambda: timeline_of(case, ue_to_follow(case.scenario, "")).plot
    return plots


@_plots_of.register
def _of_a_sweep(result: SweepResult) -> Plots:
    sweep, figures = parts_of(result)
    if len(sweep.fields) > MAX_FIELDS:
        raise VlcguiError(f"figure: a chart shows at most {MAX_FIELDS} fields; plot its rows()")

    def plot_of(metric: str) -> Plot:
        lacks_light = metric in LIGHT_METRICS and not sweep.lights
        shown = with_light(sweep, Executor()) if lacks_light else sweep
        return sweep_exhibit(shown, figures, metric).plot

    by_metric: Plots = {metric: functools.partial(plot_of, metric) for metric in METRICS}
    return {"sweep": by_metric["mean_throughput_mbps"]} | by_metric


@_plots_of.register
def _of_a_verdict(result: Verdict) -> Plots:
    assessed = _assessment_of(result)
    layers = {"served": SATISFIED, "throughput": THROUGHPUT, "illuminance": ILLUMINANCE}
    if result.ugr is not None:
        layers["glare"] = GLARE
    plots: Plots = {
        name: functools.partial(_plot_of_a_map, assessed, layer) for name, layer in layers.items()
    }
    if result.run is None:
        del plots["served"]
        return plots

    def plot_cdf(figure: Any) -> None:
        axes = figure.add_subplot()
        draw_cdf(axes, both_cdfs(None, assessed.judgement), "throughput", "none")
        axes.set(xlabel=cdf_axis(assessed.scenario).label, ylabel="Share of the people")

    return plots | {"cdf": lambda: plot_cdf}


@_plots_of.register
def _of_a_suggestion(result: Suggestion) -> Plots:
    return _of_a_verdict(result.verdict)


@_plots_of.register
def _of_a_comparison(result: Comparison) -> Plots:
    both = (_assessment_of(result.a), _assessment_of(result.b))
    return {"comparison": lambda: comparison_exhibit(*both, result).plot}


@_plots_of.register
def _of_an_impulse_response(result: ImpulseResponse) -> Plots:
    if result._link is None:
        return {}
    impulse, response = link_exhibits(result._link)
    return {"impulse": lambda: impulse.plot, "response": lambda: response.plot}


def _assessment_of(verdict: Verdict) -> Assessment:
    return Assessment(judgement_of(verdict), floor_map_of(verdict), is_map_final=True)


def _plot_of_a_map(assessed: Assessment, layer: Layer) -> Plot:
    scenario = assessed.scenario
    is_of_trials = layer.is_of_trials
    shown = (
        map_of(assessed, layer) if is_of_trials else MapMaker(is_fine=True).make(scenario, layer)
    )
    return lambda figure: plot_room(
        scene_of_lamps(scenario), shown, "", figure, with_schedule=False
    )
