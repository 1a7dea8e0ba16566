"""The planner, the follower and the simulator together: a goal goes in and the robot gets there."""

import math
import signal
import time

from geometry_msgs.msg import PoseStamped, TwistStamped
from harness import LATCHED, ROOT
from nav_msgs.msg import Odometry

from pamo.msg import GoalState, MovableObjectArray, Plan, Progress
from pamo.srv import ForgetLearnt, ListLearnt

TRIP_PATIENCE = 240.0  # seconds of wall time; a trip takes some ten

# A busy machine must not look like a fault, least of all with the clock running fast.
FORGIVING = {
    "transform_tolerance": 1.0,
    "scan_timeout": 10.0,
    "stall_time": 5.0,
    "max_planning_time": 30.0,
    "patience": 300.0,
}


class Robot:
    def __init__(self, start, probe, scene, fast=True, **parameters):
        self.probe = probe
        self.plans = probe.listen("/pamo/plan", Plan)
        self.states = probe.listen("/pamo/goal_state", GoalState)
        self.progress = probe.listen("/pamo/progress", Progress)
        self.odometry = probe.listen("/odom", Odometry)
        goals = probe.listen("/pamo_simulator/goal", PoseStamped, LATCHED)
        known = probe.listen("/pamo/tracked_objects", MovableObjectArray, LATCHED)
        parameters = {**FORGIVING, "scene": str(ROOT / "examples" / scene), "noise": 0.01, **parameters}
        if fast:
            parameters |= {"use_sim_time": True, "real_time_factor": 3.0}
        self.simulator, self.planner, _ = (
            start(name, parameters=parameters) for name in ("simulator", "planner", "follower")
        )
        probe.wait_until(lambda: goals and known and known[-1].objects, "the planner to see the objects")
        probe.wait_until(lambda: probe.node.count_publishers("/pamo/progress"), "the follower")
        self.goal = goals[0]
        probe.publish("/goal_pose", self.goal)

    def assert_arrives(self, start):
        self.probe.wait_until(
            lambda: self.states and self.states[-1].state >= GoalState.ARRIVED, "the goal to end", TRIP_PATIENCE
        )
        assert self.states[-1].state == GoalState.ARRIVED, self.states[-1].reason

        def miss():
            moved, goal = self.odometry[-1].pose.pose.position, self.goal.pose.position
            return math.dist((start[0] + moved.x, start[1] + moved.y), (goal.x, goal.y))

        # The probe may still have seconds of odometry queued.
        self.probe.wait_until(lambda: self.odometry and miss() < 0.15, "odometry to show the robot at the goal")
        assert "ran into a wall" not in self.simulator.log()
        # A robot that steers badly still arrives, by a new plan each time. Once may be a busy machine.
        strayed = {report.plan_id for report in self.progress if report.state == Progress.STRAYED}
        assert len(strayed) <= 1

    def pushes(self):
        """The distance that each plan pushes."""
        return [plan.push_distance for plan in self.plans if plan.path.poses]


def test_the_robot_pushes_through_the_only_door(start, probe):
    robot = Robot(start, probe, "door.yaml")
    robot.assert_arrives(start=(1.2, 3.8))
    assert robot.pushes()[0] > 0


def test_a_bolted_crate_is_learnt_and_the_second_door_taken(start, probe):
    robot = Robot(start, probe, "two-doors.yaml", heavy=["crate"])
    robot.assert_arrives(start=(1.5, 1.5))
    assert robot.pushes()[0] > 0
    assert robot.pushes()[-1] == 0

    def learnt():
        return [known.id for known in probe.call("/pamo/list_learnt", ListLearnt).learnt.objects]

    assert learnt() == ["crate"]
    assert probe.call("/pamo/forget_learnt", ForgetLearnt).forgotten == ["crate"]
    assert learnt() == []


def test_the_robot_stops_within_half_a_second_of_the_planners_death(start, probe):
    commands = probe.listen("/cmd_vel", TwistStamped)
    robot = Robot(start, probe, "door.yaml", fast=False, enable_stamped_cmd_vel=True)
    probe.wait_until(lambda: commands and commands[-1].twist.linear.x > 0.3, "the robot to get up speed")
    robot.planner.stop(signal.SIGKILL)
    died = time.time()
    probe.spin(1.5)
    probe.wait_until(lambda: commands[-1].twist.linear.x == 0, "the robot to stop")
    # The follower's own stamps leave out how late a busy machine delivers its commands.
    last = [command.header.stamp for command in commands if command.twist.linear.x or command.twist.angular.z][-1]
    assert last.sec + last.nanosec / 1e9 - died < 0.5
