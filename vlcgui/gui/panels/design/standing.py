"""How sure the verdict on show is, in words and colours."""

from typing import NamedTuple

from vlcgui.drawing.colours import Theme
from vlcgui.drawing.verdict import MARKS, Finding, findings, headline
from vlcgui.gui.state.judge import Judge


class Part(NamedTuple):
    finding: Finding
    mark: str
    colour: str
    is_final: bool


class Standing(NamedTuple):
    headline: str
    colour: str
    parts: tuple[Part, ...] = ()


def standing_of(judge: Judge, theme: Theme) -> Standing:
    """What is not final is grey, and has no tick or cross."""
    assessed, colours = judge.findings.current, {True: theme.good, False: theme.warning}
    waiting = (
        ("Stopped" if judge.is_on else "Not being judged")
        if judge.is_stopped
        else "Still settling…"
    )
    if assessed is None:
        return Standing("No verdict" if judge.problem else waiting, theme.faint)
    if not assessed.scenario.aps and judge.is_current:
        return Standing("No lamps yet", theme.faint)
    is_current, verdict = judge.is_current, assessed.verdict
    finals = is_current and assessed.is_light_final, is_current and assessed.is_data_final
    parts = tuple(
        Part(each, MARKS[each.is_met], colours[each.is_met], True)
        if is_final
        else Part(each, "≈", theme.faint, False)
        for each, is_final in zip(findings(verdict, assessed.scenario), finals, strict=True)
    )
    if all(finals) or (finals[0] and not verdict.light_passed):
        return Standing(
            f"{MARKS[verdict.passed]} {headline(verdict)}", colours[verdict.passed], parts
        )
    return Standing(waiting if is_current or judge.is_busy else "Out of date", theme.faint, parts)
