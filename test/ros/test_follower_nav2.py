"""The follower between a behaviour tree and controller_server, both played from here."""

import math
import signal
from dataclasses import dataclass

import pytest
from action_msgs.msg import GoalStatus
from harness import LATCHED, Probe, Process
from harness.base import FORGIVING, REACH, Base, Planner, Scanner, seconds, straight_plan
from harness.controller import Controller
from harness.distribution import HUMBLE, needs_error_codes
from nav2_msgs.action import FollowPath
from nav2_msgs.msg import CollisionMonitorState, SpeedLimit
from sensor_msgs.msg import LaserScan

from pamo.msg import Progress

ACTION = "/pamo_follower/follow_path"
NAV2 = {**FORGIVING, "use_nav2": True, "enable_stamped_cmd_vel": True, "patience": 60.0}
Result = FollowPath.Result


@dataclass
class Rig:
    probe: Probe
    follower: Process
    base: Base
    planner: Planner
    controller: Controller

    def follow(self, plan, offered=True, feedback=None, **ids):
        """Does what the planner and the tree do together, and returns the goal's handle."""
        if offered:
            self.probe.publish("/pamo/offered_plan", plan, LATCHED)
            self.probe.spin(0.05)
        return self.probe.send_goal(ACTION, FollowPath, FollowPath.Goal(path=plan.path, **ids), feedback)

    def failure(self, handle):
        ended = self.probe.result(handle)
        assert ended.status == GoalStatus.STATUS_ABORTED
        return ended.result

    def set(self, name, value):
        assert self.probe.set_parameter("/pamo_follower", name, value).successful

    def assert_one_commander(self):
        ours = [seconds(header.stamp) for header in self.base.headers]
        assert not [(job.began, at) for job in self.controller.jobs for at in ours if job.began < at < job.ended]


@pytest.fixture
def rig(start, probe):
    base = Base(probe, stamped=True)
    rig = Rig(probe, start("follower", parameters=NAV2), base, Planner(base), Controller(base))
    base.wait_for_state(Progress.IDLE)
    for topic in ["/tf", "/pamo/heartbeat"]:
        probe.wait_until(lambda topic=topic: probe.node.count_subscribers(topic), f"a subscriber to {topic}")
    probe.spin(0.2)
    yield rig
    rig.controller.close()


def long_push(start=0.0, **fields):
    return straight_plan(40, push=(0.1, 40), start=start, **fields)


def watch_scan(rig):
    """Returns the scans that the collision monitor would get."""
    Scanner(rig.base, lambda: rig.planner.crate - 0.25, side=0.6)
    scans = rig.probe.listen("/pamo_follower/scan", LaserScan)
    rig.probe.wait_until(lambda: scans, "a scan")
    return scans


def shows_crate(scans):
    return not math.isnan(scans[-1].ranges[Scanner.AHEAD])


def test_free_stretches_go_to_the_controller_and_the_push_does_not(rig):
    rig.planner.crate = 1.97
    scans, feedback = watch_scan(rig), []
    assert shows_crate(scans)
    ids = {"controller_id": "Pursuit", "goal_checker_id": "precise"}
    if not HUMBLE:
        ids["progress_checker_id"] = "lazy"
    handle = rig.follow(straight_plan(3.6, push=(1.5, 1.75)), feedback=feedback.append, **ids)

    rig.base.wait_for_state(Progress.PUSHING)
    rig.probe.wait_until(lambda: not shows_crate(scans), "the crate to be left out of the scan")
    rig.probe.wait_until(lambda: rig.base.x > 1.75, "the end of the push")
    rig.planner.crate = 9.0  # as if it had slid aside
    assert rig.probe.result(handle).status == GoalStatus.STATUS_SUCCEEDED

    before, after = rig.controller.jobs
    assert before.poses[0][0] == 0 and before.poses[-1][0] == pytest.approx(0.9, abs=0.06)
    assert after.poses[0][0] >= 2.3 and after.poses[-1][0] == pytest.approx(3.6)
    assert all(getattr(job.request, name) == value for job in (before, after) for name, value in ids.items())
    rig.assert_one_commander()
    assert all(scan.ranges[Scanner.RIGHT] == scan.ranges[Scanner.LEFT] == pytest.approx(0.6) for scan in scans)
    left = [message.feedback.distance_to_goal for message in feedback]
    assert left[0] > 3 and left[-1] < 0.5
    assert {Progress.DRIVING, Progress.PUSHING} <= {report.state for report in rig.base.progress if report.plan_id == 1}


