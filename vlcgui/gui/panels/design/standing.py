"""How sure the verdict on show is, in words and colours."""

from typing import TYPE_CHECKING, NamedTuple

from vlcgui.drawing.colours import Theme
from vlcgui.drawing.verdict import MARKS, Finding, call_of, findings, headline
from vlcgui.gui.state.judge import Judge

if TYPE_CHECKING:
    from vlcgui.planning.judgement import Judgement

MOST_FINDINGS = 3  # on the light, the people and the reach
_PROVISIONAL = "≈"


class MarkedFinding(NamedTuple):
    """One finding of a verdict, with the mark and the colour that it is shown in."""

    finding: Finding
    mark: str
    colour: str
    is_final: bool


class Standing(NamedTuple):
    """The verdict as the panel and the status bar show it."""

    headline: str
    colour: str
    marked: tuple[MarkedFinding, ...] = ()
    judgement: "Judgement | None" = None  # only if it is final, and of the layout on show


def standing_of(judge: Judge, theme: Theme) -> Standing:
    """Return how the judge's verdict stands now.

    What is not final is grey, and has no tick or cross. An old layout's figures are left out.
    """
    assessed = judge.findings.current
    waiting = "Still settling…"
    if judge.is_stopped:
        waiting = "Stopped" if judge.is_on else "Not being judged"
    if assessed is None:
        return Standing("No verdict" if judge.problem else waiting, theme.faint)
    if not assessed.scenario.aps and judge.is_current:
        return Standing("No lamps yet", theme.faint)
    judgement = assessed.judgement
    if not judge.is_current:
        marked = tuple(_out_of_date(each, judge, theme) for each in findings(judgement))
        return Standing(waiting if judge.is_busy else "Out of date", theme.faint, marked)
    marked = tuple(_marked(each, theme) for each in findings(judgement))
    if judgement.is_final:
        call = call_of(judgement)
        words = f"{MARKS[call]} {headline(judgement)}"
        return Standing(
            headline=words, colour=_colour(call, theme), marked=marked, judgement=judgement
        )
    if any(each.finding.is_met is False for each in marked):
        return Standing(f"{MARKS[False]} The layout fails", theme.warning, marked)
    return Standing(waiting, theme.faint, marked)


def _marked(finding: Finding, theme: Theme) -> MarkedFinding:
    if finding.is_final:
        return MarkedFinding(
            finding, MARKS[finding.is_met], _colour(finding.is_met, theme), is_final=True
        )
    return MarkedFinding(finding, _PROVISIONAL, theme.faint, is_final=False)


def _out_of_date(finding: Finding, judge: Judge, theme: Theme) -> MarkedFinding:
    """Return a finding on an earlier layout, in grey and without its figures.

    A draft keeps them while the judge is busy: it is only a moment behind a drag.
    """
    if finding.is_final or not judge.is_busy:
        finding = finding._replace(brief="…", found="…")
    return MarkedFinding(finding, _PROVISIONAL, theme.faint, is_final=False)


def _colour(call: bool | None, theme: Theme) -> str:
    return {True: theme.good, False: theme.warning, None: theme.ink}[call]
