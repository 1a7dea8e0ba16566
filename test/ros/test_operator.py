"""A program decides what may be pushed, and hears what was."""

import math

from geometry_msgs.msg import PoseStamped
from harness import LATCHED, ROOT
from harness.messages import xy_yaw
from harness.planner import Planner
from nav_msgs.msg import OccupancyGrid

from pamo.msg import MovedObject, PushRequest
from pamo.srv import AllowPush

CRATE = (4.375, 2.5)


def test_an_operator_is_asked_about_what_lies_outside_the_zones_and_hears_of_the_push(start, probe):
    planner = Planner(start, probe, push_unknown_zones=True)
    remaps = ["-r", f"__ns:={planner.namespace}", "-r", "/tf:=tf", "-r", "/tf_static:=tf_static"]
    start("detector", *remaps, parameters={"push_unknown": True})
    start("follower", *remaps)
    start("simulator", *remaps, parameters={"scene": str(ROOT / "examples/door.yaml"), "detector": "none"})
    requests = planner.listen("pamo/push_request", PushRequest, LATCHED)
    moves = planner.listen("pamo/moved", MovedObject)
    goals = planner.listen("pamo_simulator/goal", PoseStamped, LATCHED)
    robots = planner.listen("pamo_simulator/true_pose", PoseStamped)
    planner.publish("push_unknown_mask", OccupancyGrid(), LATCHED)
    planner.process.wait_for_log("Refused a message on push_unknown_mask")
    probe.wait_until(lambda: goals and len(robots) > 50, "the crate to have stood still for long enough")

    planner.publish("goal_pose", goals[0])
    request = probe.wait_until(lambda: requests and requests[-1].object.id and requests[-1], "a question")
    assert math.dist(xy_yaw(request.object.pose)[:2], CRATE) < 0.3 and math.isinf(request.time_saved)
    assert planner.call("allow_push", AllowPush, AllowPush.Request(id=request.object.id, allow=True)).success
    moved = probe.wait_until(lambda: moves, "word of the push")[0]
    assert moved.id == request.object.id and not requests[-1].object.id
    assert math.dist(xy_yaw(moved.before)[:2], CRATE) < 0.3 and moved.after.position.x > moved.before.position.x + 0.5
