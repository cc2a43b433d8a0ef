"""B − A as a table, and as two CDFs."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

from vlcgui._wording import rounded_down
from vlcgui.drawing.cdf import Curve
from vlcgui.drawing.colours import DASHED, SOLID

if TYPE_CHECKING:
    from vlcgui.planning.comparison import Difference
    from vlcgui.planning.judgement import Judgement

HEADINGS = ("", "A", "B", "B − A", "")
NOISE = "noise"


class _Row(NamedTuple):
    title: str
    decimals: int
    scale: float = 1
    words: tuple[str, str] = ("worse", "better")  # for less, and for more
    is_judged: bool = False  # then it is rounded as in the verdict


_ROWS = {
    "satisfied_share": _Row("People served, %", 1, 100, is_judged=True),
    "mean_throughput_mbps": _Row("UEs' Mbit/s", 1),
    "p5_throughput_mbps": _Row("5th percentile", 1),
    "reached_share": _Row("Reach, %", 1, 100, is_judged=True),
    "covered_share": _Row("Covered, %", 1, 100, is_judged=True),
    "mean_lx": _Row("Mean lx", 0, words=("less", "more"), is_judged=True),
    "min_lx": _Row("Min lx", 0, words=("less", "more"), is_judged=True),
    "uniformity": _Row("Uniformity", 2, is_judged=True),
    "lamps": _Row("Lamps", 0, words=("fewer", "more")),
    "power_w": _Row("Signal watts", 1, words=("fewer", "more")),
}


def difference_rows(
    differences: Mapping[str, "Difference"], is_final: bool = True
) -> list[tuple[str, ...]]:
    """The last column says what the difference means, once that is known."""
    rows: list[tuple[str, ...]] = []
    for name, row in _ROWS.items():
        if (each := differences.get(name)) is None:
            continue
        a, b = (
            rounded_down(row.scale * value, row.decimals)
            if row.is_judged
            else f"{value:.{row.decimals}f}"
            for value in each[:2]
        )
        gap, half = (f"{row.scale * abs(value):.{row.decimals}f}" for value in each[2:])
        sign = ("+" if each.difference > 0 else "−") * bool(float(gap))
        change = sign + gap + f" ± {half}" * bool(each.ci95)
        rows.append((row.title, a, b, change, _meaning(each, row, bool(sign)) * is_final))
    return rows


def _meaning(found: "Difference", row: _Row, shows: bool) -> str:
    if found.is_noise:
        return NOISE
    if not shows:
        return "same"
    return row.words[found.difference > 0]


def both_cdfs(a: "Judgement | None", b: "Judgement") -> list[Curve]:
    """Return the CDFs of the judged snapshots: of B alone if there is no A, and none too early."""
    looks = (("A", a, "#E69F00", DASHED), ("B", b, "#0072B2", SOLID))
    return [
        Curve(name, name, *judgement.people.run.throughput_cdf(), colour, dashes)
        for name, judgement, colour, dashes in looks
        if judgement and judgement.people and judgement.is_people_final
    ]
