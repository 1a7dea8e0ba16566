"""The follower on its own: it drives a plan, and stops whenever it should."""

import math
import signal
import time
from itertools import pairwise

import pytest
from harness import LATCHED
from harness.base import FORGIVING, STEP, Base, Planner, Scanner, seconds, straight_plan
from harness.messages import GOAL, START, door_map, header, pose_stamped
from rosgraph_msgs.msg import Clock

from pamo.action import ComputePlan
from pamo.msg import Plan, Progress


@pytest.fixture
def rig(start, probe):
    """rig(parameter=value) starts a follower, and returns it with its base and planner once they hear each other."""

    def wire(crate=None, **parameters):
        follower = start("follower", parameters={**FORGIVING, **parameters})
        base = Base(probe, stamped=parameters.get("enable_stamped_cmd_vel", False))
        base.wait_for_state(Progress.IDLE)
        return follower, base, Planner(base, crate)

    return wire


@pytest.fixture
def driving(rig):
    """Like rig, with the robot under way on a long plan."""

    def set_off(**parameters):
        follower, base, planner = rig(**parameters)
        planner.send(straight_plan(40))
        base.wait_to_move()
        return follower, base, planner

    return set_off


def test_drives_a_push_within_its_limits_and_falls_silent(rig):
    _, base, planner = rig(crate=1.07)
    assert not base.commands
    planner.send(straight_plan(1.0, push=(0.6, 1.0)))
    assert base.wait_for_state(Progress.PUSHING).object_id == "crate"
    pushing = len(base.commands)
    assert base.wait_for_state(Progress.ARRIVED).plan_id == 1
    speeds = [speed for speed, _ in base.commands]
    assert 0.3 < max(speeds) <= 0.5
    assert max(speeds[pushing + 2 :]) <= 0.25
    assert base.x == pytest.approx(1.0, abs=0.15)
    base.probe.wait_until(lambda: base.commands[-5:] == [(0, 0)] * 5, "the stop to be repeated")
    base.probe.spin(0.3)
    base.assert_silent()


def test_stamped_commands_in_a_namespace_keep_to_the_lower_speed(start, probe):
    start("follower", "-r", "__ns:=/tb1", parameters={**FORGIVING, "enable_stamped_cmd_vel": True, "acceleration": 0.5})
    base = Base(probe, stamped=True, namespace="/tb1")
    plan = straight_plan(40)
    plan.robot.radius, plan.robot.speed, plan.robot.push_speed, plan.robot.turn_rate = 0.3, 0.2, 0.1, 1.0
    Planner(base, namespace="/tb1").send(plan)
    probe.wait_until(lambda: base.x > 0.15, "the robot to get up to speed")
    assert max(speed for speed, _ in base.commands) == pytest.approx(0.2)
    assert {h.frame_id for h in base.headers} == {"base_link"}
    for (before, since), (after, until) in pairwise(zip(base.commands, base.headers, strict=True)):
        assert after[0] - before[0] <= 0.5 * max(STEP, seconds(until.stamp) - seconds(since.stamp)) + 1e-3

    assert probe.set_parameter("/tb1/pamo_follower", "speed", 0.1).successful
    probe.wait_until(lambda: base.commands[-1][0] == pytest.approx(0.1), "the new limit")


def test_reverses(rig):
    _, base, planner = rig()
    planner.send(straight_plan(-0.15))
    base.wait_for_state(Progress.ARRIVED)
    assert min(speed for speed, _ in base.commands) == pytest.approx(-0.1)


def test_drives_only_what_the_heartbeat_names(rig):
    _, base, planner = rig()
    planner.send(straight_plan(40, id=0, preview=True))
    base.probe.publish("/pamo/plan", straight_plan(40, id=7), LATCHED)
    base.assert_silent()
    planner.plan_id = 7
    base.wait_to_move()

    planner.send(Plan(preview=True, error_code=208))
    reached = base.x
    base.probe.wait_until(lambda: base.x > reached + 0.2, "the robot to drive on past an empty preview")
    planner.plan_id = 0
    base.assert_stops()


def test_drives_a_plan_without_an_id_unless_it_is_old(rig):
    _, base, planner = rig()
    planner.beating.cancel()
    plan = straight_plan(40, id=0)
    plan.header.stamp.sec = int(time.time()) - 3600
    planner.send(plan)
    assert "old" in base.wait_for_state(Progress.STRAYED).reason
    assert not base.commands
    plan.header.stamp.sec = 0
    planner.send(plan)
    base.wait_to_move()


