"""The NLOS gain of one bounce off the four walls of the paper's empty room (Li et al., eq. 2).

dh = (m+1) A / (2π² l₁² l₂²) · ρ dA · cosᵐφ cos β₁ cos β₂ · T · g · cos ψ, for ψ ≤ ψ_F.

A wall is integrated in columns that end exactly at the edges of the view and of the beam, so the
integrand has no jump. Gauss panels are halved until each is small against its distance from the
lamp and from the receiver, which tames the two peaks. Lamps that ask for the same panel share
its nodes.
"""

import math
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Floats, Ints, Record, Records
from vlcgui._checkpoint import in_chunks
from vlcgui._kernel import kernel, kernel_inlined, kernel_without_heap
from vlcgui._lanes import LANES, Lanes
from vlcgui._lanes.packets import in_all_lanes, lane_total, load_packet, store_packet
from vlcgui.optics.cones import (
    Cone,
    ConeColumn,
    column_at,
    cone_on,
    gauss_packets,
    gauss_rule,
    row_at,
    sides_of,
)
from vlcgui.optics.interior import CEILING
from vlcgui.optics.lamps import lambertian
from vlcgui.optics.setting import Optics

_U_NODES, _U_WEIGHTS = gauss_rule(4)  # Gauss nodes across a panel; more cost more columns
_V_ORDER = 5  # Gauss nodes up a panel of one column, which must fit into the lanes
_V_NODES, _V_WEIGHTS = gauss_packets(_V_ORDER)
_PANEL_RAD = 1.3  # the widest angle that a panel may fill; wider is quicker and rougher
_TICKS = 2**24  # panels are counted in whole ticks, so a mirrored room gets mirrored panels
_TICKS_IF_TILTED = _TICKS // 8  # the widest panel where a tilted cone may leave a kink
_DARK = 1e-9  # a beam ends where it has fallen to this share of its peak
_NEAREST_M = 1e-3  # on the wall itself the integrand vanishes although its limit does not
_WIDEST_SHARING_ORDER = 2.2  # a narrower beam ends visibly below its lamp, and so has own nodes
# Of one panel: four columns, each cut into at most 50, and a spare packet.
_MOST_NODES = 4 * _V_ORDER * 50 + LANES
_GAINS_PER_CHECK = 50_000  # between two checkpoints


class _Scratch(NamedTuple):
    """The working arrays of the integrals over one wall."""

    beams: Floats  # [lamp, field of a Cone], on the wall at hand: 0 is u_m, and 2 is out_m
    reached: Ints  # [lamp]: the ticks done of the strip at hand
    nodes: Floats  # of a panel: u, the drop below the lamps, its logarithm, and the weight
    sharing: Ints  # the lamps that share those nodes
    terms: Floats  # [sharing lamp, 2, lane]: the exponents at eight nodes, and the sums so far


def box_gain(optics: Optics, receivers: Records) -> Floats:
    """Return the gain [receiver, AP] of the first reflection off the four walls."""
    lamps = optics.lamps.each
    walls = optics.interior.surfaces[CEILING + 1 :]
    # A lamp that faces straight down lights nothing above itself.
    tops_m = np.where(lamps["axis"][:, 2] == -1, lamps["position_m"][:, 2], optics.room.height_m)
    by_top = np.argsort(tops_m, kind="stable")
    gain = np.zeros((len(receivers), len(lamps)))

    def work(chunk: slice) -> None:
        _add_walls(
            walls, lamps, tops_m, by_top, optics.sensor.cos_half_fov, receivers[chunk], gain[chunk]
        )

    in_chunks(
        "Computing reflected light", len(receivers), _GAINS_PER_CHECK // (1 + len(lamps)), work
    )
    gain *= optics.sensor.collecting_area_m2 / math.pi
    return gain


