"""A Gymnasium environment over `Episode`. It needs the extra `vlcgui[gym]`.

`gymnasium.make("vlcgui.gym:Scheduling-v0", scenario=...)` makes it. That name is public.
"""

from typing import Any, Literal

import numpy as np

import vlcgui
from vlcgui._api.given import Gains, Source, scenario_of
from vlcgui._arrays import Floats
from vlcgui.schemes.registry import find_scheme

try:
    import gymnasium
    from gymnasium import spaces
except ModuleNotFoundError:
    raise ModuleNotFoundError("vlcgui.gym needs gymnasium: install vlcgui with [gym]") from None

__all__: list[str] = []

_SNAPSHOTS = 2**31  # that `reset` draws from
_LARGEST = 1e30  # stands for infinity, which learners do not take; 32 bits still hold it


class _Scheduling(gymnasium.Env[dict[str, Any], Any]):
    """One snapshot an episode, and one slot a step.

    An action weighs each UE or each link, and `scheme` makes a decision from that. So every action
    is legal. The reward is the rise of Σ ln r̂, which proportional fairness maximises.
    """

    def __init__(
        self,
        scenario: Source = "paper-grid",
        scheme: str = "greedy",
        weights: Literal["ue", "link"] = "ue",
        gains: Gains = None,
        render_mode: None = None,
    ) -> None:
        self.scenario = scenario_of(scenario)
        self.render_mode = render_mode
        self._scheme = find_scheme(scheme).name
        self._gains = gains
        ue_count = len(self.scenario.ue_ids)
        links = (ue_count, len(self.scenario.aps))
        if not all(links):
            raise vlcgui.ScenarioError("an environment needs at least one AP and one UE")
        if weights not in ("ue", "link"):
            raise vlcgui.VlcguiError(f'weights: must be "ue" or "link", not {weights!r}')
        self.action_space = spaces.Box(-1, 1, (ue_count,) if weights == "ue" else links)
        shapes: dict[str, tuple[int, ...]] = {"los": links, "priority": links}
        shapes["ue_position_m"] = (ue_count, 2)
        shapes |= dict.fromkeys(
            ("average_mbps", "waiting_bits", "wait_ms", "radio_mbps"), links[:1]
        )
        self.observation_space = spaces.Dict(
            {name: spaces.Box(0, _LARGEST, shape) for name, shape in shapes.items()}
        )
        self._names = list(shapes)
        self.slot: vlcgui.Slot | None = None  # all that is known before the next step
        self._episode: vlcgui.Episode | None = None

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[dict[str, Any], dict[str, Any]]:
        """Start a snapshot: that of `options["snapshot"]`, or else one that the seed decides."""
        super().reset(seed=seed)
        snapshot = (options or {}).get("snapshot", int(self.np_random.integers(_SNAPSHOTS)))
        self._episode = vlcgui.Episode(self.scenario, snapshot, gains=self._gains)
        self.slot = self._episode.observe()
        return self._observation(self.slot), {"snapshot": snapshot}

    def step(self, action: Any) -> tuple[dict[str, Any], float, bool, bool, dict[str, Any]]:
        """Carry out one slot. A weight of 0 or less leaves its UE or link out."""
        if self._episode is None or self.slot is None:
            raise gymnasium.error.ResetNeeded("reset comes before the first step")
        weights = np.asarray(action, float).clip(0, 1)
        result = self._episode.step(vlcgui.decide(self.slot, self._scheme, weights=weights))
        average_mbps = result.next_average_mbps
        reward = float(np.log(average_mbps / result.average_mbps).sum())
        if not self._episode.done:
            self.slot = self._episode.observe()
        observation = self._observation(self.slot) | {"average_mbps": _bounded(average_mbps)}
        info = {"rate_mbps": result.rate_mbps, "utility": result.utility}
        return observation, reward, False, self._episode.done, info

    def _observation(self, slot: vlcgui.Slot) -> dict[str, Any]:
        return {name: _bounded(getattr(slot, name)) for name in self._names}


def _bounded(values: Floats) -> Any:
    return np.minimum(values, _LARGEST).astype(np.float32)


gymnasium.register("Scheduling-v0", entry_point=f"{__name__}:_Scheduling")
