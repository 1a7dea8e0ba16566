"""The simulator, driven from rclpy. In examples/door.yaml a crate at (4.375, 2.5) fills the door."""

import math

import pytest
from geometry_msgs.msg import PoseArray, PoseStamped, PoseWithCovarianceStamped, Twist, TwistStamped
from harness import BEST_EFFORT, LATCHED, ROOT
from nav_msgs.msg import OccupancyGrid, Odometry
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import LaserScan
from tf2_msgs.msg import TFMessage
from vision_msgs.msg import Detection3DArray

from pamo.msg import MovableObjectArray

SCENE = str(ROOT / "examples/door.yaml")
START = (1.2, 3.8)
NODE = "/pamo_simulator"


def seconds(stamp):
    return stamp.sec + stamp.nanosec * 1e-9


def latest(probe, messages):
    return probe.wait_until(lambda: messages, "a message")[-1]


class Robot:
    """A simulator on its own clock, and the means to drive it."""

    def __init__(self, start, probe, **parameters):
        self.probe = probe
        self.stamped = parameters.get("enable_stamped_cmd_vel", False)
        self.process = start(
            "simulator", parameters={"scene": SCENE, "use_sim_time": True, "real_time_factor": 4, **parameters}
        )
        self.odometry = probe.listen("odom", Odometry)
        self.truth = probe.listen(f"{NODE}/true_objects", MovableObjectArray)

    def state(self):
        return latest(self.probe, self.odometry)

    def x(self):
        return START[0] + self.state().pose.pose.position.x

    def crate_x(self):
        return latest(self.probe, self.truth).objects[0].pose.position.x

    def place(self, x, y):
        pose = PoseWithCovarianceStamped()
        pose.header.frame_id = "map"
        pose.pose.pose.position.x, pose.pose.pose.position.y = x, y
        self.probe.publish("initialpose", pose)
        self.probe.wait_until(lambda: self.x() == pytest.approx(x), "the robot to be placed")

    def drive(self, speed):
        twist = Twist()
        twist.linear.x = speed
        command = TwistStamped(twist=twist) if self.stamped else twist
        return self.probe.every(0.02, lambda: self.probe.publisher("cmd_vel", type(command)).publish(command))

    def let_pass(self, duration):
        end = seconds(self.state().header.stamp) + duration
        self.probe.wait_until(lambda: seconds(self.state().header.stamp) >= end, "simulated time to pass")


def test_it_publishes_the_scene_on_wall_time(start, probe):
    start("simulator", parameters={"scene": SCENE})
    grid = latest(probe, probe.listen("map", OccupancyGrid, LATCHED))
    assert grid.header.frame_id == "map" and set(grid.data) >= {0, 100}
    assert len(grid.data) == grid.info.width * grid.info.height
    assert latest(probe, probe.listen(f"{NODE}/goal", PoseStamped, LATCHED)).pose.position.x == 7.8

    links = latest(probe, probe.listen("/tf_static", TFMessage, LATCHED)).transforms
    links += latest(probe, probe.listen("/tf", TFMessage)).transforms
    assert [(t.header.frame_id, t.child_frame_id, t.transform.translation.x) for t in links] == [
        ("map", "odom", START[0]),
        ("base_link", "base_footprint", 0.0),
        ("odom", "base_link", pytest.approx(0.0)),
    ]
    assert seconds(links[-1].header.stamp) == pytest.approx(seconds(probe.now()), abs=60)
    objects = latest(probe, probe.listen("objects", MovableObjectArray)).objects
    assert [(o.id, o.fixed) for o in objects] == [("crate", False), ("bin", False), ("desk", True)]
    assert probe.node.count_publishers("/clock") == 0
    assert "use_sim_time" in probe.set_parameter(NODE, "real_time_factor", 2.0).reason


