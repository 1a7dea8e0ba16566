"""Bad input, and the odd input that users of other planners run into."""

import itertools
import math
import time
from array import array

import pytest
from builtin_interfaces.msg import Time
from diagnostic_msgs.msg import DiagnosticStatus
from geometry_msgs.msg import Point32, Quaternion
from harness import BEST_EFFORT, LATCHED, RELIABLE, Probe
from harness.messages import (
    DOOR,
    GOAL,
    START,
    box,
    door_map,
    door_objects,
    object_array,
    pose,
    pose_stamped,
    room_map,
    transform,
)
from harness.planner import CODES, Planner, crossing, endless_problem, is_at, pushed
from nav_msgs.msg import OccupancyGrid
from rosgraph_msgs.msg import Clock

from pamo.msg import GoalState, MovableObject


@pytest.fixture(scope="module")
def door(start_for_module, probe_for_module):
    return Planner(start_for_module, probe_for_module).furnish()


def turned(x, y, **quaternion):
    goal = pose_stamped(x, y)
    goal.pose.orientation = Quaternion(**quaternion)
    return goal


BAD_GOALS = {
    "unknown frame": (pose_stamped(*GOAL, frame="nowhere"), CODES.TF_ERROR, "nowhere"),
    "NaN": ((math.nan, 1.0), CODES.UNKNOWN, "NaN"),
    "infinite": ((1.0, math.inf), CODES.UNKNOWN, "not finite"),
    "NaN quaternion": (turned(2.0, 3.0, w=math.nan), CODES.UNKNOWN, "NaN"),
    "off the map": ((50.0, 1.0), CODES.GOAL_OUTSIDE_MAP, "outside the map"),
    "in a wall": ((3.0, 0.5), CODES.GOAL_OCCUPIED, "wall"),
}


@pytest.mark.parametrize(("goal", "code", "cause"), BAD_GOALS.values(), ids=BAD_GOALS)
def test_a_bad_goal_is_named_and_the_next_is_served(door, goal, code, cause):
    result = door.ask(goal)
    assert result.error_code == code and cause in result.error_msg

    plan = door.click(goal)
    assert plan.error_code == code and cause in plan.error_msg and not plan.path.poses
    assert door.until_state(GoalState.FAILED).error_code == code
    assert door.click((2.0, 3.0)).path.poses
    door.until_state(GoalState.ACTIVE)


@pytest.mark.parametrize(
    ("fields", "code"),
    [
        ({"start": (-5.0, 1.0)}, CODES.START_OUTSIDE_MAP),
        ({"start": (3.0, 0.5)}, CODES.START_OCCUPIED),
        ({"start": pose_stamped(*START, frame="nowhere")}, CODES.TF_ERROR),
        ({"algorithm": "astar"}, CODES.INVALID_PLANNER),
        ({"max_push_distance": math.nan}, CODES.UNKNOWN),
    ],
)
def test_the_rest_of_a_request_is_checked_too(door, fields, code):
    assert door.ask(**fields).error_code == code


def test_a_missing_map_or_transform_is_named(start, probe):
    planner = Planner(start, probe)
    result = planner.ask()
    assert result.error_code == CODES.TIMEOUT and "no map" in result.error_msg
    assert "no map" in planner.click().error_msg
    assert [planner.status(part).level for part in ("map", "robot pose")] == [DiagnosticStatus.ERROR] * 2

    short = door_map()
    short.data = short.data[:-1]
    planner.publish("map", short, LATCHED)
    planner.until(lambda: "wrong length" in planner.ask().error_msg)

    planner.publish("map", door_map(), LATCHED)
    planner.until(lambda: planner.ask().error_code == CODES.TF_ERROR)
    assert "base_link" in planner.click().error_msg
    assert planner.furnish().plan()


def spoilt_map(**info):
    grid = door_map()
    for name, value in info.items():
        setattr(grid.info, name, value)
    return grid


