"""Nav2's side, played by rclpy: its planner interface, its maps and its lifecycle manager."""

import functools
import math
import os
import re
from array import array

import pytest
from bond.msg import Status as Bond
from harness import LATCHED
from harness.distribution import HUMBLE, needs_error_codes
from harness.messages import DOOR, GOAL, START, box, door_map, header, object_array, pose_stamped, room_map, xy_yaw
from harness.planner import (
    ABORTED,
    CANCELED,
    CODES,
    HISTORY,
    Planner,
    crossing,
    endless_problem,
    is_at,
    points,
    pushed,
    pushes,
    two_door_map,
)
from lifecycle_msgs.msg import Transition
from lifecycle_msgs.srv import ChangeState
from map_msgs.msg import OccupancyGridUpdate
from nav2_msgs.action import ComputePathThroughPoses
from nav2_msgs.srv import IsPathValid
from nav_msgs.msg import Path

from pamo.msg import GoalState, Plan, Progress


@pytest.fixture(scope="module")
def door(start_for_module, probe_for_module):
    # A path that has been moved clear of walls is no longer optimal, which is how the tests tell the algorithm.
    planner = Planner(start_for_module, probe_for_module, nav2_clearance=0.0).furnish()
    planner.offers = planner.listen("pamo/offered_plan", Plan, HISTORY)
    return planner


@pytest.fixture
def doors(start, probe):
    planner = Planner(start, probe).furnish(two_door_map())
    planner.offers = planner.listen("pamo/offered_plan", Plan, HISTORY)
    return planner


def offer_of(planner, result):
    assert result.path.poses, result
    return planner.until(lambda: [plan for plan in planner.offers if plan.path == result.path], "the offered plan")[0]


def through(planner, *goals, start=None, planner_id="GridBased"):
    request = ComputePathThroughPoses.Goal(planner_id=planner_id, use_start=bool(start))
    request.start = pose_stamped(*start or START)
    poses = [pose_stamped(*goal) for goal in goals]
    if isinstance(request.goals, list):
        request.goals = poses
    else:  # from Kilted on
        request.goals.goals = poses
    action = planner.name("pamo/compute_path_through_poses")
    return planner.finish(planner.probe.send_goal(action, ComputePathThroughPoses, request))


def validity(planner, path):
    return planner.call("is_path_valid", IsPathValid, IsPathValid.Request(path=path))


def line(y, first=1.0, last=5.0):
    xs = [first + 0.1 * i for i in range(round((last - first) / 0.1) + 1)]
    return Path(header=header(), poses=[pose_stamped(x, y) for x in xs])


@pytest.mark.parametrize("planner_id", ["GridBased", "", "hybrid", "rc", "mo"])
def test_the_tree_gets_a_path_and_the_follower_its_pushes(door, planner_id):
    result = door.ask_nav2(planner_id=planner_id)
    assert is_at(result.path.poses[-1].pose, GOAL) and result.path.header.frame_id == "map"
    assert result.planning_time.sec or result.planning_time.nanosec
    offer = offer_of(door, result)
    assert pushed(offer) == {"crate"} and offer.optimal == (planner_id in ("rc", "mo"))
    assert not door.driven()


@needs_error_codes
@pytest.mark.parametrize(
    ("goal", "fields", "code"),
    [
        ((math.nan, 0.0), {}, 200),
        (GOAL, {"planner_id": "Smac"}, 201),
        (GOAL, {"start": (-1.0, 0.0)}, 203),
        ((9.0, 9.0), {}, 204),
        (GOAL, {"start": (3.0, 0.5)}, 205),
        ((3.0, 0.5), {}, 206),
    ],
)
def test_both_actions_have_their_own_error_codes(door, goal, fields, code):
    assert door.ask_nav2(goal, **fields).error_code == code
    assert through(door, (2.0, 3.0), goal, **fields).error_code == code + 100


@needs_error_codes
def test_the_remaining_error_codes(start, probe):
    planner = Planner(start, probe)

    def codes():
        return planner.ask_nav2().error_code, through(planner, GOAL).error_code

    assert codes() == (207, 307)
    assert through(planner).error_code == 309
    planner.publish("map", door_map(door_width=0.3), LATCHED)
    planner.until(lambda: codes() == (202, 302))
    planner.place_robot(*START)
    planner.until(lambda: codes() == (208, 308))


def test_too_many_goals_are_refused(door):
    refusal = through(door, *[START] * 1001)
    assert not refusal.path.poses and (HUMBLE or "the limit is 1000" in refusal.error_msg)


