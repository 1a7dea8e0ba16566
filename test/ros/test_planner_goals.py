"""A goal goes in, and a path with its pushes comes out."""

import itertools
import math

import pytest
from harness import LATCHED
from harness.messages import DOOR, GOAL, START, door_map, door_objects, initial_pose, xy_yaw
from harness.planner import ABORTED, CANCELED, CODES, Planner, endless_problem, is_at, points, pushed, pushes
from nav_msgs.msg import Path
from rcl_interfaces.srv import DescribeParameters, ListParameters
from visualization_msgs.msg import Marker, MarkerArray

from pamo.msg import GoalState, Heartbeat


@pytest.fixture(scope="module")
def door(start_for_module, probe_for_module):
    return Planner(start_for_module, probe_for_module).furnish()


@pytest.fixture(scope="module")
def hall(start_for_module, probe_for_module):
    grid, objects, goal = endless_problem()
    planner = Planner(start_for_module, probe_for_module).furnish(grid, objects)
    planner.far = goal
    return planner


def test_a_clicked_goal_gives_a_path_that_pushes_the_crate(door):
    plan = door.click()

    assert plan.error_code == 0 and plan.header.frame_id == "map" and plan.robot.radius == 0.22
    assert is_at(plan.path.poses[0].pose, START) and is_at(plan.path.poses[-1].pose, GOAL)
    assert all(math.dist(a, b) <= 0.1 + 1e-6 for a, b in itertools.pairwise(points(plan.path)))
    assert [s.first for s in plan.segments] == [0] + [s.last for s in plan.segments[:-1]]
    assert plan.segments[-1].last == len(plan.path.poses) - 1
    assert pushed(plan) == {"crate"} and plan.push_distance > 0
    push = pushes(plan)[0]
    assert len(push.objects[0].poses) == push.last - push.first + 1
    assert math.dist(xy_yaw(push.objects[0].poses[0])[:2], DOOR) < 1e-3

    # All three are latched, so a display that starts late gets them too.
    paths, pictures = door.listen("pamo/path", Path, LATCHED), door.listen("pamo/markers", MarkerArray, LATCHED)
    assert door.until(lambda: paths)[-1] == plan.path
    markers = door.until(lambda: pictures)[-1].markers
    assert markers[0].action == Marker.DELETEALL
    assert {"movable", "labels", "pushes", "tracks", "destinations"} <= {m.ns for m in markers}


def test_where_nothing_follows_the_plan_is_published_once(door):
    beats = door.listen("pamo/heartbeat", Heartbeat)
    plan = door.click()
    door.until(lambda: beats and beats[-1].plan_id == plan.id != 0, "a heartbeat for the plan")
    count = len(beats)
    door.until(lambda: len(beats) > count + 20, "a second of heartbeats")
    assert door.plans[-1] is plan


@pytest.mark.parametrize("algorithm", ["", "hybrid", "rc", "mo"])
def test_each_algorithm_answers_the_action(door, algorithm):
    plans = door.ask(algorithm=algorithm).plans
    assert all(pushed(plan) == {"crate"} and is_at(plan.path.poses[-1].pose, GOAL) for plan in plans)
    assert plans[0].optimal == (algorithm in ("rc", "mo"))
    assert len(plans) == 1 or algorithm == "mo"


def test_a_plan_that_was_only_asked_for_is_shown_but_may_not_be_driven(door):
    beats = door.listen("pamo/heartbeat", Heartbeat)
    door.click()
    asked = door.plan((2.0, 3.0, 0.0))
    door.until(lambda: door.plans[-1].path == asked.path, "the plan on its topic")
    assert door.plans[-1].preview
    assert "replaced" in door.until_state(GoalState.CANCELED).reason
    door.until(lambda: beats and beats[-1].plan_id == 0, "a heartbeat that allows no plan")


def test_a_goal_may_have_a_start_and_a_push_budget_of_its_own(door):
    start = (4.0, 1.0, 1.0)
    plan = door.plan(start=start)
    assert is_at(plan.path.poses[0].pose, start) and not pushes(plan)

    assert door.ask(max_push_distance=0.0).error_code == CODES.NO_VALID_PATH