@kernel
def _add_walls(
    walls: Records,
    lamps: Records,
    tops_m: Floats,
    by_top: Ints,
    cos_half_fov: float,
    receivers: Records,
    gain: Floats,
) -> None:
    """Add all walls' integrals to `gain` [receiver, lamp], without the factor A T g / π.

    Lamps that light a wall up to the same height go together. `by_top` sorts them by that height.
    """
    scratch = _Scratch(
        beams=np.empty((len(lamps), 8)),
        reached=np.empty(len(lamps), np.int64),
        nodes=np.empty((4, _MOST_NODES)),
        sharing=np.empty(len(lamps), np.int64),
        terms=np.empty((len(lamps), 2, LANES)),
    )
    for wall in walls:
        for i, lamp in enumerate(lamps):
            edge = _DARK ** (1 / lamp.order)
            panel_rad = _PANEL_RAD / max(1.0, lamp.order**0.5)
            for n, value in enumerate(cone_on(wall, lamp.position_m, lamp.axis, edge, panel_rad)):
                scratch.beams[i, n] = value
        first = 0
        while first < len(lamps) and wall.reflectance:
            top_m = tops_m[by_top[first]]
            last = first + 1
            while last < len(lamps) and tops_m[by_top[last]] == top_m:
                last += 1
            _add_wall(
                wall, top_m, lamps, by_top[first:last], cos_half_fov, receivers, scratch, gain
            )
            first = last


@kernel_without_heap
def _add_wall(
    wall: Record,
    top_m: float,
    lamps: Records,
    chosen: Ints,
    cos_half_fov: float,
    receivers: Records,
    scratch: _Scratch,
    gain: Floats,
) -> None:
    """Add one wall's integral for the `chosen` lamps, which light it up to `top_m`.

    It is cut into upright strips, where the edge of the view meets that top or the floor.
    """
    for j in range(len(receivers)):
        seen = cone_on(wall, receivers[j].position_m, receivers[j].axis, cos_half_fov, _PANEL_RAD)
        view = _off_the_wall(seen)
        left_m, right_m = sides_of(view)
        start_m = max(0.0, left_m)
        end_m = min(wall.u_length_m, right_m)
        cuts_m = row_at(view, top_m) + row_at(view, 0.0)
        while start_m < end_m:
            stop_m = end_m
            for cut_m in cuts_m:
                if start_m < cut_m < stop_m:
                    stop_m = cut_m
            middle = column_at(view, (start_m + stop_m) / 2)
            if max(middle.low_m, 0.0) < min(middle.high_m, top_m):
                _add_strip(
                    view,
                    start_m,
                    stop_m - start_m,
                    top_m,
                    wall.reflectance,
                    lamps,
                    chosen,
                    scratch,
                    gain[j],
                )
            start_m = stop_m


@kernel_inlined
def _off_the_wall(view: Cone) -> Cone:
    """Return a view whose apex is at least `_NEAREST_M` in front of the wall."""
    return Cone(
        u_m=view.u_m,
        v_m=view.v_m,
        out_m=max(view.out_m, _NEAREST_M),
        axis_u=view.axis_u,
        axis_v=view.axis_v,
        axis_out=view.axis_out,
        cos_edge=view.cos_edge,
        panel_rad=view.panel_rad,
    )


@kernel_inlined
def _cone_from(row: Floats) -> Cone:
    """Return the cone whose fields are a row of `_Scratch.beams`."""
    return Cone(
        u_m=row[0],
        v_m=row[1],
        out_m=row[2],
        axis_u=row[3],
        axis_v=row[4],
        axis_out=row[5],
        cos_edge=row[6],
        panel_rad=row[7],
    )


