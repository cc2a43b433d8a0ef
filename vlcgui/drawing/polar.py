"""A luminaire's polar curve of luminous intensity."""

import numpy as np

from vlcgui._arrays import Floats
from vlcgui.drawing.colours import DASHED, SOLID, Theme, cluster_style
from vlcgui.drawing.shapes import Area, Drawing, Label, Line, Shape
from vlcgui.scenario.luminaire import Luminaire


def plane_cd(luminaire: Luminaire, c_deg: int) -> Floats:
    """Return the intensity in one half-plane, at even steps of γ from the nadir to the zenith."""
    grid_cd = luminaire.grid_cd
    return grid_cd[(len(grid_cd) - 1) * c_deg // 360]


def polar_drawing(luminaire: Luminaire, theme: Theme, width: float, height: float) -> Drawing:
    """Return the intensity in the planes C0–C180 and C90–C270, with the nadir at the bottom."""
    x = width / 2
    y = height / 2
    radius = min(width, height - 36) / 2 - 2
    gamma = np.linspace(0, np.pi, luminaire.grid_cd.shape[1])[::4]
    peak_cd = luminaire.grid_cd.max()
    angles = np.concatenate([gamma, -gamma[::-1]])

    def loop(lengths: np.ndarray | float) -> tuple[tuple[tuple[float, float], ...]]:
        """Return the closed curve that has those distances from the centre, one for each angle."""
        return (
            tuple(zip(x + lengths * np.sin(angles), y + lengths * np.cos(angles), strict=True)),
        )

    shapes: list[Shape] = [Area(loop(radius * share), edge=theme.rule) for share in (0.5, 1)]
    shapes += [
        Line((x - dx, y - dy), (x + dx, y + dy), theme.rule)
        for dx, dy in ((radius, 0), (0, radius))
    ]
    for number, (c_deg, dashes) in enumerate(((0, SOLID), (90, DASHED))):
        ahead, behind = (plane_cd(luminaire, c)[::4] for c in (c_deg, c_deg + 180))
        colour = cluster_style(3 + number)[0]
        shapes.append(
            Area(
                loop(np.concatenate([ahead, behind[::-1]]) * radius / peak_cd),
                edge=colour,
                width=1.8,
                dashes=dashes,
            )
        )
        shapes.append(Label((number * width, 8), f"C{c_deg}–C{c_deg + 180}", colour, align=number))
    shapes.append(
        Label((x, height - 8), f"Rim {peak_cd:,.0f} cd · {luminaire.flux_lm:,.0f} lm", theme.ink)
    )
    return Drawing(width, height, shapes)
