"""What has been released keeps working. Add to these lists; never take from them."""

import inspect
import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import vlcgui
from vlcgui.cli.arguments import build_parser
from vlcgui.scenario.model import draft_of
from vlcgui.scenario.schema import json_schema

ROOT = Path(__file__).parents[1]
SIGNATURES = {
    "load_scenario": ["source"],
    "save_scenario": ["scenario", "path"],
    "run": ["scenario", "schemes", "workers", "progress", "gains"],
    "slots": ["scenario", "scheme", "snapshot", "gains"],
    "sweep": ["scenario", "fields", "schemes", "workers", "progress", "gains"],
    "decide": ["slot", "scheme", "weights"],
    "channel": ["scenario", "points_m", "mhz"],
    "glare": ["scenario", "eye_m", "azimuth_deg"],
    "impulse_response": ["scenario", "ue", "ap"],
    "check": ["scenario", "scheme", "workers", "out", "remedies", "capacity"],
    "report": ["scenarios", "scheme", "out", "workers", "remedies", "logo", "capacity"],
    "compare": ["a", "b", "scheme", "workers", "out"],
    "plan": ["scenario", "scheme", "lamps", "grid_m", "workers"],
}
ATTRIBUTES = {
    "Scenario": "from_dict to_dict with_fields ap_ids ue_ids",
    "RunResult": "scenario schemes seconds to_dict notes figure vlcgui_version seed plugins",
    "SchemeResult": "mean_throughput_mbps ci95_mbps p5_throughput_mbps sfi delta jain "
    "unserved_fraction mean_utility mean_combinations unproven_slots ue_throughput_mbps "
    "snapshot_throughput_mbps rate_cdf throughput_cdf to_dict cut_short_slots has_own_precoder "
    "satisfied_share ue_on_time_share ue_delay_p99_ms ue_delay_mean_ms ue_handovers ue_radio_mbps",
    "SlotResult": "snapshot slot ue_position_m los reflected clusters precoder sinr rate_mbps "
    "average_mbps utility sinr_at is_proven is_cut_short "
    "waiting_bits wait_ms radio_mbps by_radio_mbps next_average_mbps graph",
    "ChannelResult": (
        "los reflected illuminance_lx to_dict notes mhz delay_spread_ns bandwidth_mhz response"
    ),
    "Slot": "scenario snapshot slot links los reflected distance_m average_mbps priority "
    "rng utility los_a reflected_a noise_a2 ue_position_m waiting_bits wait_ms radio_mbps "
    "memory previous graph",
    "Verdict": "passed light_passed data_passed covered_share mean_lx min_lx zones notes "
    "x_m y_m throughput_mbps served_sinr_db to_dict could_be_noise uniformity dead_shares "
    "shortfalls run cause link satisfied_share satisfied_ci95 reached_share scheme remedies serves "
    "capacity_ues capacity_interval wifi_capacity_ues wifi_capacity_interval",
    "Comparison": "a b differences difference_mbps notes to_dict",
    "Suggestion": "scenario verdict notes regular steps input_w input_w_per_m2 price to_dict",
    "ImpulseResponse": (
        "los los_delay_ns step_ns time_ns by_bounce gain delay_spread_ns bandwidth_mhz response"
    ),
    "Remedy": "text passed satisfied_share scenario to_dict",
    "Episode": "scenario snapshot observe step done",
    "SweepResult": "rows figure notes to_dict vlcgui_version seed plugins",
}
ERRORS = ["VlcguiError", "ScenarioError", "SchemeError"]
FLAGS = {
    None: "--version --set --plugin --gains",
    "run": (
        "--set --scheme --plugin --workers --dask --json --out --animation --film --show-settings"
        " --timeline --gains"
    ),
    "channel": "--set --json --mhz --out",
    "check": "--set --scheme --plugin --workers --dask --json --out --remedies --logo --capacity",
    "report": "--set --scheme --plugin --workers --dask --json --out --remedies --logo --capacity",
    "compare": "--set --scheme --plugin --workers --dask --json --out",
    "plan": "--set --scheme --plugin --workers --dask --json --out --lamps --grid --regular",
    "sweep": (
        "--set --vary --against --scheme --plugin --workers --dask --metric --out --show-settings"
        " --gains"
    ),
    "dataset": "--set --scheme --plugin --workers --dask --samples --slots --out",
    "reproduce": "--workers --dask --out --quick --show-settings",
    "import": "--out --into --units --room-at --layer --lamp-layer --column --sheet --luminaire",
    "export": "--set --out",
}


