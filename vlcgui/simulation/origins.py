"""The origin of whatever is simulated."""

from collections.abc import Iterable

from vlcgui._results import Origin
from vlcgui.network.own_gains import OwnGains
from vlcgui.scenario.model import Scenario
from vlcgui.schemes.registry import Scheme


def origin_of(
    scenario: Scenario, schemes: Iterable[Scheme] = (), gains: OwnGains | None = None
) -> Origin:
    """Return what a result of those schemes names: the seed, the plug-ins and the gains."""
    plugins = {scheme.name: scheme.origin for scheme in schemes if scheme.is_plug_in}
    return Origin(scenario.run.seed, plugins, gains.origin if gains else "")
