"""An episode, and the Gymnasium environment over it."""

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

import vlcgui
from tests.support.rooms import room, room_in_use

NAME = "vlcgui.gym:Scheduling-v0"


def test_an_episode_gives_the_slots_of_the_run_even_after_illegal_decisions():
    scenario = room_in_use(run__slots=60)
    episode = vlcgui.Episode(scenario, 3)
    for expected in vlcgui.slots(scenario, "greedy", snapshot=3):
        slot = episode.observe()
        slot.memory[slot.slot] = True
        for illegal in (([], [0, 1]), ([99], []), "greedy", np.full((3, 2), 2.0)):
            with pytest.raises(vlcgui.SchemeError, match=f"slot {slot.slot} "):
                episode.step(illegal)
        assert len(episode.observe().memory) == slot.slot + 1
        assert episode.step(vlcgui.decide(slot)).rate_mbps.tolist() == expected.rate_mbps.tolist()
    assert episode.done
    with pytest.raises(vlcgui.VlcguiError, match="done after its 60 slots"):
        episode.observe()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "options",
    [{}, {"weights": "link"}, {"scenario": room_in_use(run__slots=20), "scheme": "joint"}],
)
def test_the_environment_passes_gymnasiums_check(options):
    check_env(gymnasium.make(NAME, **options).unwrapped)


def test_actions_of_1_are_greedy_and_the_return_is_the_sum_of_the_log_averages():
    env = gymnasium.make(NAME, scenario="paper-grid")
    env.reset(options={"snapshot": 2})
    earned = 0
    average_mbps = 1
    for expected in vlcgui.slots("paper-grid", snapshot=2):
        observation, reward, _, is_over, info = env.step(np.ones(25))
        assert info["rate_mbps"].tolist() == expected.rate_mbps.tolist()
        assert is_over == (expected.slot == 49)
        earned += reward
        average_mbps = 0.98 * average_mbps + 0.02 * expected.rate_mbps
    assert earned == pytest.approx(np.log(average_mbps).sum())
    assert observation["average_mbps"] == pytest.approx(average_mbps)


@pytest.mark.parametrize("weights", ["ue", "link"])
def test_every_action_is_legal(weights):
    twins = room([(4, 5), (6, 5), (5, 6)], [(5, 5)] * 3 + [(14, 14)], random_ues=6, run__slots=50)
    env = gymnasium.make(NAME, scenario=twins, weights=weights)
    env.reset(seed=0)
    rng = np.random.default_rng(0)
    for _ in range(50):
        action = rng.choice([-1, 0, 1e-38, 0.5, 1, 7], env.action_space.shape) * rng.integers(2)
        observation, reward, *_ = env.step(action)
        assert observation in env.observation_space
        assert np.isfinite(reward)
