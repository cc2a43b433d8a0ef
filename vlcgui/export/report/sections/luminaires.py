"""A sheet for each luminaire, with its polar curve."""

import functools
import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from vlcgui._arrays import Floats
from vlcgui.drawing.colours import LIGHT
from vlcgui.drawing.polar import plane_cd
from vlcgui.export.plotting.shapes import Place
from vlcgui.export.report.blocks import Block, Datasheet, Heading, Picture
from vlcgui.export.report.sections.products import Catalogue, Lamp, Product

_LAMBERTIAN_ANGLES = 721  # from the nadir to the zenith, at a quarter of a degree
_NO_LIGHT = 0.01  # of the peak; with less than this upwards, only the lower half is drawn
_PICTURE_WIDTH_MM = 72
_HALF_AND_WHOLE_MM = (47, 66)  # the picture's height, for the lower half and for the full circle


def luminaire_sheets(catalogue: Catalogue) -> Iterator[Block]:
    """Yield the section with each product's sheet, unless there are no lamps."""
    if catalogue.products:
        yield Heading("Luminaires")
    for product, lamps in catalogue.products.items():
        yield Datasheet(
            title=f"Type {catalogue.number_of(product)}: {catalogue.name_of(product)}",
            values=_values(product, lamps),
            picture=_polar_picture(product),
        )


def curves_cd_per_klm(product: Product) -> dict[str, Floats]:
    """Return the intensity for each 1,000 lm by plane, at even steps of γ from −180° to 180°."""
    luminaire = product.luminaire
    if luminaire is None:
        assert product.semi_angle_deg is not None
        order = -math.log(2) / math.log(math.cos(math.radians(product.semi_angle_deg)))
        cosines = np.cos(np.linspace(-np.pi, np.pi, 2 * _LAMBERTIAN_ANGLES - 1)).clip(min=0)
        return {"All planes": 1000 * (order + 1) / (2 * np.pi) * cosines**order}
    curves = {}
    for c_deg in (0, 90):
        behind_cd = plane_cd(luminaire, c_deg + 180)[:0:-1]
        both_cd = np.concatenate([behind_cd, plane_cd(luminaire, c_deg)])
        curves[f"C{c_deg}–C{c_deg + 180}"] = 1000 * both_cd / luminaire.flux_lm
    return curves


def _values(product: Product, lamps: Sequence[Lamp]) -> dict[str, str]:
    """Return what is known of a product, by its labels. The figures are those of new lamps."""
    luminaire = product.luminaire
    fluxes_lm = [lamp.flux_lm for lamp in lamps if lamp.flux_lm]
    signals_w = [lamp.ap.power_w for lamp in lamps if lamp.ap.power_w]
    values: dict[str, str | None] = {}
    if luminaire:
        values = {"Maker": luminaire.maker, "Name": luminaire.product, "Article": luminaire.article}
    else:
        values["Beam"] = f"Half the intensity at {product.semi_angle_deg:g}° off its axis"
    if fluxes_lm:
        values["Luminous flux"] = f"{_span(fluxes_lm, ',.0f')} lm"
    if product.input_w is not None:
        values["Electrical power"] = f"{product.input_w:,g} W"
    if fluxes_lm and product.input_w:
        values["Efficacy"] = f"{_span([lm / product.input_w for lm in fluxes_lm], ',.0f')} lm/W"
    if signals_w:
        values["Optical power"] = f"{_span(signals_w, 'g')} W, of the data signal"
    values["Luminous face"] = _face_in_words(product)
    if luminaire and luminaire.body_m:
        values["Housing"] = _size_in_words(luminaire.body_m, bool(luminaire.is_round))
    values["Count"] = f"{len(lamps):,}"
    if 0 < len(signals_w) < len(lamps):
        values["Count"] = f"{len(lamps):,}, of which {len(signals_w):,} with data"
    return {label: value for label, value in values.items() if value}