@pytest.mark.parametrize(
    ("grid", "cause"),
    [
        (spoilt_map(width=121), "wrong length"),
        (spoilt_map(width=4_000_000_000, height=4_000_000_000), "a side"),
        (spoilt_map(resolution=0.0), "resolution"),
        (spoilt_map(origin=pose(math.nan, 0)), "origin"),
    ],
)
def test_a_bad_map_leaves_the_last_good_one(door, grid, cause):
    door.publish("map", grid, LATCHED)
    door.until(lambda: cause in door.status("map").message)
    assert pushed(door.plan()) == {"crate"}


@pytest.mark.parametrize(
    ("objects", "cause"),
    [
        (object_array(box("a", math.nan, 1)), "NaN"),
        (object_array(MovableObject(id="a")), "no shape"),
        (object_array(MovableObject(id="a", polygon=[Point32()] * 1000)), "limit"),
        (object_array(box("a", 1, 1), frame="nowhere"), "nowhere"),
    ],
)
def test_bad_objects_leave_the_last_good_ones(door, objects, cause):
    door.publish("objects", objects, LATCHED)
    door.until(lambda: cause in door.status("objects").message)
    assert pushed(door.plan()) == {"crate"}


def test_objects_wait_for_their_frame_and_no_plan_ignores_them_meanwhile(start, probe):
    planner = Planner(start, probe)
    planner.publish("map", door_map(), LATCHED)
    planner.publish("objects", object_array(box("crate", 0, -1), frame="shelf"), LATCHED)
    planner.until(lambda: "shelf" in planner.ask(start=START).error_msg)
    planner.publish("tf_static", transform(2.0, 2.0, math.pi / 2, child="shelf"), LATCHED)
    assert is_at(planner.until(planner.tracked)["crate"].pose, (*DOOR, math.pi / 2))


ODD_GOALS = {
    "at the start": (START, START),
    "1 cm ahead": ((1.01, 2.0, 0.0),) * 2,
    "1 cm aside": ((1.0, 2.01, 0.0),) * 2,
    "off any cell centre": ((2.0137, 3.0071, 0.321),) * 2,
    "zero quaternion": (turned(2.0, 3.0, w=0.0), (2.0, 3.0, 0.0)),
    "unnormalised quaternion": (turned(2.0, 3.0, z=3.0, w=3.0), (2.0, 3.0, math.pi / 2)),
    "empty frame": (pose_stamped(2.0, 3.0, frame=""), (2.0, 3.0, 0.0)),
    "slash": (pose_stamped(2.0, 3.0, frame="/map"), (2.0, 3.0, 0.0)),
    "another frame": (pose_stamped(1.0, 1.0, frame="/base_link"), (2.0, 3.0, 0.0)),
}


@pytest.mark.parametrize("algorithm", ["hybrid", "rc"])
@pytest.mark.parametrize(("goal", "meant"), ODD_GOALS.values(), ids=ODD_GOALS)
def test_an_odd_goal_is_reached_exactly(door, goal, meant, algorithm):
    plan = door.plan(goal, algorithm=algorithm)
    assert is_at(plan.path.poses[0].pose, START) and is_at(plan.path.poses[-1].pose, meant)
    assert plan.length <= 1.5 * math.dist(START[:2], meant[:2]) + 0.05


def test_simulated_time_may_differ_pause_and_jump_back(start, probe):
    planner = Planner(start, probe, use_sim_time=True)
    planner.publish("map", door_map(), LATCHED)
    planner.until(lambda: "/clock is missing" in planner.status("node").message)

    def stand(second, robot):
        planner.publish("clock", Clock(clock=Time(sec=second)))
        planner.publish("tf", transform(*robot, stamp=Time(sec=second)))
        return planner.starts_at(robot) and planner.plan().header.stamp.sec == second

    planner.until(lambda: stand(1000, START))
    # The clock now stands still, and RViz stamps its goal with wall time.
    plan = planner.click(pose_stamped(1.0, 1.0, frame="base_link", stamp=probe.now()))
    assert is_at(plan.path.poses[-1].pose, (2.0, 3.0, 0.0))

    planner.until(lambda: stand(5, (2.0, 1.0, 0.0)))
    assert is_at(planner.click().path.poses[0].pose, (2.0, 1.0, 0.0))


