"""The scenarios that can be asked for by name.

The paper is Li et al., "Users First", 2016. Its room is the default `Room`, of 15 × 15 × 3 m.
"""

from collections.abc import Callable
from typing import Any

from vlcgui.scenario import layouts
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import Room

_PAPER_ROOM = Room()


def _lamps(points: list[layouts.Point], power_w: float) -> list[dict[str, float]]:
    return [{"x_m": x_m, "y_m": y_m, "power_w": power_w} for x_m, y_m in points]


def _scenario(name: str, **fields: Any) -> Scenario:
    return Scenario.from_dict({"version": 1, "name": name, **fields})


def paper_grid() -> Scenario:
    """Return the paper's regular arrangement: 4 × 4 lamps of 20 W, and 25 random UEs."""
    return _scenario(
        "The paper's grid", aps=_lamps(layouts.grid(_PAPER_ROOM, 4, 4), 20), random_ues=25
    )


def paper_circle() -> Scenario:
    """Return the paper's circular arrangement: 12 lamps on a circle and 4 in the corners."""
    ring = _lamps(layouts.circle(_PAPER_ROOM, 12, 4.5), 14.4)
    corners = _lamps(layouts.corners(_PAPER_ROOM, 1.875), 36.8)
    return _scenario("The paper's circle", aps=ring + corners, random_ues=25)


def paper_example() -> Scenario:
    """Return a room with the link graph of the paper's Figs. 2, 3 and 5.

    The first slot's choices are those of the figures too.
    """
    spots_m = [
        (13.7, 2.8), (7.45, 9.6), (4.1, 10.9), (9.5, 7.15), (4.15, 4.2),
        (5.5, 7.15), (7.55, 5.3), (10.9, 4.15), (12.4, 13.7), (14.1, 12.2),
    ]  # fmt: skip
    return _scenario(
        "The paper's worked example",
        receiver={"half_fov_deg": 55},
        aps=_lamps(layouts.grid(_PAPER_ROOM, 4, 4), 20),
        ues=[{"x_m": x_m, "y_m": y_m} for x_m, y_m in spots_m],
        mobility={"speed_m_per_s": 0},
        run={"snapshots": 1},
    )


def dense_office() -> Scenario:
    """Return the paper's room with 6 × 6 lamps of 9 W, and 50 random UEs."""
    return _scenario("Dense office", aps=_lamps(layouts.grid(_PAPER_ROOM, 6, 6), 9), random_ues=50)


PRESETS: dict[str, Callable[[], Scenario]] = {
    "paper-grid": paper_grid,
    "paper-circle": paper_circle,
    "paper-example": paper_example,
    "dense-office": dense_office,
}
