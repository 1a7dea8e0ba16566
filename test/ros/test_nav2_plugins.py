"""The nodes' side of the Nav2 plugins, which are played from here."""

import itertools
import math
import signal
import time

import pytest
import rclpy
from geometry_msgs.msg import Point32, PoseStamped
from harness import LATCHED, ROOT
from harness.base import REACH
from harness.messages import DOOR, START, box, header, object_array, pose_stamped, room_map, transform, xy_yaw
from harness.planner import CODES, Planner
from nav_msgs.msg import Path
from rclpy.parameter import Parameter
from std_msgs.msg import Bool

from pamo.action import ChoosePath
from pamo.msg import Heartbeat, Nav2Settings
from pamo.srv import ComputeCommand

Command = ComputeCommand.Response
GOAL = (5.0, 3.0, 0.0)
PERIOD = 0.05


def path_through(*corners):
    poses = [
        pose_stamped(a[0] + (b[0] - a[0]) * k / 50, a[1] + (b[1] - a[1]) * k / 50)
        for a, b in itertools.pairwise(corners)
        for k in range(51)
    ]
    return Path(header=header(), poses=poses)


def choose(planner, primary=None, start=START, goal=GOAL, **fields):
    question = ChoosePath.Goal(start=pose_stamped(*start), goal=pose_stamped(*goal), **{"has_primary": True, **fields})
    question.primary_path = primary or Path()
    handle = planner.probe.send_goal(planner.name("pamo/nav2/choose_path"), ChoosePath, question)
    return planner.probe.result(handle).result


def start_beside(start, planner, executable, **parameters):
    remaps = [f"__ns:={planner.namespace}", "/tf:=tf", "/tf_static:=tf_static"]
    return start(executable, *(word for remap in remaps for word in ("-r", remap)), parameters=parameters)


def test_the_wrapped_planners_answer_stands_unless_a_push_beats_it(start, probe):
    planner = Planner(start, probe)
    status = planner.listen("pamo/nav2/may_push", Bool)
    assert not probe.wait_until(lambda: status, "the planner's status")[-1].data
    planner.furnish()
    probe.wait_until(lambda: status[-1].data, "word of a pushable object")

    near = (2.0, 3.0, 0.0)
    assert choose(planner, path_through(START, near), goal=near).use_primary
    for name, primary in {"none": None, "through the crate": path_through(START, (4, 2), GOAL)}.items():
        answer = choose(planner, primary)
        assert not answer.use_primary and xy_yaw(answer.path.poses[-1].pose) == pytest.approx(GOAL), name
    points = [xy_yaw(pose.pose)[:2] for pose in answer.path.poses]
    assert all(0 < math.dist(a, b) < 0.051 for a, b in itertools.pairwise(points))  # as Nav2's controllers expect
    assert choose(planner, start=near).path.poses[0].pose.position.y == near[1]  # a later leg of a trip through poses

    outside = (50.0, 0.0, 0.0)
    assert choose(planner, goal=outside).use_primary
    assert choose(planner, goal=outside, has_primary=False).error_code == CODES.GOAL_OUTSIDE_MAP
    assert choose(planner, goal=near, has_primary=False).path.poses


def test_a_plan_goes_round_what_only_the_costmap_has(start, probe):
    planner = Planner(start, probe).furnish(room_map(6, 4), object_array(box("crate", 5, 1)))
    table = [Point32(x=3.0, y=1.8 + 0.05 * k) for k in range(9)]
    answer = choose(planner, goal=(5.0, 2.0, 0.0), has_primary=False, sensed=table)
    assert min(math.dist(xy_yaw(p.pose)[:2], (t.x, t.y)) for p in answer.path.poses for t in table) > 0.22


