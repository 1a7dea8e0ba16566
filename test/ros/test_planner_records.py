"""Saved requests, diagnostics and the shipped parameter file."""

import json
import subprocess

import pytest
from diagnostic_msgs.msg import DiagnosticStatus
from harness import LATCHED, ROOT
from harness.messages import START, door_objects, room_map, xy_yaw
from harness.planner import CODES, Planner
from std_srvs.srv import Trigger


@pytest.fixture(scope="module")
def replay(tmp_path_factory):
    command = tmp_path_factory.mktemp("cli") / "pamo"
    subprocess.run(["go", "build", "-o", command, "./cmd/pamo"], cwd=ROOT, check=True)

    def run(scene):
        return json.loads(subprocess.run([command, "plan", scene, "--json"], capture_output=True, check=False).stdout)

    return run


def scenes(folder):
    return sorted(folder.glob("request-*Z.yaml"))


@pytest.mark.parametrize("algorithm", ["hybrid", "rc"])
def test_the_command_line_replays_a_saved_request_exactly(start, probe, tmp_path, replay, algorithm):
    planner = Planner(start, probe, save_directory=str(tmp_path / "new folder"), speed=0.4, algorithm=algorithm)
    assert not planner.call("save_request", Trigger).success
    planner.furnish(robot=(1.01, 2.02, 0.3))
    planner.publish("keepout_filter_mask", room_map(0.2, 0.2, origin=(1.8, 1.9, 0.4)), LATCHED)
    planner.until(lambda: planner.ask((1.85, 2.0)).error_code == CODES.GOAL_OCCUPIED)
    plan = planner.plan()

    saved = planner.call("save_request", Trigger)
    assert saved.success, saved.message
    (replayed,) = replay(saved.message)["plans"]
    assert replayed["length"] == pytest.approx(plan.length, abs=1e-9)
    assert [p[:2] for p in replayed["poses"]] == [pytest.approx(xy_yaw(p.pose)[:2], abs=1e-9) for p in plan.path.poses]


def test_every_failed_request_is_saved_and_only_the_newest_are_kept(start, probe, tmp_path, replay):
    folder = tmp_path / "saved"
    planner = Planner(start, probe, save_directory=str(folder), save_requests="failed", max_saved_requests=2).furnish()
    planner.plan()
    assert not folder.exists()
    for count in range(1, 4):
        assert planner.ask(max_push_distance=0.0).error_code == CODES.NO_VALID_PATH
        planner.until(lambda count=count: planner.process.log().count("Saved a request") == count)
    assert len(scenes(folder)) == 2 and len(list(folder.iterdir())) == 6
    assert replay(scenes(folder)[-1])["status"] == "no_path"


def test_a_folder_that_cannot_be_written_fails_only_the_saving(start, probe, tmp_path):
    (tmp_path / "file").touch()
    planner = Planner(start, probe, save_directory=str(tmp_path / "file"), save_requests="all").furnish()
    assert planner.plan()
    saved = planner.call("save_request", Trigger)
    assert not saved.success and "file" in saved.message


def test_diagnostics_tell_planning_times_and_what_has_gone_stale(start, probe):
    planner = Planner(start, probe).furnish()
    for _ in range(15):
        planner.publish("objects", door_objects())
        planner.plan(START)
        probe.spin(0.02)
    planner.until(lambda: "stale" in planner.status("objects").message)
    assert planner.status("objects").level == DiagnosticStatus.WARN
    assert all(planner.status(part).level == DiagnosticStatus.OK for part in ("node", "map", "robot pose", "planning"))
    values = {v.key: float(v.value) for v in planner.status("planning").values}
    assert values["searches"] >= 15 and 0 < values["longest time (s)"] >= values["median time (s)"]


def test_the_shipped_parameter_file_is_accepted_whole(start, probe):
    planner = Planner(start, probe, "--params-file", ROOT / "config/pamo.yaml").furnish()
    assert planner.plan()
    assert "Ignoring parameters" not in planner.process.log()
