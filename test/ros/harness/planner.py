"""The planner node, as its clients see it."""

import math
import random
import uuid

from action_msgs.msg import GoalStatus
from diagnostic_msgs.msg import DiagnosticArray
from nav2_msgs.action import ComputePathToPose
from rclpy.qos import DurabilityPolicy, QoSProfile

from pamo.action import ComputePlan
from pamo.msg import GoalState, MovableObjectArray, Plan, Progress, Segment

from .messages import GOAL, START, box, door_map, door_objects, object_array, pose_stamped, room_map, transform, xy_yaw
from .probe import LATCHED, RELIABLE

HISTORY = QoSProfile(depth=100, durability=DurabilityPolicy.TRANSIENT_LOCAL)
CODES = ComputePlan.Result
SUCCEEDED, CANCELED, ABORTED = GoalStatus.STATUS_SUCCEEDED, GoalStatus.STATUS_CANCELED, GoalStatus.STATUS_ABORTED


class Planner:
    """Starts a planner in a namespace of its own, tf included, so that no test hears another's."""

    def __init__(self, start, probe, *ros_args, **parameters):
        self.probe = probe
        self.namespace = f"/t{uuid.uuid4().hex[:8]}"
        self.node = self.name("pamo")
        remaps = [f"__ns:={self.namespace}", *(f"/{t}:={t}" for t in ("tf", "tf_static", "diagnostics", "clock"))]
        arguments = [word for remap in remaps for word in ("-r", remap)]
        # A loaded machine must not turn a plan into a time-out, and explaining a failure takes long.
        parameters = {"max_planning_time": 50.0, "explain": False, **parameters}
        self.process = start("planner", *arguments, *ros_args, parameters=parameters)
        self.plans = self.listen("pamo/plan", Plan, HISTORY)
        self.states = self.listen("pamo/goal_state", GoalState, HISTORY)
        self._tracked = self.listen("pamo/tracked_objects", MovableObjectArray, HISTORY)
        self._diagnostics = self.listen("diagnostics", DiagnosticArray)

    def name(self, relative):
        return f"{self.namespace}/{relative}"

    def listen(self, topic, message_type, qos=RELIABLE):
        return self.probe.listen(self.name(topic), message_type, qos)

    def publish(self, topic, message, qos=RELIABLE):
        self.probe.publish(self.name(topic), message, qos)

    def call(self, service, service_type, request=None):
        return self.probe.call(self.name(f"pamo/{service}"), service_type, request)

    def set(self, **parameters):
        for name, value in parameters.items():
            answer = self.probe.set_parameter(self.node, name, value)
            assert answer.successful, answer.reason

    def furnish(self, grid=None, objects=None, robot=START):
        """Sends a world, by default the door with its crate, and waits until the node has it."""
        self.publish("map", grid or door_map(), LATCHED)
        self.place_robot(*robot)
        self.set_objects(objects or door_objects())
        self.until(lambda: self.starts_at(robot), "the map and the robot")
        return self

    def starts_at(self, robot):
        plans = self.ask(robot, max_push_distance=0.0).plans
        return plans and plans[0].length < 1e-6

    def place_robot(self, x, y, yaw=0.0):
        self.publish("tf_static", transform(x, y, yaw), LATCHED)

    def set_objects(self, objects, qos=LATCHED):
        """Sends a list, and waits until the node has it, since a request could overtake it."""

        def summary(listed):
            return {o.id: (o.pose.position.x, o.pose.position.y, o.fixed) for o in listed.objects}

        self.publish("objects", objects, qos)
        self.until(lambda: self._tracked and summary(self._tracked[-1]) == summary(objects), "the objects")

    def tracked(self):
        return {o.id: o for o in self._tracked[-1].objects} if self._tracked else {}

    def status(self, part):
        """Returns the newest diagnostic of one part of the node."""
        self.until(lambda: self._diagnostics, "diagnostics")
        return next(s for s in self._diagnostics[-1].status if s.name == f"pamo: {part}")

    def until(self, condition, what="a condition"):
        return self.probe.wait_until(condition, what)

    def send(self, goal=GOAL, start=None, **fields):
        """Sends a goal to compute_plan, and returns its handle."""
        request = ComputePlan.Goal(goal=stamped(goal), **start_fields(start), **fields)
        return self.probe.send_goal(self.name("pamo/compute_plan"), ComputePlan, request)

    def send_nav2(self, goal=GOAL, start=None, planner_id="GridBased"):
        request = ComputePathToPose.Goal(goal=stamped(goal), planner_id=planner_id, **start_fields(start))
        return self.probe.send_goal(self.name("pamo/compute_path_to_pose"), ComputePathToPose, request)

    def finish(self, handle):
        """Returns a goal's result, having checked that its status and its code agree."""
        end = self.probe.result(handle)
        if not hasattr(end.result, "error_code"):  # Humble's Nav2
            assert end.status == (SUCCEEDED if end.result.path.poses else ABORTED), end
            return end.result
        assert end.status == (ABORTED if end.result.error_code else SUCCEEDED), end
        assert bool(end.result.error_code) == bool(end.result.error_msg)
        return end.result

    def ask(self, *arguments, **fields):
        return self.finish(self.send(*arguments, **fields))

    def ask_nav2(self, *arguments, **fields):
        return self.finish(self.send_nav2(*arguments, **fields))

    def plan(self, *arguments, **fields):
        result = self.ask(*arguments, **fields)
        assert result.plans, result.error_msg
        return result.plans[0]

    def click(self, goal=GOAL):
        """Sends a goal as RViz does, and returns the plan that answers it."""
        self.until(lambda: self.probe.node.count_publishers(self.name("pamo/plan")), "the plan's publisher")
        before = len(self.driven())
        self.publish("goal_pose", stamped(goal))
        return self.until(lambda: self.driven()[before:], "a plan")[0]

    def driven(self):
        """Returns what has come on ~/plan, apart from previews."""
        return [plan for plan in self.plans if not plan.preview]

    def until_state(self, state):
        return self.until(lambda: self.states and self.states[-1].state == state and self.states[-1], "a goal state")

    def report(self, plan, state, index=0, **fields):
        """Plays a follower that has got to one pose of a plan."""
        rest = points(plan.path)[index:]
        distance = float(sum(map(math.dist, rest, rest[1:])))
        progress = Progress(plan_id=plan.id, state=state, poses_left=len(rest) - 1, distance_left=distance, **fields)
        self.publish("pamo/progress", progress)


