"""A small learner for the Gymnasium environment: the cross-entropy method. It needs vlcgui[gym].

Its policy weighs each UE by a few features, and so learns whom to leave out of a slot.
"""

import gymnasium
import numpy as np

FEATURE_COUNT = 4


def weights_of(policy, observation):
    gains = observation["los"] + 1e-12
    rate = np.log(observation["average_mbps"])
    strongest = np.log(gains.max(axis=1))
    shared = np.log(gains.sum(axis=1)) - strongest  # 0 for a UE that sees one AP alone
    features = [np.ones(len(gains)), rate - rate.mean(), strongest - strongest.mean(), shared]
    return np.tanh(policy @ features)


def mean_return(env, act, snapshots):
    """Return the mean sum of the rewards in those snapshots."""
    total = 0.0
    for snapshot in snapshots:
        observation, _ = env.reset(options={"snapshot": snapshot})
        is_over = False
        while not is_over:
            observation, reward, _, is_over, _ = env.step(act(observation))
            total += reward
    return total / len(snapshots)


def learn(env, rounds=6, population=16, episodes=4):
    """Return a policy. Each round draws some, and moves towards the best quarter of them."""
    rng = np.random.default_rng(0)
    mean = np.zeros(FEATURE_COUNT)
    spread = np.full(FEATURE_COUNT, 1.0)
    for first in range(0, rounds * episodes, episodes):
        policies = rng.normal(mean, spread, (population, FEATURE_COUNT))
        snapshots = range(first, first + episodes)
        returns = [mean_return(env, acting(policy), snapshots) for policy in policies]
        best = policies[np.argsort(returns)[-population // 4 :]]
        mean = best.mean(axis=0)
        spread = best.std(axis=0) + 0.2
    return mean


def acting(policy):
    return lambda observation: weights_of(policy, observation)


def returns_beside(env, policy, snapshots=range(1000, 1020)):
    """Return what the policy and two yardsticks earn, in snapshots that it has not seen."""
    env.action_space.seed(0)
    actors = {
        "random": lambda _: env.action_space.sample(),
        "greedy": lambda _: np.ones(env.action_space.shape),
        "learnt": acting(policy),
    }
    return {name: mean_return(env, act, snapshots) for name, act in actors.items()}


if __name__ == "__main__":
    env = gymnasium.make("vlcgui.gym:Scheduling-v0", scenario="paper-grid")
    for name, earned in returns_beside(env, learn(env)).items():
        print(f"{name}: {earned:.1f}")
