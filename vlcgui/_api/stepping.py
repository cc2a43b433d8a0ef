"""The public `Episode`: one snapshot, stepped from the caller's own loop."""

import warnings
from typing import Any

from vlcgui._api.given import Gains, Source, check_snapshot, scenario_of
from vlcgui._errors import SchemeError, VlcguiError
from vlcgui.network.own_gains import own_gains
from vlcgui.network.site import Site
from vlcgui.scenario.model import Scenario
from vlcgui.schemes.observation import Observation
from vlcgui.schemes.plugins.answers import formation_of
from vlcgui.schemes.plugins.loading import scheme_of_function
from vlcgui.schemes.plugins.slot import Slot, doubts_of
from vlcgui.simulation import episode
from vlcgui.simulation.environment import environment_of
from vlcgui.simulation.slot_result import SlotResult

# Only its traits count: the caller's decisions are treated as those of any plug-in.
_THE_CALLER = scheme_of_function(lambda slot: None, "the caller")


class Episode:
    """The slots of one snapshot, each decided by the caller: observe, decide, step.

    It gives the same numbers as `slots` does with a scheduler that decides alike.
    """

    def __init__(self, scenario: Source, snapshot: int = 0, *, gains: Gains = None) -> None:
        check_snapshot(snapshot)
        self.scenario: Scenario = scenario_of(scenario)
        self.snapshot = snapshot
        self._site = Site(self.scenario, gains=own_gains(gains, self.scenario))
        self._doubts: list[str] = []  # of the slot last observed
        self._episode = episode.Episode(environment_of(self._site, [snapshot]), _THE_CALLER)

    @property
    def done(self) -> bool:
        """Whether all the snapshot's slots have been stepped."""
        return self._episode.is_done

    def observe(self) -> Slot:
        """Return what a scheduler knows before the next slot."""
        slot = Slot(self._now())
        self._doubts = doubts_of(slot)
        return slot

    def step(self, decision: Any) -> SlotResult:
        """Carry out what a plug-in would return, and go on to the next slot.

        An illegal decision raises `SchemeError`, and leaves the episode as it was.
        """
        now = self._now()
        doubts = self._doubts.copy()
        try:
            formation = formation_of(now, decision, doubts)
        except SchemeError as error:
            raise SchemeError(f"slot {now.slot} (counted from 0): {error}") from None
        for doubt in doubts[:1]:
            warnings.warn(doubt, stacklevel=2)
        return SlotResult(self._site, self._episode.step(formation)[0])

    def _now(self) -> Observation:
        if self.done:
            raise VlcguiError(
                f"the episode is done after its {self.scenario.run.slots:,} slots; "
                "start another, or raise run.slots"
            )
        return self._episode.observe()
