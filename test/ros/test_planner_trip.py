"""Replanning, object memory and learning. The test plays the follower, so that it decides what happens."""

import math

import pytest
from geometry_msgs.msg import PoseArray
from harness.messages import DOOR, START, box, door_objects, header, object_array, pose, xy_yaw
from harness.planner import CODES, Planner, crossing, points, pushed, pushes, two_door_map
from std_srvs.srv import Trigger
from vision_msgs.msg import Detection3D, Detection3DArray, ObjectHypothesisWithPose

from pamo.msg import GoalState, Heartbeat, Progress
from pamo.srv import ForgetLearnt, ListLearnt


@pytest.fixture
def planner(start, probe):
    return Planner(start, probe).furnish(two_door_map())


def set_off(planner):
    """Clicks a goal, and reports that its plan is being driven. Returns the plan and the heartbeats."""
    beats = planner.listen("pamo/heartbeat", Heartbeat)
    plan = planner.click()
    planner.report(plan, Progress.DRIVING)
    planner.until(lambda: beats and beats[-1].plan_id == plan.id)
    return plan, beats


def next_plan(planner, after):
    return planner.until(lambda: [p for p in planner.driven() if p.id > after.id], "another plan")[0]


def test_a_goal_ends_on_arrival(planner):
    plan, beats = set_off(planner)
    planner.report(plan, Progress.ARRIVED, len(plan.path.poses) - 1)
    assert planner.until_state(GoalState.ARRIVED).reason
    planner.until(lambda: beats[-1].plan_id == 0)
    assert planner.driven() == [plan]


def test_a_goal_can_be_cancelled(planner):
    assert not planner.call("cancel_goal", Trigger).success
    _, beats = set_off(planner)
    assert planner.call("cancel_goal", Trigger).success
    planner.until_state(GoalState.CANCELED)
    planner.until(lambda: beats[-1].plan_id == 0 and not planner.plans[-1].path.poses)
    assert not planner.plans[-1].preview


def test_a_goal_that_gets_nowhere_runs_out_of_patience(planner):
    planner.set(patience=0.5)
    plan = planner.click()
    planner.report(plan, Progress.WAITING, reason="the scan is late")
    state = planner.until_state(GoalState.FAILED)
    assert state.error_code == CODES.TIMEOUT and "the scan is late" in state.reason


def test_shutting_down_stops_the_robot(planner):
    set_off(planner)
    assert planner.process.stop() == 0
    planner.until(lambda: "shutting down" in planner.plans[-1].error_msg)


def test_asking_for_a_plan_does_not_disturb_the_one_being_driven(planner):
    plan, beats = set_off(planner)
    for _ in range(10):  # nothing shows when the node has heard that the plan is driven
        planner.report(plan, Progress.DRIVING)
        planner.probe.spin(0.1)
    assert planner.ask((50.0, 50.0)).error_code == CODES.GOAL_OUTSIDE_MAP
    assert planner.plan((2.0, 3.0))
    planner.probe.spin(0.3)
    assert planner.plans[-1] is plan and beats[-1].plan_id == plan.id


def test_noise_keeps_the_plan_and_a_box_dropped_on_the_path_replaces_it(planner):
    plan, _ = set_off(planner)
    for k in range(20):
        planner.publish("objects", object_array(box("crate", 3 + 0.01 * math.sin(k * 2), 2 + 0.01 * math.cos(k * 3))))
        planner.report(plan, Progress.DRIVING)
        planner.probe.spin(0.05)
    assert planner.driven() == [plan]

    spot = min(points(plan.path), key=lambda p: abs(p[0] - 1.7))
    planner.publish("objects", object_array(box("crate", *DOOR), box("post", *spot, size=(0.1, 0.1), fixed=True)))
    assert min(math.dist(p, spot) for p in points(next_plan(planner, plan).path)) > 0.27


def test_a_box_that_is_taken_away_is_no_longer_pushed(planner):
    plan, _ = set_off(planner)
    planner.set_objects(object_array())
    assert not pushes(next_plan(planner, plan))


def test_a_box_that_will_not_move_is_learnt_listed_and_forgotten(planner):
    plan, _ = set_off(planner)
    planner.report(plan, Progress.STALLED, pushes(plan)[0].first, object_id="crate", reason="it would not move")
    detour = next_plan(planner, plan)
    assert not pushes(detour) and crossing(detour.path) > 7

    (learnt,) = planner.call("list_learnt", ListLearnt).learnt.objects
    assert learnt.id == "crate" and xy_yaw(learnt.pose)[:2] == pytest.approx(DOOR)
    assert not planner.call("forget_learnt", ForgetLearnt, ForgetLearnt.Request(ids=["other"])).forgotten
    assert planner.call("forget_learnt", ForgetLearnt).forgotten == ["crate"]
    assert pushed(planner.plan()) == {"crate"}


def test_a_heavy_object_is_never_pushed(planner):
    planner.set(max_push_mass=20.0)
    assert pushed(planner.plan()) == {"crate"}
    planner.publish("objects", door_objects(mass=25.0))
    planner.until(lambda: planner.tracked()["crate"].fixed)
    assert not pushes(planner.plan())


def test_object_poses_are_sized_matched_remembered_and_at_last_forgotten(planner):
    planner.set_objects(object_array())
    planner.set(object_length=0.4, object_width=0.6)

    def see(*poses):
        planner.publish("object_poses", PoseArray(header=header("base_link"), poses=list(poses)))
        planner.probe.spin(0.05)

    see(pose(DOOR[0] - START[0], 0))
    (first,) = planner.until(planner.tracked).values()
    assert (first.length, first.width) == (0.4, 0.6) and xy_yaw(first.pose)[:2] == DOOR
    see(pose(DOOR[0] - START[0] + 0.02, 0))
    see()
    assert pushed(planner.plan()) == set(planner.tracked()) == {first.id}

    planner.set(object_memory=0.2)
    planner.until(lambda: see() or not planner.tracked())


def detection(name, kind, score, x, y):
    found = Detection3D(id=name, results=[ObjectHypothesisWithPose()])
    found.results[0].hypothesis.class_id, found.results[0].hypothesis.score = kind, score
    found.bbox.center = pose(x, y)
    found.bbox.size.x = found.bbox.size.y = found.bbox.size.z = 0.5
    return found


@pytest.mark.parametrize(("kind", "expected"), [("cart", {"it"}), ("person", set())])
def test_only_listed_classes_are_pushed_and_low_scores_are_ignored(planner, kind, expected):
    planner.set_objects(object_array())
    planner.set(pushable_classes=["box", "cart"], min_detection_score=0.6)
    seen = [detection("it", kind, 0.9, *DOOR), detection("ghost", "box", 0.55, 3.0, 8.0)]
    seen.append(detection("without depth", "box", 0.9, math.nan, math.nan))
    planner.publish("detections", Detection3DArray(header=header(), detections=seen))
    assert set(planner.until(planner.tracked)) == {"it"}
    plan = planner.plan()
    assert pushed(plan) == expected and (crossing(plan.path) > 7) == (kind == "person")