def test_a_request_each_second_does_not_disturb_a_push(rig):
    rig.planner.crate = 0.57
    handles = [rig.follow(long_push())]
    rig.base.wait_for_state(Progress.PUSHING)
    seen = len(rig.base.progress)
    for _ in range(3):
        rig.probe.spin(1)
        handles.append(rig.follow(long_push(start=rig.base.x)))
    for replaced in handles[:-1]:
        result = rig.failure(replaced)
        assert HUMBLE or result.error_code == Result.NONE
    # Waiting is what a busy machine may cause. A push that began again would show as idle or driving.
    assert {report.state for report in rig.base.progress[seen:]} <= {Progress.PUSHING, Progress.WAITING}
    assert not rig.controller.jobs
    rig.base.wait_to_move()


def test_the_rest_of_a_plan_does_not_disturb_the_controller_but_a_new_one_takes_the_wheels_from_it(rig):
    rig.controller.frozen = True
    rig.follow(straight_plan(5))
    rig.probe.wait_until(lambda: rig.controller.job, "the controller's goal")
    rig.follow(straight_plan(5, start=0.1))
    rig.probe.spin(0.3)
    assert len(rig.controller.jobs) == 1

    rig.follow(straight_plan(5, start=0.1), controller_id="Other")
    rig.probe.wait_until(lambda: rig.controller.jobs[-1].request.controller_id == "Other", "the other controller")
    rig.follow(long_push(id=2))
    rig.base.wait_to_move()
    assert not rig.controller.job
    rig.assert_one_commander()


def test_cancelling_stops_whoever_drives_and_shows_the_crate_again(rig):
    rig.controller.frozen, rig.planner.crate = True, 0.57
    scans = watch_scan(rig)
    handle = rig.follow(long_push())
    rig.probe.wait_until(lambda: rig.base.moving() and not shows_crate(scans), "the push")
    rig.probe.cancel(handle)
    assert rig.probe.result(handle).status == GoalStatus.STATUS_CANCELED
    rig.base.assert_stops()
    rig.probe.wait_until(lambda: shows_crate(scans), "the crate to be in the scan again")
    rig.base.assert_silent()

    rig.planner.crate = 9.0
    rig.probe.wait_until(lambda: scans[-1].ranges[Scanner.AHEAD] > 5, "the crate to be gone")
    handle = rig.follow(straight_plan(5, id=2))
    rig.probe.wait_until(lambda: rig.controller.job, "the controller's goal")
    rig.probe.cancel(handle)
    assert rig.probe.result(handle).status == GoalStatus.STATUS_CANCELED
    assert not rig.controller.job


def test_another_planners_path_and_the_controllers_answers_pass_through(rig):
    rig.controller.frozen = True
    feedback, plan = [], straight_plan(1)
    handle = rig.follow(plan, offered=False, feedback=feedback.append)
    rig.probe.wait_until(lambda: feedback and feedback[-1].feedback.distance_to_goal == 7, "the controller's feedback")
    assert rig.controller.job.request.path == plan.path
    rig.controller.frozen = False
    assert rig.probe.result(handle).status == GoalStatus.STATUS_SUCCEEDED
    assert not rig.base.commands


@needs_error_codes
def test_the_controllers_error_codes_pass_through(rig):
    for code in range(Result.UNKNOWN, Result.CONTROLLER_TIMED_OUT + 1):
        rig.controller.error_code = code
        assert rig.failure(rig.follow(straight_plan(5))).error_code == code
    assert not rig.base.commands


@needs_error_codes
def test_its_own_error_codes(rig):
    rig.set("patience", 0.5)
    plan = long_push()
    plan.path.poses = []
    assert rig.failure(rig.follow(plan, offered=False)).error_code == Result.INVALID_PATH
    plan = straight_plan(30, push=(0.1, 30))  # a path of its own, by which the follower tells it from the others
    plan.segments.pop()
    assert rig.failure(rig.follow(plan)).error_code == Result.INVALID_PATH

    def comes_to_fail_with(code):
        """Asks until it does, since a goal may overtake the transform or heartbeat that was sent before it."""
        return rig.probe.wait_until(
            lambda: (result := rig.failure(rig.follow(long_push()))).error_code == code and result, f"the code {code}"
        )

    rig.base.y = 2.0
    comes_to_fail_with(Result.NO_VALID_CONTROL)
    rig.base.y, rig.base.limit = 0.0, 0.0
    comes_to_fail_with(Result.FAILED_TO_MAKE_PROGRESS)

    rig.set("heartbeat_timeout", 0.1)
    rig.planner.beating.cancel()
    assert "silent" in comes_to_fail_with(Result.PATIENCE_EXCEEDED).error_msg
    rig.set("robot_base_frame", "nowhere")
    assert rig.failure(rig.follow(long_push())).error_code == Result.TF_ERROR
    rig.base.assert_stops()