def test_a_map_and_objects_that_were_latched_before_the_start_are_used(start, probe):
    probe.publish("/early/map", door_map(), LATCHED, subscribers=0)
    probe.publish("/early/objects", door_objects(), LATCHED, subscribers=0)
    planner = Planner(start, probe, "-r", "map:=/early/map", "-r", "objects:=/early/objects")
    planner.until(lambda: planner.tracked() and planner.ask(start=START).plans)
    assert pushed(planner.plan(start=START)) == {"crate"}


def test_a_map_need_not_be_latched_nor_objects_reliable(start, probe):
    planner = Planner(start, probe)
    probe.every(
        0.1, lambda: probe.publisher(planner.name("objects"), type(door_objects()), BEST_EFFORT).publish(door_objects())
    )
    planner.publish("map", door_map(), RELIABLE)
    planner.until(lambda: planner.tracked() and planner.ask(start=START).plans)
    assert pushed(planner.plan(start=START)) == {"crate"}


def test_a_search_keeps_its_own_map_while_others_arrive(start, probe):
    grid, objects, far = endless_problem()
    planner = Planner(start, probe, max_planning_time=1.5).furnish(grid, objects)
    handle = planner.send(far, algorithm="mo")
    probe.spin(0.3)
    sizes = itertools.count(1)
    publisher = probe.publisher(planner.name("map"), OccupancyGrid)
    probe.every(
        0.1, lambda: publisher.publish(room_map(21 + (n := next(sizes) % 9), 10 + n, origin=(-n / 7, -n / 3, 0)))
    )
    assert planner.finish(handle).error_code in (0, CODES.TIMEOUT)

    planner.set(max_planning_time=50.0)
    for _ in range(10):
        assert is_at(planner.plan((1.0, 8.0, 0.0)).path.poses[-1].pose, (1.0, 8.0, 0.0))
        probe.spin(0.05)


def test_a_map_may_be_turned_and_in_another_frame(start, probe):
    planner = Planner(start, probe)
    grid = door_map()
    grid.header.frame_id, grid.info.origin = "survey", pose(0, 0, math.pi / 2)
    planner.publish("map", grid, LATCHED)
    planner.publish("tf", transform(10.0, 0.0, child="survey", stamp=probe.now()))
    plan = planner.until(lambda: planner.ask((9.0, 5.0), start=(9.0, 1.0)).plans)[0]
    in_the_door = min((p.pose.position for p in plan.path.poses), key=lambda p: abs(p.y - 3.0))
    assert abs(in_the_door.x - 8.0) < 0.25


def test_unknown_cells_are_closed_unless_allowed(start, probe):
    grid = door_map()
    for row in range(31, 49):
        grid.data[row * 120 + 59 : row * 120 + 61] = array("b", [-1, -1])
    planner = Planner(start, probe).furnish(grid, object_array())
    assert planner.ask().error_code == CODES.NO_VALID_PATH
    planner.set(allow_unknown=True)
    assert abs(crossing(planner.plan().path) - 2.0) < 0.25


def test_objects_may_share_an_id_and_overlap_each_other_or_a_wall(start, probe):
    planner = Planner(start, probe).furnish()
    heap = [box("crate", 1.0, 0.6), box("crate", 1.2, 0.7), box("", 0.1, 3.5), box("crate", *DOOR)]
    planner.publish("objects", object_array(*heap), LATCHED)
    planner.until(lambda: set(planner.tracked()) == {"crate", "crate#2", "#1", "crate#3"})
    assert pushed(planner.plan()) == {"crate#3"}
    assert "duplicate" in planner.process.log()


def test_goals_beyond_the_rate_are_aborted_and_later_ones_served(start, probe):
    planner = Planner(start, probe).furnish()
    planner.set(max_request_rate=1.0)
    planner.until(lambda: "max_request_rate" in planner.ask(START).error_msg)
    planner.until(lambda: planner.ask(START).plans)


def test_a_client_that_vanishes_does_no_harm(start, probe):
    grid, objects, far = endless_problem()
    planner = Planner(start, probe).furnish(grid, objects)
    with Probe() as planner.probe:
        planner.send(far, algorithm="mo").get_result_async()
        time.sleep(0.1)
    planner.probe = probe
    assert planner.plan((1.0, 3.0, 0.0))