def stamped(pose):
    return pose_stamped(*pose) if isinstance(pose, tuple) else pose


def start_fields(start):
    return {"start": stamped(start), "use_start": True} if start else {}


def points(path):
    return [xy_yaw(p.pose)[:2] for p in path.poses]


def pushes(plan):
    return [segment for segment in plan.segments if segment.kind == Segment.PUSH]


def pushed(plan):
    return {track.id for segment in pushes(plan) for track in segment.objects}


def is_at(pose, expected, within=1e-6):
    x, y, yaw = xy_yaw(pose)
    return math.dist((x, y), expected[:2]) <= within and abs(math.remainder(yaw - expected[2], math.tau)) <= within


def crossing(path, x=3.0):
    """Returns the y at which a path passes a wall that stands at x."""
    return min(points(path), key=lambda p: abs(p[0] - x))[1]


def two_door_map():
    """door_map, made taller, with a second door at y = 8 that is far enough to make pushing the crate worth it."""
    return room_map(6, 9, [(2.95, 0, 3.05, 1.55), (2.95, 2.45, 3.05, 7.5), (2.95, 8.5, 3.05, 9)])


def endless_problem():
    """Returns a map, objects and a goal whose Pareto front no search finishes: a hall that is packed with boxes."""
    jitter = random.Random(1).uniform
    places = [(2.5 + 0.8 * i, 0.5 + 0.8 * j) for i in range(20) for j in range(12)]
    boxes = [box(f"b{n}", x + jitter(-0.1, 0.1), y + jitter(-0.1, 0.1)) for n, (x, y) in enumerate(places)]
    return room_map(20, 9.8), object_array(*boxes), (19.0, 8.0, 0.0)