def _face_in_words(product: Product) -> str:
    """Return the face's size. A round one is stored as the square of the same area."""
    if product.size_m is None:
        return ""
    luminaire = product.luminaire
    is_round = bool(luminaire and luminaire.is_round and luminaire.size_m == product.size_m)
    scale = 2 / math.sqrt(math.pi) if is_round else 1
    return _size_in_words((scale * product.size_m[0], scale * product.size_m[1]), is_round)


def _size_in_words(size_m: tuple[float, float], is_round: bool) -> str:
    length_mm, width_mm = (f"{1000 * side_m:,.0f}" for side_m in size_m)
    if is_round and length_mm == width_mm:
        return f"Ø {length_mm} mm"
    return f"{length_mm} × {width_mm} mm"


def _polar_picture(product: Product) -> Picture:
    curves = curves_cd_per_klm(product)
    values = np.array(list(curves.values()))
    is_upwards = abs(np.linspace(-180, 180, values.shape[1])) > 90
    is_whole = bool(values[:, is_upwards].max() > _NO_LIGHT * values.max())
    unit = "mW/sr for each watt of optical power" if product.is_infrared else "cd for each 1,000 lm"
    return Picture(
        plot=functools.partial(_plot_polar, curves, is_whole),
        height_mm=_HALF_AND_WHOLE_MM[is_whole],
        caption=f"Intensity, in {unit}.",
        margins_mm=(6, 10, 6, 4),
        width_mm=_PICTURE_WIDTH_MM,
    )


def _plot_polar(curves: dict[str, Floats], is_whole: bool, figure: Any, place: Place) -> None:
    """Draw the curves on a polar grid, with the nadir at the bottom."""
    axes = figure.add_axes(place, aspect="equal")
    axes.set_axis_off()
    peak = max(curve.max() for curve in curves.values()) or 1
    rings = MaxNLocator(4, steps=[1, 2, 2.5, 5, 10]).tick_values(0, peak)[1:]
    _draw_polar_grid(axes, rings, 180 if is_whole else 90)
    for (name, curve), style in zip(curves.items(), ("-", "--"), strict=False):
        gamma = np.linspace(-np.pi, np.pi, len(curve))
        colour = LIGHT.accent if style == "-" else LIGHT.ink
        axes.plot(
            curve * np.sin(gamma), -curve * np.cos(gamma), style, c=colour, lw=1.1, label=name
        )
    axes.set(xlim=(-rings[-1], rings[-1]), ylim=(-rings[-1], rings[-1] if is_whole else 0))
    for line in axes.lines:
        line.set_clip_on(False)
    axes.legend(
        loc="upper center", bbox_to_anchor=(0.5, 0), ncols=2, frameon=False, borderaxespad=1.2
    )


def _draw_polar_grid(axes: Any, rings: Sequence[float], end_deg: int) -> None:
    """Draw labelled rings, and a spoke at every 30° up to that angle on both sides."""
    lines = {"color": LIGHT.rule, "lw": 0.5}
    words = {"color": LIGHT.faint, "size": "x-small", "ha": "center", "va": "center"}
    arc = np.radians(np.arange(-end_deg, end_deg + 1))
    for radius in rings:
        axes.plot(radius * np.sin(arc), -radius * np.cos(arc), **lines)
        axes.text(radius, 0.07 * rings[-1], f"{radius:,g}", **words)
    for angle_deg in range(-end_deg, end_deg + 1, 30):
        tip = rings[-1] * np.array([np.sin(np.radians(angle_deg)), -np.cos(np.radians(angle_deg))])
        axes.plot([0, tip[0]], [0, tip[1]], **lines)
        if angle_deg not in (0, 90, -180):
            axes.text(*1.12 * tip, f"{abs(angle_deg)}°", **words)


def _span(values: Sequence[float], pattern: str) -> str:
    """Return the lowest and the highest value in that format, or one if they read the same."""
    return "–".join(dict.fromkeys(format(value, pattern) for value in (min(values), max(values))))
