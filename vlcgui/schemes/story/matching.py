"""The steps of `mwm`: Kuhn-Munkres on the largest component, and then the whole matching."""

from collections.abc import Iterable, Iterator

import numpy as np

from vlcgui._arrays import Ints
from vlcgui._checkpoint import checkpoint
from vlcgui._wording import counted, listed
from vlcgui.network.graph import components
from vlcgui.schemes.observation import Observation
from vlcgui.schemes.steps import Matrix, Pair, Step, pairs_of
from vlcgui.schemes.story import narration
from vlcgui.schemes.story.kuhn_munkres import Cell, Move, kuhn_munkres

_MOST_CELLS = 4096  # nobody follows a larger matrix by eye


def mwm_steps(now: Observation, ue_of_ap: Ints) -> list[Step]:
    """Return the steps that tell the priorities, the algorithm's moves, and the matching."""
    pairs = pairs_of(ue_of_ap)
    weight = sum(now.priority[ue, ap] for ap, ue in pairs)
    by_hand = list(_kuhn_munkres_steps(now))
    caption = (
        f"Over all components, the heaviest matching has {counted(len(pairs), 'pair')} and a "
        f"weight of {weight:.3g}: "
        f"{narration.pair_list(now, pairs, 'takes', now.priority)}."
    )
    sizes = (len(aps) * len(ues) for aps, ues in components(now.channel.links))
    if max(sizes, default=0) > _MOST_CELLS:
        caption += " The largest component is too large to show move by move."
    if by_hand and not set(by_hand[-1].pairs) <= set(pairs):
        caption += " It ties with the starred one; a tie goes to the lowest numbers."
    tables = narration.priority_tables(now, pairs)
    matching = Step("Matching", caption, pairs=pairs, new_pairs=pairs, matrices=tables)
    return [narration.priorities_step(now), *by_hand, matching]


def _kuhn_munkres_steps(now: Observation) -> Iterator[Step]:
    """Yield a step for each move, in the largest component that is small enough to follow."""
    by_size = narration.largest_first(components(now.channel.links))
    small_enough = [(aps, ues) for aps, ues in by_size if len(aps) * len(ues) <= _MOST_CELLS]
    if not small_enough:
        return
    aps, ues = small_enough[0]
    weights = now.priority[np.ix_(ues, aps)]
    sides = [tuple(("ues", ue) for ue in ues), tuple(("aps", ap) for ap in aps)]
    rows_are_aps = len(aps) <= len(ues)  # the algorithm wants no more rows than columns
    if rows_are_aps:
        weights = weights.T
        sides = sides[::-1]

    def pairs(cells: Iterable[Cell]) -> tuple[Pair, ...]:
        ends = ((sides[0][row][1], sides[1][column][1]) for row, column in sorted(cells))
        return tuple(end if rows_are_aps else end[::-1] for end in ends)

    def links(cells: Iterable[Cell]) -> tuple[Pair, ...]:
        return tuple((ap, ue) for ap, ue in pairs(cells) if now.channel.links[ue, ap])

    name = narration.group_name(now, (aps, ues))
    for move in kuhn_munkres(weights):
        checkpoint()
        where = listed(f"{now.site.ap_ids[a]}–{now.site.ue_ids[u]}" for a, u in pairs(move.cells))
        table = Matrix(
            title=f"Kuhn-Munkres, {name}",
            values=move.costs,
            row_devices=sides[0],
            column_devices=sides[1],
            starred=move.stars,
            primed=move.primes,
            covered_rows=move.covered_rows,
            covered_columns=move.covered_columns,
            focus=move.cells[0] if move.cells else None,
        )
        yield Step(
            f"Kuhn-Munkres: {move.name.lower()}",
            _caption(move, name, where),
            pairs=links(move.stars),
            new_pairs=links(move.cells),
            matrices=(table,),
        )


def _caption(move: Move, component: str, where: str) -> str:
    """Return a move in words. `where` names the pairs of its cells."""
    stars = len(move.stars)
    rows = len(move.costs)
    match move.name:
        case "Weights":
            return (
                f"The priorities in the component of {component}, with 0 where there is no link. "
                f"Each of the {counted(rows, 'row')} needs a column of its own."
            )
        case "Reduce":
            return (
                "Each weight is taken from the largest of its row. That gives every row a zero, "
                "and makes the heaviest matching the cheapest."
            )
        case "Star":
            return f"A zero gets a star if its row and its column have none yet: {where}."
        case "Cover":
            verdict = "That is one for each row: done." if stars == rows else f"{rows} are needed."
            return f"The columns with a star are covered: {stars} of them. {verdict}"
        case "Adjust":
            return (
                f"No zero is uncovered. The least uncovered cost, {move.amount:.3g}, is taken from "
                "every uncovered cell, and added wherever two lines cross. That makes a new zero."
            )
        case "Prime" if move.cells[0][0] in move.covered_rows:
            return (
                f"The uncovered zero at {where} gets a prime. Its row has a star, so the row is "
                "covered and the star's column uncovered."
            )
        case "Prime":
            return (
                f"The uncovered zero at {where} gets a prime. Its row has no star: a way is open."
            )
    return (
        "Along the path of primes and stars, stars are taken away and primes become stars: "
        f"{where}. That makes {counted(stars, 'star')}."
    )