def test_stops_on_an_empty_or_broken_plan_and_drives_the_next(driving):
    _, base, planner = driving()
    not_finite, elsewhere, torn = (straight_plan(40, push=(30, 31)) for _ in range(3))
    not_finite.path.poses[9].pose.position.x = math.nan
    elsewhere.path.header = header("nowhere")
    torn.segments[1].objects[0].poses.pop()
    for number, (plan, cause) in enumerate(
        [(Plan(), ""), (not_finite, "pose 9"), (elsewhere, "nowhere"), (torn, "crate")]
    ):
        base.probe.publish("/pamo/plan", plan, LATCHED)
        base.wait_for_state(Progress.STRAYED if cause else Progress.IDLE, saying=cause)
        base.assert_stops()
        planner.send(straight_plan(40, id=2 + number))
        base.wait_to_move()


def test_waits_out_stale_tf_and_a_late_heartbeat(driving):
    _, base, planner = driving(heartbeat_timeout=1.0)
    for timer, cause in [(base.locating, "stale"), (planner.beating, "silent")]:
        timer.cancel()
        base.probe.wait_until(lambda cause=cause: cause in base.progress[-1].reason, f"a report with {cause!r}")
        base.assert_stops()
        timer.reset()
        base.wait_to_move()


def test_gives_up_a_path_that_it_has_strayed_from(driving):
    _, base, _ = driving()
    base.y = 2.0
    assert "off the path" in base.wait_for_state(Progress.STRAYED).reason
    base.y = 0.0
    base.assert_stops()


def test_does_not_stop_for_the_crate_in_the_scan(rig):
    _, base, planner = rig(crate=0.77)
    Scanner(base, lambda: planner.crate - 0.25)
    planner.send(straight_plan(40, push=(0.3, 40)))
    base.probe.wait_until(lambda: base.x > 0.45, "the push")
    assert Progress.BLOCKED not in {report.state for report in base.progress}


def test_stops_for_anything_else_in_the_scan_and_for_a_scanner_that_fails(rig):
    _, base, planner = rig(speed=0.25)
    person = 0.9
    scanner = Scanner(base, lambda: person)
    base.probe.wait_until(lambda: base.probe.node.count_subscribers("/scan"), "a subscriber to the scan")
    planner.send(straight_plan(40))
    assert base.wait_for_state(Progress.BLOCKED).obstacle.x > base.x + 0.22
    base.assert_stops()
    person = math.inf
    base.wait_to_move()

    assert base.probe.set_parameter("/pamo_follower", "scan_timeout", 0.2).successful
    scanner.timer.cancel()
    base.probe.wait_until(lambda: "scan is stale" in base.progress[-1].reason, "the scan to be missed")
    base.assert_stops()


def test_backs_off_from_a_crate_that_will_not_move(rig):
    _, base, planner = rig(crate=0.77, stall_time=1.0)
    base.limit = 0.3
    planner.send(straight_plan(2, push=(0.3, 2)))
    report = base.wait_for_state(Progress.STALLED)
    assert (report.object_id, report.budged) == ("crate", False)
    assert base.x < 0.25


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_stops_at_shutdown(driving, number):
    follower, base, _ = driving()
    assert follower.stop(number) == 0
    base.assert_stops()


def test_stops_when_the_simulated_clock_falls_silent(start, probe):
    start("follower", parameters={**FORGIVING, "use_sim_time": True})
    clock = probe.publisher("/clock", Clock)
    ticking = probe.every(0.02, lambda: clock.publish(Clock(clock=probe.now())))
    base = Base(probe)
    Planner(base).send(straight_plan(40))
    base.wait_to_move()
    ticking.cancel()
    base.assert_stops()


def test_drives_a_goal_but_no_asked_plan_and_stops_within_half_a_second_of_the_planners_death(start, probe):
    planner = start("planner")
    start("follower", parameters={"enable_stamped_cmd_vel": True, "speed": 0.05})
    base = Base(probe, at=START, stamped=True)
    probe.publish("/map", door_map(), LATCHED)
    base.wait_for_state(Progress.IDLE)

    def asked():
        goal = ComputePlan.Goal(goal=pose_stamped(*GOAL))
        return probe.result(probe.send_goal("/pamo/compute_plan", ComputePlan, goal)).result.plans

    probe.wait_until(asked, "a plan")
    base.assert_silent()
    assert not base.commands

    probe.publish("/goal_pose", pose_stamped(*GOAL))
    base.wait_to_move()
    planner.stop(signal.SIGKILL)
    killed = time.time()
    probe.wait_until(lambda: "silent" in base.progress[-1].reason and seconds(base.headers[-1].stamp) > killed + 1)
    last_motion = max(seconds(h.stamp) for h, command in zip(base.headers, base.commands, strict=True) if any(command))
    assert last_motion + STEP < killed + 0.5
