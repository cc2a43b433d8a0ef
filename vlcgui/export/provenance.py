"""What every export says about where it came from."""

import hashlib
import json
from typing import TYPE_CHECKING, Any

from vlcgui import __version__
from vlcgui.optics.real_room.resolution import accuracy_notes
from vlcgui.scenario.file import scenario_text
from vlcgui.scenario.link import link_keys
from vlcgui.scenario.model import Scenario, without_plans

if TYPE_CHECKING:
    from vlcgui.simulation.playback import Frame


def provenance(scenario: Scenario, method: Any = None) -> dict[str, Any]:
    """Return what is needed to make a result again: the version, the scenario and the method."""
    origin: dict[str, Any] = {
        "vlcgui_version": __version__,
        "seed": scenario.run.seed,
        "link": scenario.link.model,
        "scenario": without_plans(scenario).to_dict(),
    }
    if notes := accuracy_notes(scenario.room):
        origin["notes"] = list(notes)
    if method:
        origin["method"] = method
    return origin


def method_in(frame: "Frame") -> dict[str, Any]:
    """Return the method of an export that shows one slot."""
    return {"scheme": frame.scheme.name, "slot": frame.index, **frame.origin.columns()}


def provenance_json(scenario: Scenario, method: Any = None) -> str:
    return json.dumps(provenance(scenario, method))


def provenance_columns(scenario: Scenario) -> dict[str, Any]:
    """Return the provenance as columns that are added to a table.

    The digest is that of the scenario file that is written beside it.
    """
    return {
        "scenario": scenario.name,
        "scenario_sha256": hashlib.sha256(scenario_text(scenario).encode()).hexdigest()[:12],
        **link_keys(scenario.link),
        "idle_aps": scenario.link.idle_aps,
        "seed": scenario.run.seed,
        "vlcgui_version": __version__,
    }
