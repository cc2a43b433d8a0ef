"""How far a verdict on people, and a remedy, can be trusted."""

import numpy as np

import vlcgui
from benchmarks import rooms
from benchmarks.measure import report
from vlcgui.planning.assessment import Assessor
from vlcgui.planning.people.sample import Sample
from vlcgui.planning.remedies.search import advice_for
from vlcgui.planning.throughput.reflections import ReflectionsMaker
from vlcgui.scenario.zones import Requirements
from vlcgui.schemes.registry import find_scheme
from vlcgui.studies.executors.in_process import Executor

SEEDS = range(100, 300)
TRUE_SHARES = (0.84, 0.87, 0.89, 0.91, 0.93, 0.96)  # around the usual requirement of 0.9
STILL = {"mobility.speed_m_per_s": 0}


def _near_the_threshold():
    classroom = vlcgui.Scenario.from_dict(rooms.classroom()).with_fields(STILL)
    small = {"version": 1, "room": {"width_m": 7, "depth_m": 4}, "random_ues": 2}
    two_lamps = [{"x_m": 2, "y_m": 2}, {"x_m": 5, "y_m": 2}]
    yield "two people", vlcgui.Scenario.from_dict(small | {"aps": two_lamps}), "ufr"
    yield "paper-grid", vlcgui.load_scenario("paper-grid").with_fields(STILL), "greedy"
    # Here the whole room shares its luck: most snapshots serve all, and some starve many.
    yield "the classroom", classroom.with_fields({"link.subbands": 1}), "greedy"


def wrong_verdicts():
    """The truth is that of all seeds' snapshots together. The rate is set to give each share."""
    for name, scenario, scheme in _near_the_threshold():
        reflections = ReflectionsMaker(is_fine=True).of(scenario)
        samples = [
            Sample(
                scenario.with_fields({"run.seed": seed}),
                find_scheme(scheme),
                lambda r=reflections: r,
            )
            for seed in SEEDS
        ]
        first = [next(each.looks(Requirements(), Executor(), fewest=96)) for each in samples]
        pooled_mbps = np.concatenate([each.run.snapshot_throughput_mbps for each in first])
        called = wrong = 0
        worst = 0
        for share in TRUE_SHARES:
            wanted = Requirements(throughput_mbps=np.quantile(pooled_mbps, 1 - share))
            truly_passes = (pooled_mbps >= wanted.throughput_mbps).mean() >= wanted.satisfied_share
            verdicts = [list(each.looks(wanted, Executor()))[-1] for each in samples]
            mistakes = sum(each.is_clear and each.passed != truly_passes for each in verdicts)
            called += sum(each.is_clear for each in verdicts)
            wrong += mistakes
            worst = max(worst, mistakes / len(SEEDS))
        report(
            name,
            f"{wrong} of {called} clear verdicts are wrong ({wrong / called:.1%}), at worst in "
            f"{worst:.1%} of one room's seeds; {len(SEEDS) * len(TRUE_SHARES) - called} are too close",
        )


def remedies_on_other_seeds():
    classroom = vlcgui.Scenario.from_dict(rooms.classroom())
    no_light = {"lighting": {"target_lx": 0, "target_uniformity": 0}}
    failing = {
        "the classroom": classroom.with_fields(no_light),
        "paper-grid": vlcgui.load_scenario("paper-grid").with_fields(no_light),
        "an office": vlcgui.Scenario.from_dict(rooms.office(4, 2)).with_fields(
            no_light | {"random_ues": 20, "requirements.throughput_mbps": 20}
        ),
    }
    failing |= {
        name: vlcgui.load_scenario(name).with_fields(no_light)
        for name in ("paper-circle", "dense-office", "l-shaped-office")
    }
    for name, scenario in failing.items():
        assessor = Assessor()
        failed = assessor.judged(scenario, find_scheme("greedy"), Executor())
        remedies = [
            each for each in advice_for(failed, assessor, Executor()).remedies if each.passed
        ]
        again = [
            assessor.judged(
                each.scenario.with_fields({"run.seed": seed}),
                find_scheme(each.scenario.scheme),
                Executor(),
            ).passed
            for each in remedies
            for seed in SEEDS[:5]
        ]
        report(
            name, f"{len(remedies)} remedies; they pass on {sum(again)} of {len(again)} other seeds"
        )