@pytest.mark.parametrize("camera", [True, False])
def test_where_nav2_has_no_path_a_robot_with_a_camera_goes_to_look_and_one_without_asks(start, probe, camera):
    planner = Planner(start, probe, transform_tolerance=30.0)
    start_beside(start, planner, "detector")
    # The laser sees the crate in the door, but it is too far off for the camera.
    senses = {"detector": "detections" if camera else "none", "view_range": 1.0}
    start_beside(start, planner, "simulator", scene=str(ROOT / "examples/door.yaml"), **senses)
    robots = planner.listen("pamo_simulator/true_pose", PoseStamped)
    goals = planner.listen("pamo_simulator/goal", PoseStamped, LATCHED)
    probe.wait_until(lambda: len(robots) > 100 and goals, "the crate to have been in sight for a while")
    ends = {"start": xy_yaw(robots[-1].pose), "goal": xy_yaw(goals[0].pose)}
    if camera:
        path = probe.wait_until(lambda: choose(planner, **ends).path.poses, "a path to the door")
        assert xy_yaw(path[-1].pose) == pytest.approx(ends["goal"])
    else:
        probe.wait_until(lambda: choose(planner, **ends).use_primary and "click it" in planner.process.log(), "a hint")


def test_every_node_takes_the_robot_from_nav2_as_it_changes(start, probe):
    planner = Planner(start, probe)
    start_beside(start, planner, "follower", use_nav2_plugins=True)
    start_beside(start, planner, "detector")

    def becomes(node, name, value):
        probe.wait_until(lambda: probe.get_parameter(planner.name(node), name) == value, f"{node}'s {name}")

    def send(*corners, **fields):
        settings = Nav2Settings(global_frame="world", robot_base_frame="base", **fields)
        settings.footprint = [Point32(x=x, y=y) for x, y in corners]
        planner.publish("pamo/nav2/planner_settings", settings, LATCHED)

    send((0.3, 0.2), (-0.3, 0.2), (0.0, -0.2), parameter_names=["tolerance"], parameter_values=[0.5])
    for node in ("pamo", "pamo_follower", "pamo_detector"):
        becomes(node, "footprint", "[[0.3, 0.2], [-0.3, 0.2], [0, -0.2]]")
        becomes(node, "global_frame", "world")
    becomes("pamo", "tolerance", 0.5)

    send((0.3, 0.2), (math.nan, 0.2), (0.0, -0.2), footprint_padding=0.4)
    planner.process.wait_for_log("Refused a message on pamo/nav2/planner_settings")
    assert probe.get_parameter(planner.node, "margin") == 0.05
    send((0.4, 0.2), (-0.3, 0.2), (0.0, -0.2), footprint_padding=0.25)
    becomes("pamo", "margin", 0.25)
    limits = Nav2Settings(parameter_names=["vx_max"], parameter_values=[0.2])
    planner.publish("pamo/nav2/controller_settings", limits, LATCHED)
    becomes("pamo_follower", "push_speed", 0.2)


def test_the_nodes_take_the_stop_zone_from_the_monitor_as_it_changes(start, probe):
    planner = Planner(start, probe)
    start_beside(start, planner, "follower", use_nav2_plugins=True)
    monitor = rclpy.create_node("collision_monitor", namespace=planner.namespace, context=probe.context)
    stop = {"Stop.action_type": "stop", "Stop.points": "[[0.4, 0.3], [0.4, -0.3]]", "Stop.enabled": True}
    monitor.declare_parameters("", [("polygons", ["Stop"]), *stop.items(), ("Stop.radius", Parameter.Type.DOUBLE)])
    probe.executor.add_node(monitor)

    def zones():
        return {probe.get_parameter(planner.name(node), "stop_zone") for node in ("pamo", "pamo_follower")}

    probe.wait_until(lambda: zones() == {stop["Stop.points"]}, "the zone")
    monitor.set_parameters([Parameter("Stop.enabled", value=False)])
    probe.wait_until(lambda: zones() == {"[]"}, "the zone to go")