@kernel_without_heap
def _add_strip(
    view: Cone,
    start_m: float,
    span_m: float,
    top_m: float,
    reflectance: float,
    lamps: Records,
    chosen: Ints,
    scratch: _Scratch,
    gain: Floats,
) -> None:
    """Add one strip's integral to one receiver's `gain` [lamp], panel by panel.

    A panel is halved until every lamp has taken it. Each lamp takes the widest that suits it, so no
    gain depends on which other lamps there are.
    """
    beams = scratch.beams
    reached = scratch.reached
    for i in chosen:
        reached[i] = 0 if beams[i, 2] >= 1e-9 else _TICKS  # a lamp in the wall does not light it
    tall_m = top_m - (view.v_m if view.axis_v == 1 else 0.0)
    done = 0
    while done < _TICKS:
        ticks = _next_panel_ticks(done, span_m, view.u_m - start_m, view.out_m, view.panel_rad)
        # A tilted cone's edge can run up the wall, and so leave a kink inside the strip.
        if view.axis_v != 1:
            ticks = min(ticks, _TICKS_IF_TILTED)
        left_m = start_m + span_m * done / _TICKS
        needs_halving = True
        while needs_halving:
            width_m = span_m * ticks / _TICKS
            needs_halving = False
            sharing_count = 0
            for i in chosen:
                if reached[i] != done:
                    continue
                beam = _cone_from(beams[i])
                aside_m = abs(left_m + width_m / 2 - beam.u_m)
                is_upright = beam.axis_v == -1
                fits = _fits(width_m, aside_m, beam.out_m, beam.panel_rad) and (
                    is_upright or ticks <= _TICKS_IF_TILTED
                )
                if not fits and ticks > 1:
                    needs_halving = True
                    continue
                reached[i] = done + ticks
                # A wide downlight far from the panel is smooth on it, so the receiver's nodes do.
                is_far = _fits(tall_m, max(0.0, aside_m - width_m / 2), beam.out_m, beam.panel_rad)
                if is_upright and is_far and lamps[i].order <= _WIDEST_SHARING_ORDER:
                    scratch.sharing[sharing_count] = i
                    sharing_count += 1
                else:
                    total = _own_panel(beam, lamps[i].order, view, left_m, width_m, top_m)
                    gain[i] += reflectance * total * beam.out_m * view.out_m
            if sharing_count:
                node_count = _fill_nodes(view, left_m, width_m, top_m, scratch.nodes)
                scale = reflectance * view.out_m
                _add_shared_panel(lamps, scratch, sharing_count, node_count, scale, gain)
            if needs_halving:
                ticks >>= 1
        done += ticks


@kernel_without_heap
def _fill_nodes(view: Cone, left_m: float, width_m: float, top_m: float, nodes: Floats) -> int:
    """Write the nodes of a panel that lamps share, and return their number.

    Their weights hold all that is the receiver's: dA · l₂ cos ψ / l₂⁴.
    """
    count = 0
    for k in range(len(_U_NODES)):
        u_m = left_m + width_m * _U_NODES[k]
        seen = column_at(view, u_m)
        low_m = max(seen.low_m, 0.0)
        span_m = min(seen.high_m, top_m) - low_m
        done = 0
        while span_m > 0 and done < _TICKS:
            ticks = _next_panel_ticks(done, span_m, view.v_m - low_m, seen.off_m, view.panel_rad)
            v_m, weights = _nodes_along(view, seen, low_m, span_m, done, ticks)
            store_packet(nodes[0, count:], u_m)
            store_packet(nodes[1, count:], v_m)
            store_packet(nodes[3, count:], width_m * _U_WEIGHTS[k] * weights)
            count += _V_ORDER  # the next nodes take the place of the spare ones
            done += ticks
    store_packet(nodes[0, count:], left_m)
    store_packet(nodes[1, count:], 0.0)
    store_packet(nodes[3, count:], 0.0)
    for first in range(0, count, LANES):
        drop_m = max(top_m - load_packet(nodes[1, first:]), 1e-300)
        store_packet(nodes[1, first:], drop_m)
        store_packet(nodes[2, first:], math.log(drop_m))
    return count


@kernel_inlined
def _nodes_along(
    view: Cone, seen: ConeColumn, low_m: float, span_m: float, done: int, ticks: int
) -> tuple[Lanes, Lanes]:
    """Return the v of the nodes of one panel of a column, and dv · l₂ cos ψ / l₂⁴ at each."""
    v_m = low_m + span_m / _TICKS * (done + ticks * load_packet(_V_NODES))
    rise_m = v_m - view.v_m
    l2_squared = seen.off_m**2 + rise_m * rise_m
    lengths_m = span_m / _TICKS * ticks * load_packet(_V_WEIGHTS)
    return v_m, lengths_m * (seen.lean_m + view.axis_v * rise_m) / (l2_squared * l2_squared)


