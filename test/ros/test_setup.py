"""The environment that scripts/ros provides."""

import os

from harness import LATCHED, Probe
from harness.messages import door_map
from nav2_msgs.action import ComputePathThroughPoses
from nav_msgs.msg import OccupancyGrid

from pamo.action import ComputePlan


def test_a_latched_map_reaches_a_node_that_starts_later(probe):
    probe.publish("map", door_map(), LATCHED, subscribers=0)
    with Probe() as other:
        maps = other.listen("map", OccupancyGrid, LATCHED)
        assert other.wait_until(lambda: maps)[0].data == door_map().data


def test_a_goal_leaves_the_push_budget_to_the_parameter_by_default():
    assert ComputePlan.Goal().max_push_distance < 0


def test_nav2_messages_have_the_fields_of_their_distribution():
    goals = ComputePathThroughPoses.Goal().goals
    assert isinstance(goals, list) == (os.environ["ROS_DISTRO"] in ("humble", "jazzy"))