class Controller:
    """pamo::Controller on a robot that shoves the crate along x. It moves one period for each cycle."""

    def __init__(self, start, probe):
        self.start, self.probe = start, probe
        self.planner = Planner(start, probe).furnish()
        self.start_follower()
        self.pose, self.crate = START, DOOR[0]
        self.request = ComputeCommand.Request()
        self.client = probe.node.create_client(ComputeCommand, self.planner.name("pamo/nav2/compute_command"))

    def start_follower(self):
        self.follower = start_beside(self.start, self.planner, "follower", use_nav2_plugins=True, stall_time=30.0)

    def replan(self):
        self.path = choose(self.planner, start=self.pose).path
        assert self.path.poses
        for pose in self.path.poses[1::2]:  # as a smoother might
            pose.pose.position.y += 0.02
        self.set_path(self.path)

    def set_path(self, path):
        self.request.path_id, self.request.path = self.request.path_id + 1, path

    def ask(self):
        """Gives up on a request after a while, as the plugin does: it may have gone to a follower that is dead."""
        answer, deadline = self.client.call_async(self.request), time.monotonic() + 1
        self.probe.wait_until(lambda: answer.done() or time.monotonic() > deadline)
        return answer.result() if answer.done() else None

    def cycle(self):
        command = self.probe.wait_until(self.ask, "the follower to answer")
        self.request.path = Path()
        x, y, yaw = self.pose
        step = command.velocity.linear.x * PERIOD
        self.pose = (x + step * math.cos(yaw), y + step * math.sin(yaw), yaw + command.velocity.angular.z * PERIOD)
        if command.mode == Command.DELEGATE:
            self.pose = xy_yaw(self.path.poses[min(command.first + 3, command.last)].pose)
        self.crate = max(self.crate, self.pose[0] + REACH)
        self.planner.publish("tf_static", transform(*self.pose), LATCHED)
        self.planner.publish("objects", object_array(box("crate", self.crate, DOOR[1])), LATCHED)
        self.probe.spin(PERIOD)
        return command

    def until(self, condition, what):
        """Cycles, with a new path each second as from Nav2's tree."""
        cycles = itertools.count(1)

        def attempt():
            if next(cycles) % 20 == 0 and self.planner.process.running():
                self.replan()
            return condition(command := self.cycle()) and command

        return self.probe.wait_until(attempt, what)

    def push(self):
        before = self.crate
        return self.until(lambda c: c.velocity.linear.x > 0 and self.crate > before + 0.03, "the crate to move")


def stands_still(command):
    return command.mode == Command.DRIVE and (command.velocity.linear.x, command.velocity.angular.z) == (0, 0)


def test_a_push_survives_all_that_nav2_and_a_crash_can_do_to_it(start, probe):
    controller = Controller(start, probe)
    controller.set_path(path_through(START, (2.0, 3.0)))
    assert controller.cycle().mode == Command.RELEASE
    assert probe.node.count_publishers(controller.planner.name("cmd_vel")) == 0

    controller.replan()
    first = controller.until(lambda command: command.mode == Command.DELEGATE, "a stretch for the wrapped controller")
    assert controller.path.poses[first.last].pose.position.x < DOOR[0] - REACH - 0.3 and not first.hidden
    outline = controller.push().hidden[0]
    assert min(corner.x for corner in outline.points) < REACH - 0.25
    assert max(corner.x for corner in outline.points) > REACH + 0.25

    controller.request.speed_limit = 0.06
    controller.until(lambda command: 0 < command.velocity.linear.x <= 0.06, "the speed limit")
    controller.request.speed_limit = 0.0

    probe.spin(1.2)  # a recovery, or controller_server's restart
    controller.replan()
    controller.push()

    controller.follower.stop(signal.SIGKILL)
    controller.start_follower()
    controller.follower.wait_for_log("Serving pamo::Controller")
    lost = controller.cycle()
    assert lost.mode == Command.FAIL and "restarted" in lost.error_msg
    controller.push()

    beats = controller.planner.listen("pamo_detector/heartbeat", Heartbeat)
    detector = start_beside(start, controller.planner, "detector")
    probe.wait_until(lambda: len(beats) > 40, "the follower to have heard the detector")
    detector.stop(signal.SIGKILL)
    time.sleep(0.45)
    assert stands_still(controller.cycle())
    controller.push()  # it does not come back

    controller.planner.process.stop(signal.SIGKILL)
    time.sleep(0.45)
    assert stands_still(controller.cycle())
    assert probe.set_parameter(controller.planner.name("pamo_follower"), "patience", 0.5).successful
    assert "planner is silent" in controller.until(lambda c: c.mode == Command.FAIL, "the goal to fail").error_msg
