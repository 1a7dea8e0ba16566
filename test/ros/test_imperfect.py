"""The nodes on a robot as it really is: a laser and no camera, a slow localiser, a base of the other kind."""

import math

from geometry_msgs.msg import Point, PointStamped, PoseStamped, TwistStamped
from harness import LATCHED, ROOT
from harness.base import Base, Planner, straight_plan
from harness.messages import header, transform
from tf2_msgs.msg import TFMessage
from visualization_msgs.msg import MarkerArray

from pamo.msg import GoalState, MovableObjectArray, Progress
from pamo.srv import AllowPush

CRATE = (4.375, 2.5)  # in examples/door.yaml
TRIP_PATIENCE = 240.0  # seconds of wall time; a trip takes some twenty

# A busy machine must not look like a fault. How closely the robot must drive stays at its default.
UNHURRIED = {"transform_tolerance": 1.0, "scan_timeout": 10.0, "heartbeat_timeout": 30.0, "patience": 300.0}


def test_a_blocked_robot_asks_and_pushes_what_is_clicked(start, probe):
    states, truth = probe.listen("/pamo/goal_state", GoalState), probe.listen("/pamo_simulator/true_pose", PoseStamped)
    goals, markers = (
        probe.listen("/pamo_simulator/goal", PoseStamped, LATCHED),
        probe.listen("/pamo/markers", MarkerArray),
    )
    known = probe.listen("/pamo/tracked_objects", MovableObjectArray, LATCHED)
    parameters = {**UNHURRIED, "scene": str(ROOT / "examples/door.yaml"), "imperfection": 1.0, "detector": "none"}
    parameters |= {"use_sim_time": True, "real_time_factor": 2.0}
    simulator, *_ = (start(name, parameters=parameters) for name in ("simulator", "planner", "follower", "detector"))

    def crate():
        near = [o for o in known[-1].objects if math.dist((o.pose.position.x, o.pose.position.y), CRATE) < 0.3]
        return near[0] if near else None

    def shown():
        return {marker.ns for marker in markers[-1].markers}

    probe.wait_until(lambda: goals and known and crate(), "the detector to find the crate")
    probe.wait_until(lambda: probe.node.count_publishers("/pamo/progress"), "the follower")
    assert crate().fixed
    probe.publish("/goal_pose", goals[0])
    probe.wait_until(lambda: states and "click" in states[-1].reason, "the robot to ask", TRIP_PATIENCE)
    name = crate().id
    assert f'"{name}"' in states[-1].reason
    probe.wait_until(lambda: markers and {"asked", "found", "robot"} <= shown(), "the crate to be pointed out")

    assert not probe.call("/pamo/allow_push", AllowPush, AllowPush.Request(id="other", allow=True)).success
    probe.publish("/clicked_point", PointStamped(header=header(), point=Point(x=CRATE[0], y=CRATE[1])))
    probe.wait_until(lambda: states[-1].state >= GoalState.ARRIVED, "the goal to end", TRIP_PATIENCE)
    assert states[-1].state == GoalState.ARRIVED, states[-1].reason
    goal = goals[0].pose.position
    probe.wait_until(
        lambda: math.dist((truth[-1].pose.position.x, truth[-1].pose.position.y), (goal.x, goal.y)) < 0.1,
        "the robot to be truly at the goal",
    )
    assert "ran into a wall" not in simulator.log() and "approved" in shown()

    assert probe.call("/pamo/allow_push", AllowPush, AllowPush.Request(id=name, allow=False)).success
    probe.wait_until(lambda: all(o.fixed for o in known[-1].objects), "the approval to be taken back")


class OdometryBase(Base):
    """Reports in the odom frame, which a localiser places once a second."""

    def __init__(self, probe):
        super().__init__(probe)
        self.localising = probe.every(1.0, self._localise)

    def _send(self, parent, child, *pose):
        (link,) = transform(*pose, stamp=self.probe.now()).transforms
        link.header.frame_id, link.child_frame_id = parent, child
        self._tf.publish(TFMessage(transforms=[link]))

    def _locate(self):
        self._send("odom", "base_link", self.x, self.y, self.yaw)

    def _localise(self):
        self._send("map", "odom", 0.0, 0.0, 0.0)


def test_a_localiser_that_speaks_once_a_second_does_not_hold_the_robot_but_a_silent_one_does(start, probe):
    start("follower", parameters={"heartbeat_timeout": 30.0, "stall_time": 30.0})
    base = OdometryBase(probe)
    Planner(base).send(straight_plan(40))
    base.wait_to_move()
    first = len(base.commands)
    probe.wait_until(lambda: base.x > 3, "the robot to drive 3 m")
    # The base moves one period for each command, so this is the time that it would take on an idle machine.
    assert (len(base.commands) - first) * 0.05 < 12
    assert not any("localiser" in report.reason for report in base.progress)

    base.localising.cancel()
    base.wait_for_state(Progress.WAITING, saying="the localiser's transform from map to odom is stale")
    base.assert_stops()


def test_a_base_that_takes_the_other_type_is_named_with_the_parameter(start, probe):
    start("follower", parameters={**UNHURRIED, "stall_time": 0.5})
    base = Base(probe, stamped=True)
    Planner(base).send(straight_plan(1.0, push=(0.0, 1.0)))
    report = base.wait_for_state(Progress.STALLED)
    assert TwistStamped.__name__ in report.reason and "set enable_stamped_cmd_vel to true" in report.reason
    assert not report.object_id
