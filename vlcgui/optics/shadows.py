"""What solids hide. They all stand on the floor, so a shadow is everything below some height."""

import math

from vlcgui._arrays import Floats
from vlcgui._kernel import kernel

_GRAZING = 1e-9  # a line that only starts or ends on a solid is free


@kernel
def crossing(
    solids: Floats, n: int, x_m: float, y_m: float, dx_m: float, dy_m: float
) -> tuple[float, float]:
    """From which t to which the line (x, y) + t (dx, dy) is over a solid's footprint."""
    x_m, y_m = x_m - solids[n, 0], y_m - solids[n, 1]
    if solids[n, 3] < 0:
        square, along = dx_m**2 + dy_m**2, x_m * dx_m + y_m * dy_m
        outside = x_m**2 + y_m**2 - solids[n, 2] ** 2
        if square == 0:
            return (-math.inf, math.inf) if outside < 0 else (math.inf, -math.inf)
        spread = along**2 - square * outside
        if spread <= 0:
            return math.inf, -math.inf
        return (-along - math.sqrt(spread)) / square, (-along + math.sqrt(spread)) / square
    cos, sin = solids[n, 4], solids[n, 5]
    enters, leaves = -math.inf, math.inf
    for start, step, half in (
        (x_m * cos + y_m * sin, dx_m * cos + dy_m * sin, solids[n, 2]),
        (y_m * cos - x_m * sin, dy_m * cos - dx_m * sin, solids[n, 3]),
    ):
        if abs(step) > 1e-12:
            one, other = (-half - start) / step, (half - start) / step
            enters, leaves = max(enters, min(one, other)), min(leaves, max(one, other))
        elif abs(start) >= half:
            return math.inf, -math.inf
    return enters, leaves


@kernel
def shadow_top_m(
    solids: Floats,
    first: int,
    last: int,
    x_m: float,
    y_m: float,
    z_m: float,
    to_x_m: float,
    to_y_m: float,
) -> float:
    """Up to what height a vertical line is hidden from the point (x, y, z) by these solids."""
    top_m = -math.inf
    for n in range(first, last):
        enters, leaves = crossing(solids, n, x_m, y_m, to_x_m - x_m, to_y_m - y_m)
        if enters <= leaves and leaves > _GRAZING and enters < 1 - _GRAZING:
            rise_m = solids[n, 6] - z_m
            # Looking up, the near edge hides most; looking down, the far one.
            share = max(enters, 1e-12) if rise_m > 0 else min(leaves, 1.0)
            top_m = max(top_m, z_m + rise_m / share)
    return top_m


@kernel
def gather_shades(
    solids: Floats,
    wall: Floats,
    pose: Floats,
    lowest_m: float,
    cos_edge: float,
    shades: Floats,
    spans: Floats,
    count: int,
) -> int:
    """Append to `shades` the solids that may hide some of a wall above `lowest_m` from a pose.

    They are put into the wall's frame, and `spans` gets from where to where along it each shadow
    reaches. `cos_edge` is that of a view that faces straight up, and else 0. Returns the new count.
    """
    length_m = math.hypot(wall[2] - wall[0], wall[3] - wall[1])
    tx, ty = (wall[2] - wall[0]) / length_m, (wall[3] - wall[1]) / length_m
    along_m = (pose[0] - wall[0]) * tx + (pose[1] - wall[1]) * ty
    out_m = (pose[1] - wall[1]) * tx - (pose[0] - wall[0]) * ty
    for solid in solids:
        u_m = (solid[0] - wall[0]) * tx + (solid[1] - wall[1]) * ty
        v_m = (solid[1] - wall[1]) * tx - (solid[0] - wall[0]) * ty
        cos, sin = solid[4] * tx + solid[5] * ty, solid[5] * tx - solid[4] * ty
        is_round, away_m = solid[3] < 0, math.hypot(u_m - along_m, v_m - out_m)
        reach_m = solid[2] if is_round else abs(solid[2] * sin) + abs(solid[3] * cos)
        radius_m, rise_m = math.hypot(solid[2], max(solid[3], 0.0)), solid[6] - pose[2]
        if v_m + reach_m <= _GRAZING or v_m - reach_m >= out_m:
            continue
        if rise_m < 0 and pose[2] + rise_m / min(1.0, 1 - (v_m - reach_m) / out_m) <= lowest_m:
            continue
        if cos_edge > 0 and (away_m - radius_m) * cos_edge >= rise_m * math.sqrt(1 - cos_edge**2):
            continue
        left_m, right_m = math.inf, -math.inf
        for corner in range(4):
            if is_round:  # the two tangents
                turn = math.asin(min(1.0, solid[2] / away_m)) * (1 if corner % 2 else -1)
                turn += math.atan2(v_m - out_m, u_m - along_m)
                du_m, dv_m = math.cos(turn), math.sin(turn)
            else:
                a_m, b_m = (
                    solid[2] * (1 if corner % 2 else -1),
                    solid[3] * (1 if corner // 2 else -1),
                )
                du_m, dv_m = (
                    u_m + a_m * cos - b_m * sin - along_m,
                    v_m + a_m * sin + b_m * cos - out_m,
                )
            if dv_m < 0:
                falls_m = along_m - du_m * out_m / dv_m
                left_m, right_m = min(left_m, falls_m), max(right_m, falls_m)
        shades[count, 0], shades[count, 1], shades[count, 4], shades[count, 5] = u_m, v_m, cos, sin
        shades[count, 2], shades[count, 3], shades[count, 6] = solid[2], solid[3], solid[6]
        spans[2 * count], spans[2 * count + 1] = left_m, right_m
        count += 1
    return count
