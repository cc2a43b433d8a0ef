"""What `joint` gives and costs, and how far it is from the best that can be found."""

import numpy as np

import vlcgui
from benchmarks.engine import GRID, slot_seconds, ten_times_the_room
from benchmarks.measure import report
from vlcgui.scenario import layouts

EXACT = {"link.interference": "exact", "run.snapshots": 20}
BRIGHT = {"room.floor_reflectance": 0.2, "room.ceiling_reflectance": 0.7, "room.bounces": 3}
DENSE = vlcgui.load_scenario("dense-office")
ROOMS = {
    "paper-grid": GRID,
    "dense-office": DENSE,
    "with floor and ceiling": GRID.with_fields(BRIGHT),
}
SEEDS = range(1001, 1006)
CASES = {
    "none": {},
    "−30 dB": {"link.csi_error_db": -30},
    "−20 dB": {"link.csi_error_db": -20},
    "none, practical link": {"link.model": "practical"},
}


def _figures(scenario, scheme):
    """[seed, mean or 5th percentile]."""
    runs = (
        vlcgui.run(scenario.with_fields({"run.seed": seed}), scheme).schemes[scheme]
        for seed in SEEDS
    )
    return np.array([(each.mean_throughput_mbps, each.p5_throughput_mbps) for each in runs])


def joint():
    """Print the mean and the 5th percentile, as multiples of those of plain `greedy`."""
    for room, scenario in ROOMS.items():
        for case, fields in CASES.items():
            given = scenario.with_fields(EXACT | fields)
            papers = _figures(given, "greedy")
            ours = _figures(given, "joint")
            fair = _figures(given.with_fields({"link.precoding": "zf_power"}), "greedy")
            gains = (each.mean(axis=0) / papers.mean(axis=0) for each in (fair, ours))
            cells = (f"{of_mean:.2f}; {of_p5:.1f}" for of_mean, of_p5 in gains)
            print(f"| {room} | {case} | {' | '.join(cells)} |", flush=True)


def joint_speed():
    hall = DENSE.with_fields({"aps": [], "room.width_m": 50, "room.depth_m": 45, "random_ues": 500})
    lamps = [{"x_m": x, "y_m": y, "power_w": 9} for x, y in layouts.grid(hall.room, 20, 18)]
    for usual, large in ((GRID, ten_times_the_room()), (DENSE, hall.with_fields({"aps": lamps}))):
        usual_s = slot_seconds(usual.with_fields(EXACT), "joint")
        large_s = slot_seconds(large.with_fields({"run.snapshots": 2}), "joint", 2)
        report(
            usual.name,
            f"ten times the room takes {large_s / usual_s:.0f} times as long",
        )


def _utility(rows, worth, weights):
    heard = (rows @ weights) ** 2
    return -worth @ np.log1p(-heard.diagonal() / (1 + heard.sum(axis=1)))


def _wmmse(rows, worth, weights, rounds=400):
    """Shi et al. (2011), with a price for each AP. Returns the best utility on its way."""
    prices = np.full(rows.shape[1], worth.mean())
    best = _utility(rows, worth, weights)
    for _ in range(rounds):
        heard = rows @ weights
        total = 1 + (heard**2).sum(axis=1)
        receive = heard.diagonal() / total
        weigh = worth * total / (total - heard.diagonal() ** 2)
        system = (rows.T * weigh * receive**2) @ rows
        right = rows.T * weigh * receive
        for _ in range(4):
            weights = np.linalg.solve(system + np.diag(prices), right)
            prices = np.maximum(prices * (weights**2).sum(axis=1).clip(0.5, 2), 1e-5 * worth.mean())
        best = max(best, _utility(rows, worth, weights / np.linalg.norm(weights, axis=1).max()))
    return best


def joint_optimum():
    """From joint's own precoder, from everybody at once, and from 40 random choices of UEs."""
    chance = np.random.default_rng(0)
    for room in ("paper-grid", "dense-office"):
        scenario = ROOMS[room].with_fields({"run.seed": SEEDS[0]})
        shares = []
        for snapshot in range(6):
            slot = list(vlcgui.slots(scenario, "joint", snapshot=snapshot))[25]
            rows = (
                0.53
                * np.sqrt(np.pi / 2e-15)
                * scenario.aps[0].power_w
                * (slot.los + slot.reflected)
            )
            worth = 1 / slot.average_mbps
            served = slot.precoder.any(axis=0)
            starts = [slot.precoder]
            for flipped in (1, *chance.uniform(0.05, 0.5, 40)):
                on = served ^ (chance.random(len(rows)) < flipped) | (flipped == 1)
                ridge = np.linalg.solve(rows[on].T @ rows[on] + np.eye(rows.shape[1]), rows.T * on)
                starts.append(ridge / np.linalg.norm(ridge, axis=1).max())
            shares.append(
                _utility(rows, worth, slot.precoder)
                / max(_wmmse(rows, worth, each) for each in starts)
            )
        report(room, f"{np.mean(shares):.2%} of WMMSE's best utility; at worst {min(shares):.2%}")
