"""The installed launch files, started by `ros2 launch` where there is one. Run `make build` first."""

import shutil
import signal
import subprocess

import pytest
from geometry_msgs.msg import Twist
from harness import LATCHED, PATIENCE, ROOT
from harness.messages import GOAL, START, door_map, door_objects, pose_stamped, transform
from nav_msgs.msg import Odometry

from pamo.msg import GoalState, MovableObjectArray, Plan

pytestmark = pytest.mark.skipif(not shutil.which("ros2"), reason="this ROS has no ros2 command")


@pytest.fixture
def launch(tmp_path):
    started = []
    yield lambda *arguments: started.append(subprocess.Popen(["ros2", "launch", "pamo", *arguments], cwd=tmp_path))
    for process in started:
        process.send_signal(signal.SIGINT)
        assert process.wait(PATIENCE) == 0


def wait_for_objects(probe, namespace=""):
    lists = probe.listen(f"{namespace}/pamo/tracked_objects", MovableObjectArray, LATCHED)
    probe.wait_until(lambda: lists and lists[-1].objects, "the planner to know of objects")


def test_the_demo_drives_the_scenes_own_robot(launch, probe):
    launch("demo.launch.py", f"scene:={ROOT}/examples/clutter.yaml", "rviz:=false")
    states, odometry = probe.listen("pamo/goal_state", GoalState, LATCHED), probe.listen("odom", Odometry)
    wait_for_objects(probe)
    probe.wait_until(lambda: odometry, "the simulator")
    assert "[0.28, 0.21]" in probe.get_parameter("pamo", "footprint")
    probe.publish("goal_pose", pose_stamped(1.2, 3.0, 1.57))
    probe.wait_until(lambda: states and states[-1].state == GoalState.ARRIVED, "the robot to arrive")


def test_the_planner_and_follower_take_a_namespace_and_other_topics(launch, probe):
    launch("planner.launch.py", "follower:=true", "namespace:=r1", "map_topic:=floor", "cmd_vel_topic:=wheels")
    plans, commands = probe.listen("/r1/pamo/plan", Plan, LATCHED), probe.listen("/r1/wheels", Twist)
    probe.publish("/r1/floor", door_map(), LATCHED)
    probe.publish("/r1/objects", door_objects(), LATCHED)
    probe.publish("/r1/tf_static", transform(*START), LATCHED, subscribers=2)
    wait_for_objects(probe, "/r1")
    probe.publish("/r1/goal_pose", pose_stamped(*GOAL))
    probe.wait_until(lambda: any(plan.push_distance > 0 for plan in plans), "a plan that pushes")
    probe.wait_until(lambda: any(command.linear.x or command.angular.z for command in commands), "a velocity")