def test_a_failure_says_what_closes_the_way(start, probe):
    planner = Planner(start, probe, explain=True).furnish(objects=door_objects(fixed=True))
    assert 'blocked by "crate"' in planner.ask().error_msg
    planner.set(robot_radius=0.5)
    assert "walls alone" in planner.click().error_msg


def test_a_search_can_be_cancelled(hall):
    handle = hall.send(hall.far, algorithm="mo")
    hall.probe.spin(0.3)
    assert hall.probe.cancel(handle).goals_canceling
    end = hall.probe.result(handle, timeout=20)
    assert end.status == CANCELED and not end.result.plans
    assert hall.plan((1.0, 3.0, 0.0))


@pytest.mark.parametrize("newer", ["plan", "click"])
def test_a_new_goal_replaces_the_running_one(hall, newer):
    handle = hall.send(hall.far, algorithm="mo")
    hall.probe.spin(0.3)
    near = (1.0, 3.0, 0.0)
    assert is_at(getattr(hall, newer)(near).path.poses[-1].pose, near)
    end = hall.probe.result(handle, timeout=20)
    assert end.status == ABORTED and "replaced" in end.result.error_msg
    hall.until(lambda: hall.plans[-1].path.poses and is_at(hall.plans[-1].path.poses[-1].pose, near))


def test_running_out_of_time_names_the_parameter(hall):
    hall.set(max_planning_time=0.001)
    result = hall.ask(hall.far, algorithm="mo")
    hall.set(max_planning_time=50.0)
    assert result.error_code == CODES.TIMEOUT and "max_planning_time" in result.error_msg


def test_initialpose_is_the_start_only_without_a_transform(start, probe):
    planner = Planner(start, probe)
    planner.publish("map", door_map(), LATCHED)
    planner.publish("initialpose", initial_pose(2.0, 3.0, 1.0))
    planner.until(lambda: planner.starts_at((2.0, 3.0, 1.0)))
    planner.place_robot(*START)
    planner.until(lambda: planner.starts_at(START))


def test_parameters_are_described(door):
    names = door.call("list_parameters", ListParameters).result.names
    descriptors = door.call("describe_parameters", DescribeParameters, DescribeParameters.Request(names=names))
    assert {"algorithm", "max_push_distance", "autostart", "footprint", "tolerance"} <= set(names)
    assert all(d.description for d in descriptors.descriptors)
    assert door.probe.get_parameter(door.node, "algorithm") == "hybrid"


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("algorithm", "astar"),
        ("robot_radius", -1.0),
        ("robot_radius", "wide"),
        ("margin", math.nan),
        ("footprint", "[[0, 0], [1, 1]]"),
        ("footprint", "a square"),
        ("robot_base_frame", ""),
        ("object_radius", 1e-9),
    ],
)
def test_a_bad_parameter_is_refused_and_changes_nothing(door, name, value):
    before = door.probe.get_parameter(door.node, name)
    answer = door.probe.set_parameter(door.node, name, value)
    assert not answer.successful and name.split("_")[-1] in answer.reason
    assert door.probe.get_parameter(door.node, name) == before


def test_parameters_take_effect_on_the_next_goal(start, probe):
    planner = Planner(start, probe).furnish()
    planner.set(robot_radius=0.5)
    assert planner.ask().error_code == CODES.NO_VALID_PATH
    planner.set(footprint="[[0.2, 0.15], [-0.2, 0.15], [-0.2, -0.15], [0.2, -0.15]]")
    assert len(planner.plan().robot.footprint) == 4

    planner.set(max_push_distance=0.0)
    assert planner.ask().error_code == CODES.NO_VALID_PATH
    assert planner.plan(max_push_distance=5.0)

    in_the_wall = (0.1, 3.0, 0.0)
    assert planner.ask(in_the_wall).error_code == CODES.GOAL_OCCUPIED
    planner.set(tolerance=0.5)
    assert 0 < math.dist(points(planner.plan(in_the_wall).path)[-1], in_the_wall[:2]) <= 0.5