def test_each_leg_starts_from_the_world_that_the_last_one_left(door):
    back = (1.0, 3.0, math.pi)
    plan = offer_of(door, through(door, GOAL, back))
    turn = next(i for i, p in enumerate(plan.path.poses) if is_at(p.pose, GOAL))
    assert is_at(plan.path.poses[-1].pose, back)
    where = DOOR
    for push in pushes(plan):
        track = [xy_yaw(p)[:2] for p in push.objects[0].poses]
        assert math.dist(track[0], where) < 1e-3
        where = track[-1]
    assert pushes(plan)[0].last <= turn and where != DOOR


def test_a_planned_push_is_valid_and_any_other_collision_is_not(door):
    assert validity(door, door.ask_nav2().path).is_valid
    assert validity(door, door.ask_nav2(start=(1.0, 1.0)).path).is_valid
    assert validity(door, door.plan((5.0, 1.0)).path).is_valid
    assert validity(door, line(3.0, last=2.0)).is_valid

    through_the_wall = validity(door, line(3.0))
    assert not through_the_wall.is_valid and 20 in through_the_wall.invalid_pose_indices
    assert not validity(door, line(2.0)).is_valid
    assert not validity(door, Path()).is_valid


@pytest.mark.parametrize("reported", [True, False], ids=["by the follower", "by another controller"])
def test_in_mid_push_the_tree_gets_the_rest_of_the_same_plan(doors, reported):
    plan = offer_of(doors, doors.ask_nav2())
    push = max(pushes(plan), key=lambda s: s.last - s.first)
    for index in range(push.first, push.last, max(1, (push.last - push.first) // 3)):
        if reported:
            doors.report(plan, Progress.PUSHING, index, object_id="crate")
        doors.place_robot(*xy_yaw(plan.path.poses[index].pose))
        doors.publish("objects", object_array(box("crate", *xy_yaw(push.objects[0].poses[index - push.first]))))
        doors.probe.spin(0.3)
        rest = offer_of(doors, doors.ask_nav2())
        skipped = len(plan.path.poses) - len(rest.path.poses)
        assert rest.id == plan.id and points(rest.path) == points(plan.path)[skipped:] and abs(skipped - index) <= 1
        assert validity(doors, rest.path).is_valid


def test_a_new_obstacle_voids_the_path_and_a_stuck_box_leads_to_another_route(doors):
    plan = offer_of(doors, doors.ask_nav2())
    doors.set_objects(object_array(box("crate", *DOOR), box("post", *points(plan.path)[-3], fixed=True)))
    assert not validity(doors, plan.path).is_valid
    doors.set_objects(object_array(box("crate", *DOOR)))

    doors.report(plan, Progress.STALLED, pushes(plan)[0].first, object_id="crate")
    doors.until(lambda: doors.tracked()["crate"].fixed)
    assert crossing(doors.ask_nav2().path) > 7


def test_a_path_for_nav2_leaves_its_controller_room_at_corners(start, probe):
    planner = Planner(start, probe).furnish(room_map(6, 4, [(2.95, 0, 3.05, 2.5)]), object_array())

    def room():
        return min(math.dist(p, (3.0, 2.5)) for p in points(planner.ask_nav2((5.0, 1.0)).path))

    eased = room()
    planner.set(nav2_clearance=0.0)
    assert eased > room() + 0.05


def test_without_the_optional_packages_the_node_still_plans(start, probe):
    folders = os.environ["LD_LIBRARY_PATH"].split(":")
    bare = [f for f in folders if not re.search("/(nav2_msgs|vision_msgs|map_msgs|bond)-", f)]
    if bare == folders:
        pytest.skip("this ROS has them installed, and they cannot be hidden")
    planner = Planner(functools.partial(start, env={"LD_LIBRARY_PATH": ":".join(bare)}), probe).furnish()
    assert pushed(planner.plan()) == {"crate"}
    assert "Going without Nav2's interface" in planner.process.log()


def test_a_changed_push_budget_is_not_answered_with_the_old_plan(doors):
    assert crossing(doors.ask_nav2().path) < 3
    doors.set(max_push_distance=0.0)
    assert crossing(doors.ask_nav2().path) > 7


def test_during_a_search_the_node_answers_and_the_tree_can_cancel(start, probe):
    grid, objects, far = endless_problem()
    planner = Planner(start, probe).furnish(grid, objects)
    handle = planner.send_nav2(far, planner_id="mo")
    probe.spin(0.3)
    assert validity(planner, line(3.0, last=1.5)).is_valid
    probe.cancel(handle)
    end = probe.result(handle, timeout=20)
    assert end.status == CANCELED and not end.result.path.poses and (HUMBLE or end.result.error_code == 0)


def costmap():
    """two_door_map as Nav2 would send it: the crate's face is lethal, and 0.25 m around all that is inscribed."""
    grid = two_door_map()
    width, cells = grid.info.width, grid.data
    for row in range(35, 45):
        cells[row * width + 55] = 100
    for index in [i for i, cost in enumerate(cells) if cost == 100]:
        for near in (index + dy * width + dx for dy in range(-5, 6) for dx in range(-5, 6)):
            if 0 <= near < len(cells) and cells[near] == 0:
                cells[near] = 99
    return grid


def test_a_costmap_and_its_updates_stand_in_for_the_map(start, probe):
    planner = Planner(start, probe, "-r", "map:=global_costmap/costmap")
    planner.publish("global_costmap/costmap", costmap(), LATCHED)
    planner.set_objects(object_array(box("crate", *DOOR)))
    assert pushed(planner.until(lambda: planner.ask(start=START).plans)[0]) == {"crate"}

    planner.set_objects(object_array(box("crate", *DOOR, fixed=True)))
    assert crossing(planner.plan(start=START).path) > 7
    update = OccupancyGridUpdate(header=header(), x=59, y=150, width=2, height=20, data=array("b", [100] * 40))
    planner.publish("global_costmap/costmap_updates", update)
    planner.until(lambda: planner.ask(start=START).error_code == CODES.NO_VALID_PATH)

    update.x = 119
    planner.publish("global_costmap/costmap_updates", update)
    planner.until(lambda: "does not fit" in planner.status("map_updates").message)


def test_a_costmap_that_lags_behind_a_pushed_crate_puts_no_wall_under_the_robot(start, probe):
    planner = Planner(start, probe).furnish(room_map(6, 4), object_array(box("crate", 5.0, 1.0)))
    planner.set_objects(object_array(box("crate", 2.5, 2.0)))
    grid = room_map(6, 4, walls=[(2.25, 1.75, 2.3, 2.25), (0.5, 3.0, 1.5, 3.5)])  # the crate's face, and a landmark
    planner.publish("map", grid)
    planner.until(lambda: planner.ask((1.0, 3.2)).error_code == CODES.GOAL_OCCUPIED)
    planner.set_objects(object_array(box("crate", 2.75, 2.0)))
    assert planner.plan((1.0, 1.0), start=(2.275, 2.0))


def zone(x, y, yaw, length, width):
    mask = room_map(length, width, resolution=0.1, origin=(x, y, yaw))
    mask.data = array("b", [100] * len(mask.data))
    return mask


def test_a_keep_out_mask_with_its_own_geometry_binds_the_robot_and_the_crate(doors):
    doors.publish("keepout_filter_mask", zone(1.5, 3.0, math.pi / 2, 1.0, 1.0), LATCHED)
    doors.until(lambda: "keep-out" in doors.ask((1.0, 3.5)).error_msg)
    assert pushed(doors.plan()) == {"crate"}

    # The crate would have to go into this one.
    doors.publish("keepout_filter_mask", zone(3.3, 1.9, 0.0, 1.0, 0.2), LATCHED)
    doors.until(lambda: doors.ask((1.0, 3.5)).plans)
    assert crossing(doors.plan().path) > 7


def test_under_nav2_a_click_is_left_to_the_navigator(start, probe):
    planner = Planner(start, probe, use_goal_pose=False).furnish()
    planner.publish("goal_pose", pose_stamped(*GOAL))
    probe.spin(0.5)
    assert not planner.states and not planner.driven()


def test_a_managed_node_plans_only_while_active(start, probe):
    planner = Planner(start, probe, autostart=False)
    bonds = planner.listen("bond", Bond)

    def change(transition):
        assert planner.call(
            "change_state", ChangeState, ChangeState.Request(transition=Transition(id=transition))
        ).success

    assert not planner.send().accepted
    change(Transition.TRANSITION_CONFIGURE)
    assert not planner.send_nav2().accepted
    change(Transition.TRANSITION_ACTIVATE)
    planner.until(lambda: any(bond.id == "pamo" and bond.active for bond in bonds))

    grid, objects, far = endless_problem()
    planner.furnish(grid, objects)
    plan = planner.click((1.0, 4.0))
    planner.report(plan, Progress.DRIVING)
    probe.spin(0.3)
    running = planner.send_nav2(far, planner_id="mo")
    change(Transition.TRANSITION_DEACTIVATE)
    assert probe.result(running, timeout=20).status == ABORTED
    assert "not active" in planner.until_state(GoalState.CANCELED).reason
    planner.until(lambda: not planner.driven()[-1].path.poses)
    assert not planner.send().accepted

    change(Transition.TRANSITION_ACTIVATE)
    assert planner.plan((1.0, 4.0))