def test_the_python_names():
    assert set(vlcgui.__all__) == {*SIGNATURES, *ATTRIBUTES, *ERRORS}
    for name, parameters in SIGNATURES.items():
        assert (
            list(inspect.signature(getattr(vlcgui, name)).parameters)[: len(parameters)]
            == parameters
        )
    seen = []
    run = vlcgui.run("paper-example", ["greedy", lambda slot: seen.append(slot) or ([], [])])
    cell = vlcgui.Scenario(aps=(), room={"width_m": 1, "depth_m": 1, "bounces": 0})
    dim = cell.with_fields({"aps": [{"x_m": 0.5, "y_m": 0.5}], "lighting.target_lx": 700})
    made = [
        run.scenario,
        run,
        run.schemes["greedy"],
        next(vlcgui.slots(run.scenario)),
        vlcgui.channel(run.scenario),
        seen[0],
        vlcgui.check(cell),
        vlcgui.compare(cell, cell),
        vlcgui.plan(cell, lamps=1),
        vlcgui.impulse_response(run.scenario, 0, 0),
        vlcgui.check(dim, remedies=True).remedies[0],
        vlcgui.Episode(cell),
        vlcgui.sweep(cell, {"run.slots": [1]}),
    ]
    for (name, attributes), instance in zip(ATTRIBUTES.items(), made, strict=True):
        assert isinstance(instance, getattr(vlcgui, name))
        assert set(attributes.split()) <= set(dir(instance))
    assert all(issubclass(getattr(vlcgui, name), vlcgui.VlcguiError) for name in ERRORS)


@pytest.mark.parametrize("command", FLAGS)
def test_the_commands_and_flags(command):
    assert set(FLAGS[command].split()) <= set(build_parser(command)._option_string_actions)


def test_a_version_1_file_with_every_field_opens_whole():
    path = ROOT / "tests" / "released" / "every-field-v1.json"
    scenario = vlcgui.load_scenario(path)
    assert scenario.to_dict() == json.loads(path.read_text(encoding="utf-8"))
    assert draft_of(scenario).keys() - scenario.to_dict().keys() == {
        "zones",
        "requirements",
        "drawing",
        "scheme",
        "seats",
        "project",
        "traffic",
        "radios",
    }
    assert vlcgui.run(scenario, "greedy").schemes["greedy"].mean_throughput_mbps > 0


@pytest.mark.slow
@pytest.mark.parametrize(("snapshot", "released_mbps"), [(5, 53.5125514), (17, 57.1533430)])
def test_refined_takes_the_moves_that_the_release_took(snapshot, released_mbps):
    """In these snapshots another order of moves ends on other peaks."""
    slots = vlcgui.slots("dense-office", "refined", snapshot=snapshot)
    assert np.mean([slot.rate_mbps for slot in slots]) == pytest.approx(released_mbps)


def test_the_published_schema_is_current():
    assert json.loads((ROOT / "docs" / "scenario.schema.json").read_text()) == json_schema()


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="sets a POSIX limit")
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("run large.json", "limit of 20 MB"),
        ("run deep.json", "nested too deeply"),
        ("run aps.json", "at most 1000 entries"),
        ("run obstacles.json", "at most 500 entries"),
        ("run paper-grid --set random_ues=1e9", "from 0 to 5000"),
        ("run paper-grid --set room.width_m=1e9", "from 0.1 to 1000"),
        ("run paper-grid --set run.slots=1e12", "from 1 to 100000000"),
        ("sweep paper-grid --vary run.seed=1:1e12:1 --out x", "10,000 values"),
    ],
)
def test_past_a_limit_the_refusal_needs_little_memory_and_time(tmp_path, arguments, message):
    import resource

    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30))
        resource.setrlimit(resource.RLIMIT_CPU, (30, 30))

    crowd = [{"x_m": 1, "y_m": 1}] * 20_000
    (tmp_path / "aps.json").write_text(json.dumps({"version": 1, "aps": crowd}))
    (tmp_path / "obstacles.json").write_text(
        json.dumps({"version": 1, "aps": [], "obstacles": crowd})
    )
    (tmp_path / "deep.json").write_text("[" * 10**6)
    with (tmp_path / "large.json").open("wb") as stream:
        stream.truncate(2**31)
    command = [sys.executable, ROOT / "main.py", *arguments.split()]
    one_thread = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run(
        command, cwd=tmp_path, env=one_thread, preexec_fn=cap, capture_output=True, text=True
    )
    assert done.returncode == 2
    assert message in done.stderr


def test_a_suggestions_step_unpacks_as_five_figures():
    cell = vlcgui.Scenario(aps=(), room={"width_m": 1, "depth_m": 1, "bounces": 0})
    step = vlcgui.plan(cell, lamps=1).steps[0]
    names = ("lamps", "mean_lx", "uniformity", "covered_share", "passes")
    assert tuple(step) == tuple(getattr(step, name) for name in names)