@kernel_inlined
def _add_shared_panel(
    lamps: Records,
    scratch: _Scratch,
    sharing_count: int,
    node_count: int,
    scale: float,
    gain: Floats,
) -> None:
    """Add a panel's integral for the lamps that share its nodes, which all face straight down.

    With cos φ = drop / l₁, a lamp's factor is (m+1) / 2π · dropᵐ / l₁ᵐ⁺³.
    """
    beams, _, nodes, sharing, terms = scratch
    for k in range(sharing_count):
        store_packet(terms[k, 1], 0.0)
    for first in range(0, node_count, LANES):
        u_m = load_packet(nodes[0, first:])
        drop_m = load_packet(nodes[1, first:])
        log_drop = load_packet(nodes[2, first:])
        weights = load_packet(nodes[3, first:])
        # The processor overlaps the turns of two short loops better than those of a long one.
        for k in range(sharing_count):
            i = np.uint64(sharing[k])
            order = lamps[i].order
            aside_m = u_m - beams[i, 0]
            l1_squared = aside_m * aside_m + (drop_m * drop_m + beams[i, 2] ** 2)
            store_packet(terms[k, 0], order * log_drop - (order + 3) / 2 * math.log(l1_squared))
        for k in range(sharing_count):
            light = weights * math.exp(load_packet(terms[k, 0]))
            store_packet(terms[k, 1], load_packet(terms[k, 1]) + light)
    for k in range(sharing_count):
        i = sharing[k]
        on_axis = (lamps[i].order + 1) * (0.5 / math.pi)
        gain[i] += scale * beams[i, 2] * on_axis * lane_total(load_packet(terms[k, 1]))


@kernel_without_heap
def _own_panel(
    beam: Cone, order: float, view: Cone, left_m: float, width_m: float, top_m: float
) -> float:
    """Return a panel's integral for one lamp, on nodes of its own that end at its beam's edge."""
    total = in_all_lanes(0.0)
    for k in range(len(_U_NODES)):
        u_m = left_m + width_m * _U_NODES[k]
        lit = column_at(beam, u_m)
        seen = column_at(view, u_m)
        low_m = max(lit.low_m, seen.low_m, 0.0)
        span_m = min(lit.high_m, seen.high_m, top_m) - low_m
        done = 0
        while span_m > 0 and done < _TICKS:
            ticks = min(
                _next_panel_ticks(done, span_m, beam.v_m - low_m, lit.off_m, beam.panel_rad),
                _next_panel_ticks(done, span_m, view.v_m - low_m, seen.off_m, view.panel_rad),
            )
            v_m, weights = _nodes_along(view, seen, low_m, span_m, done, ticks)
            rise_m = v_m - beam.v_m
            l1 = math.sqrt(lit.off_m**2 + rise_m * rise_m)
            intensity = lambertian(order, (lit.lean_m + beam.axis_v * rise_m) / l1)
            total += width_m * _U_WEIGHTS[k] * weights * intensity / (l1 * l1 * l1)
            done += ticks
    return float(lane_total(total))


@kernel_inlined
def _next_panel_ticks(
    done: int, span_m: float, peak_m: float, off_m: float, panel_rad: float
) -> int:
    """Return the next panel's width, for a source that is `off_m` beside the point `peak_m`."""
    ticks = done & -done if done else _TICKS  # the greatest power of two that divides `done`
    while ticks > 1:
        middle_m = span_m * (done + ticks / 2) / _TICKS
        if _fits(span_m * ticks / _TICKS, middle_m - peak_m, off_m, panel_rad):
            break
        ticks //= 2
    return ticks


@kernel_inlined
def _fits(width_m: float, aside_m: float, off_m: float, panel_rad: float) -> bool:
    """Return whether a panel fills at most `panel_rad`, seen from so far aside and so far off."""
    return width_m**2 <= panel_rad**2 * (aside_m**2 + off_m**2)
