"""The call of a researcher's scheduler, whose errors and doubts are told by its name."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from vlcgui._errors import SchemeError
from vlcgui.schemes.plugins.failures import failure
from vlcgui.schemes.plugins.own_state import OwnStateWatch

if TYPE_CHECKING:
    from vlcgui.network.formation import Formation
    from vlcgui.schemes.observation import Observation


@dataclass(eq=False)
class Caller:
    """The caller of one plug-in. It lasts as long as the scheme, so each warning comes once."""

    name: str
    _watch: OwnStateWatch = field(default_factory=OwnStateWatch)
    _warned: set[str] = field(default_factory=set)

    def decide(self, function: Callable[..., Any], now: "Observation") -> "Formation":
        """Call the plug-in, check its answer, and return that as a formation.

        Its batches hold one snapshot, so it meets a snapshot's slots in a row.
        """
        # These import the engine, which a list of the schemes must not wait for.
        from vlcgui.schemes.plugins.answers import formation_of
        from vlcgui.schemes.plugins.slot import Slot, doubts_of

        slot = Slot(now)
        doubts = doubts_of(slot)
        who = f'scheme "{self.name}", snapshot {slot.snapshot}, slot {slot.slot} (counted from 0)'
        try:
            formation = formation_of(now, function(slot), doubts)
        except SchemeError as error:
            raise SchemeError(f"{who}: {error}") from None
        except (Exception, SystemExit) as error:
            raise failure(error, who) from error
        remarks = list(filter(None, [*doubts[:1], self._watch.remark_after_a_call(function)]))
        for remark in remarks:
            if remark not in self._warned:
                self._warned.add(remark)
                warnings.warn(f'scheme "{self.name}": {remark}', stacklevel=1)
        return replace(formation, remark=" ".join(remarks)) if remarks else formation
