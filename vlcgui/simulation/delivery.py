"""The end of a slot: the light's rate empties the queues, and then the radios serve."""

from dataclasses import dataclass

import numpy as np

from vlcgui._arrays import Bools, Floats, Records
from vlcgui._batch import Batched
from vlcgui.network.radios.coverage import RadioLinks
from vlcgui.network.radios.scheduling import radio_rates_mbps
from vlcgui.simulation.access import Access, time_of
from vlcgui.simulation.environment import Environment
from vlcgui.simulation.traffic.queues import after_sending, at_the_end


@dataclass(eq=False)
class Delivery(Batched):
    """What was carried in a slot, and by what. Rates are [snapshot, UE]."""

    light_mbps: Floats
    radio_mbps: Floats | None = None  # in a room with radios
    radio_links: RadioLinks | None = None  # likewise
    delays_s: Floats | None = None  # [snapshot, UE, frame] of the frames completed; else NaN

    @property
    def total_mbps(self) -> Floats:
        return self.light_mbps if self.radio_mbps is None else self.light_mbps + self.radio_mbps


def delivered(
    environment: Environment, access: Access, offered_mbps: Floats
) -> tuple[Delivery, Records | None]:
    """Return what is carried where the light offers those rates, and the queues afterwards."""
    state = access.state
    if access.by_light is not None:  # a plug-in's own precoder may aim at anyone
        offered_mbps = offered_mbps * access.by_light
    if state.queues is None and environment.radio_links_at is None:
        return Delivery(offered_mbps), None
    queues = _Queues(environment, state.queues, state.slot)
    delivery = Delivery(light_mbps=queues.send(offered_mbps))
    if environment.radio_links_at:
        links = environment.radio_links_at(state.slot)
        is_asking = queues.has_bits(state.average_mbps.shape)
        if access.by_radio is not None:
            is_asking &= access.by_radio
        delivery.radio_links = links
        delivery.radio_mbps = queues.send(radio_rates_mbps(links, is_asking, state.average_mbps))
    if queues.delays_s:
        delivery.delays_s = np.concatenate(queues.delays_s, axis=-1)
    return delivery, queues.after_the_slot()


class _Queues:
    """The queues during one slot. Without any, all that is offered is carried."""

    def __init__(self, environment: Environment, queues: Records | None, slot: int) -> None:
        self._environment = environment
        self._queues = queues
        self._slot = slot
        self.delays_s: list[Floats] = []

    def has_bits(self, shape: tuple[int, ...]) -> Bools:
        return np.ones(shape, bool) if self._queues is None else self._queues["waiting_bits"] > 0

    def send(self, offered_mbps: Floats) -> Floats:
        """Empty the queues at those rates, and return the rates that were really carried."""
        sources = self._environment.sources
        if self._queues is None or sources is None:
            return offered_mbps
        time = time_of(self._environment, self._slot)
        self._queues, carried_mbps, delays_s = after_sending(
            self._queues, sources, time, offered_mbps
        )
        self.delays_s.append(delays_s)
        return carried_mbps

    def after_the_slot(self) -> Records | None:
        environment = self._environment
        is_last = self._slot == environment.slot_count - 1
        if is_last and self._queues is not None and environment.sources is not None:
            return at_the_end(self._queues, environment.sources, time_of(environment, self._slot))
        return self._queues