def test_a_path_that_comes_before_the_first_pose_is_driven(start, probe):
    base = Base(probe, stamped=True)
    base.locating.cancel()
    rig = Rig(probe, start("follower", parameters=NAV2), base, Planner(base, crate=0.1 + REACH), Controller(base))
    base.wait_for_state(Progress.IDLE)
    rig.follow(long_push())
    base.wait_for_state(Progress.WAITING, "there is no pose")
    base.locating.reset()
    base.wait_to_move()
    rig.controller.close()


@needs_error_codes
def test_fails_without_a_controller_though_the_tree_keeps_asking(start, probe):
    base = Base(probe, stamped=True)
    rig = Rig(probe, start("follower", parameters=NAV2), base, Planner(base), None)

    def ask():
        results.append(rig.follow(straight_plan(5)).get_result_async())
        probe.spin(1)
        return any(
            result.done() and result.result().result.error_code == Result.CONTROLLER_TIMED_OUT for result in results
        )

    results = []
    probe.wait_until(ask, "the missing controller to be reported")


def test_a_stall_is_blamed_on_the_crate_only_when_the_collision_monitor_is_not_braking(rig):
    rig.set("stall_time", 0.3)
    rig.planner.crate, rig.base.limit = 0.57, 0.1
    state = "/collision_monitor_state"
    rig.probe.publish(state, CollisionMonitorState(action_type=CollisionMonitorState.STOP))
    rig.follow(long_push())
    rig.probe.wait_until(lambda: any("monitor" in report.reason for report in rig.base.progress), "the monitor's blame")
    assert not {Progress.BACKING_OFF, Progress.STALLED} & {report.state for report in rig.base.progress}

    rig.probe.publish(state, CollisionMonitorState())
    assert rig.base.wait_for_state(Progress.STALLED).object_id == "crate"
    rig.set("stall_time", 30.0)
    handle = rig.follow(straight_plan(-0.1, start=rig.base.x, id=2))
    assert rig.probe.result(handle).status == GoalStatus.STATUS_SUCCEEDED


def test_the_controller_is_stopped_while_the_planner_is_silent_and_at_shutdown(rig):
    rig.controller.frozen = True
    handle = rig.follow(straight_plan(5))
    rig.probe.wait_until(lambda: rig.controller.job, "the controller's goal")
    rig.set("heartbeat_timeout", 0.5)
    rig.planner.beating.cancel()
    rig.probe.wait_until(lambda: not rig.controller.job, "the controller to be stopped")
    rig.set("heartbeat_timeout", 30.0)
    rig.probe.wait_until(lambda: rig.controller.job, "the controller to carry on")

    ended = handle.get_result_async()
    rig.follower.send_signal(signal.SIGINT)
    rig.probe.wait_until(lambda: not rig.controller.job, "the controller to be stopped")
    assert rig.probe.wait_for(ended).status == GoalStatus.STATUS_ABORTED
    assert rig.follower.wait() == 0


def test_after_a_crash_the_next_follower_stops_the_controller(rig, start):
    rig.controller.frozen = True
    rig.follow(straight_plan(5))
    rig.probe.wait_until(lambda: rig.controller.job, "the controller's goal")
    rig.follower.stop(signal.SIGKILL)
    start("follower", parameters=NAV2)
    rig.probe.wait_until(lambda: not rig.controller.job, "the controller to be stopped")


def test_drives_no_plan_from_the_topic_and_heeds_a_speed_limit(rig):
    rig.probe.publisher("/pamo/plan", type(long_push()), LATCHED).publish(long_push())
    rig.planner.plan_id = 1
    rig.base.assert_silent()
    rig.follow(long_push())
    rig.probe.publish("/speed_limit", SpeedLimit(percentage=True, speed_limit=30.0))
    rig.probe.wait_until(lambda: rig.base.x > 0.3, "the push")
    assert rig.base.commands[-1][0] <= 0.15
