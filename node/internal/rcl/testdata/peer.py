"""Plays rclpy's side of TestAgainstRclpy: talks to the node `echo`, and then stops it."""

import array
import os
import signal
import time

import rclpy
from action_msgs.msg import GoalStatus
from geometry_msgs.msg import PoseStamped
from nav2_msgs.action import ComputePathThroughPoses
from nav_msgs.msg import OccupancyGrid
from rcl_interfaces import srv
from rcl_interfaces.msg import ParameterEvent
from rclpy.action import ActionClient, ActionServer, CancelResponse, get_action_server_names_and_types_by_node
from rclpy.parameter import Parameter, parameter_value_to_python
from rclpy.qos import DurabilityPolicy, QoSProfile
from std_msgs.msg import Header, String

from pamo.action import MoveObjects

LATCHED = QoSProfile(depth=10, durability=DurabilityPolicy.TRANSIENT_LOCAL)


def until(condition):
    deadline = time.monotonic() + 40
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        rclpy.get_global_executor().spin_once(timeout_sec=0.01)


def wait(future):
    until(future.done)
    return future.result()


def listen(node, kind, topic, qos):
    heard = []
    subscription = node.create_subscription(kind, topic, heard.append, qos)
    # Humble cannot tell whether a subscription has been matched.
    until(getattr(subscription, "get_publisher_count", lambda: node.count_publishers(subscription.topic_name)))
    return heard


def check_topics(node):
    grid = OccupancyGrid()
    grid.header.frame_id = "étage"
    grid.info.width, grid.info.height, grid.info.resolution = 2000, 1000, 0.25
    grid.data = array.array("b", [-1, 0, 100, 7] * 500_000)
    node.create_publisher(OccupancyGrid, "map", LATCHED).publish(grid)
    heard = listen(node, OccupancyGrid, "echo/map", LATCHED)
    until(lambda: heard)
    grid.info.origin.position.y = 2000.0
    assert heard[0] == grid
    return heard


def check_parameters(node):
    def call(kind, name, **request):
        client = node.create_client(kind, "echo/" + name)
        until(client.service_is_ready)
        return wait(client.call_async(kind.Request(**request)))

    def get(*names):
        return [parameter_value_to_python(v) for v in call(srv.GetParameters, "get_parameters", names=names).values]

    def changes(*pairs):
        return [Parameter(name, value=value).to_parameter_msg() for name, value in pairs]

    def set_all(*pairs):
        return call(srv.SetParametersAtomically, "set_parameters_atomically", parameters=changes(*pairs)).result

    def listed(**request):
        return call(srv.ListParameters, "list_parameters", **request).result

    events = listen(node, ParameterEvent, "/parameter_events", 100)
    assert get("mode", "wait", "speed.high", "classes", "seed", "absent") == ["b", 2.0, 3.0, [], 7, None]
    assert listed(depth=1).names == ["classes", "mode", "seed", "use_sim_time", "wait"]
    assert (listed(prefixes=["speed"]).names, listed().prefixes) == (["speed.high", "speed.low"], ["speed"])
    assert list(call(srv.GetParameterTypes, "get_parameter_types", names=["seed", "wait"]).types) == [2, 3]
    low, seed = call(srv.DescribeParameters, "describe_parameters", names=["speed.low", "seed"]).descriptors
    assert (low.description, low.floating_point_range[0].to_value, seed.read_only) == ("The least speed.", 5.0, True)

    assert "exceeds" in set_all(("mode", "a"), ("speed.low", 4.0)).reason
    assert not set_all(("use_sim_time", True), ("seed", 1)).successful
    assert get("mode", "speed.low", "use_sim_time") == ["b", 0.0, False]
    assert set_all(("speed.low", 4), ("speed.high", 4.5)).successful
    each = call(srv.SetParameters, "set_parameters", parameters=changes(("mode", "c"), ("classes", ["bin"]), ("x", 1)))
    assert [r.successful for r in each.results] == [False, True, False]
    assert get("speed.low", "classes") == [4.0, ["bin"]]
    until(lambda: any([p.name for p in e.changed_parameters] == ["classes"] for e in events))


def check_action_server(node, client):
    def send(order, **options):
        return wait(client.send_goal_async(MoveObjects.Goal(header=Header(frame_id=order)), **options))

    assert not send("reject").accepted
    fine = wait(send("fine").get_result_async())
    assert (fine.status, fine.result.error_msg) == (GoalStatus.STATUS_SUCCEEDED, "fine")
    aborted = wait(send("abort").get_result_async())
    assert (aborted.status, aborted.result.error_code) == (GoalStatus.STATUS_ABORTED, 105)

    feedback = []
    held = send("hold", feedback_callback=feedback.append)
    until(lambda: feedback)
    assert feedback[0].feedback.reason == "holding"
    assert len(wait(held.cancel_goal_async()).goals_canceling) == 1
    assert wait(held.get_result_async()).status == GoalStatus.STATUS_CANCELED
    servers = dict(get_action_server_names_and_types_by_node(node, "echo", node.get_namespace()))
    assert servers[node.get_namespace() + "/echo/move"] == ["pamo/action/MoveObjects"]


def check_action_client(node):
    def poses_of(goal):
        return getattr(goal.goals, "goals", goal.goals)  # Kilted wraps the list

    def execute(handle):
        result = ComputePathThroughPoses.Result()
        result.path.poses = poses_of(handle.request)
        if handle.is_cancel_requested:
            handle.canceled()
        else:
            handle.succeed()
        return result

    accepted = []
    ActionServer(
        node,
        ComputePathThroughPoses,
        "downstream",
        execute,
        cancel_callback=lambda _: CancelResponse.ACCEPT,
        handle_accepted_callback=accepted.append,
    )
    client = ActionClient(node, ComputePathThroughPoses, "echo/relay")
    until(client.server_is_ready)
    goal = ComputePathThroughPoses.Goal()
    endless = wait(client.send_goal_async(goal))
    endless.cancel_goal_async()
    until(lambda: accepted and accepted[0].is_cancel_requested)
    accepted.pop().execute()
    assert wait(endless.get_result_async()).status == GoalStatus.STATUS_CANCELED

    for x in (1.0, 2.0):
        pose = PoseStamped()
        pose.pose.position.x = x
        poses_of(goal).append(pose)
    relayed = wait(client.send_goal_async(goal))
    until(lambda: accepted)
    accepted.pop().execute()
    assert wait(relayed.get_result_async()).result.path.poses == poses_of(goal)


def check_shutdown(node, client):
    farewell = listen(node, String, "echo/farewell", 1)
    held = wait(client.send_goal_async(MoveObjects.Goal(header=Header(frame_id="hold")))).get_result_async()
    for _ in range(2):  # as from a terminal and a launcher at once
        os.kill(int(os.environ["NODE_PID"]), signal.SIGINT)
    assert (wait(held).status, held.result().result.error_msg) == (6, "the node is shutting down")
    until(lambda: farewell)


def main():
    rclpy.init()
    node = rclpy.create_node("peer")
    rclpy.get_global_executor().add_node(node)
    maps = check_topics(node)
    check_parameters(node)
    client = ActionClient(node, MoveObjects, "echo/move")
    until(client.server_is_ready)
    check_action_server(node, client)
    check_action_client(node)
    check_shutdown(node, client)
    assert len(maps) == 1
    rclpy.shutdown()


main()