@pytest.mark.parametrize("stamped", [False, True])
def test_it_pushes_the_crate_and_stops_when_commands_do(start, probe, stamped):
    robot = Robot(start, probe, enable_stamped_cmd_vel=stamped)
    robot.place(3.5, 2.5)
    scans = probe.listen("scan", LaserScan, BEST_EFFORT)
    placed = seconds(robot.state().header.stamp)
    probe.wait_until(lambda: scans and seconds(scans[-1].header.stamp) >= placed, "a scan from the new place")
    scan = scans[-1]
    assert scan.ranges[round(-scan.angle_min / scan.angle_increment)] == pytest.approx(4.375 - 0.3 - 3.5, abs=0.01)

    driving = robot.drive(0.25)
    probe.wait_until(lambda: robot.crate_x() > 4.6, "the crate to move")
    driving.cancel()
    probe.wait_until(lambda: robot.state().twist.twist.linear.x == 0, "the robot to stop")
    assert max(o.twist.twist.linear.x for o in robot.odometry) == pytest.approx(0.25, abs=0.01)
    assert "wall" not in robot.process.log()


def test_a_heavy_crate_looks_movable_and_stops_the_robot(start, probe):
    robot = Robot(start, probe, heavy=["crate"])
    crate = latest(probe, probe.listen("objects", MovableObjectArray)).objects[0]
    assert not crate.fixed and crate.mass == 0
    robot.place(3.5, 2.5)
    robot.drive(0.25)
    probe.wait_until(lambda: robot.x() > 3.83, "the robot to reach the crate")
    robot.let_pass(2)
    assert robot.x() < 3.9 and robot.crate_x() == pytest.approx(4.375, abs=0.02)


def test_a_senseless_command_stops_the_robot(start, probe):
    robot = Robot(start, probe, cmd_vel_timeout=3600)
    driving = robot.drive(0.02)
    probe.wait_until(lambda: robot.state().twist.twist.linear.x > 0, "the robot to move")
    driving.cancel()
    robot.drive(math.nan)
    probe.wait_until(lambda: robot.state().twist.twist.linear.x == 0, "the robot to stop")
    assert "no robot could follow" in robot.process.log() and math.isfinite(robot.x())


def test_time_can_be_paused(start, probe):
    robot = Robot(start, probe, real_time_factor=0)
    ticks = probe.listen("/clock", Clock, BEST_EFFORT)
    probe.wait_until(lambda: len(ticks) >= 5, "the clock to be repeated")
    assert len({seconds(tick.clock) for tick in ticks}) == 1
    assert probe.set_parameter(NODE, "real_time_factor", 10).successful
    robot.let_pass(1)
    probe.wait_until(lambda: seconds(ticks[-1].clock) > 1, "the clock to follow")


def test_the_detector_has_noise_a_view_and_a_choice_of_topics(start, probe):
    robot = Robot(start, probe, detector="detections", noise=0.01, field_of_view=1.0)
    robot.place(2.5, 2.5)
    robot.let_pass(0.3)
    reports = probe.listen("detections", Detection3DArray)
    probe.wait_until(lambda: len(reports) >= 10, "detections")
    assert all([d.id for d in report.detections] == ["crate"] for report in reports)
    crates = [report.detections[0] for report in reports]
    assert (crates[0].results[0].hypothesis.class_id, crates[0].bbox.size.y) == ("box", pytest.approx(0.7))
    assert 0.001 < max(abs(crate.bbox.center.position.x - 4.375) for crate in crates) < 0.06

    assert probe.set_parameter(NODE, "detector", "object_poses").successful
    assert len(latest(probe, probe.listen("object_poses", PoseArray)).poses) == 1


@pytest.mark.parametrize(
    ("parameters", "cause"),
    [
        ({}, "there is no scene"),
        ({"scene": "absent.yaml"}, "absent.yaml"),
        ({"scene": str(ROOT / "examples/front.grid")}, "a grid cannot be driven"),
        ({"scene": SCENE, "heavy": ["create"]}, '"create"'),
        ({"scene": SCENE, "odom_frame": "/map"}, "three different frames"),
    ],
)
def test_a_bad_start_names_its_cause(start, parameters, cause):
    simulator = start("simulator", parameters=parameters)
    assert simulator.wait() == 1
    assert cause in simulator.log()
