"""The sensors besides one healthy laser, as both nodes read them."""

import math
import struct

import pytest
from harness import LATCHED
from harness.base import FORGIVING, Base, Planner, Scanner, straight_plan
from harness.messages import header, transform
from harness.planner import Planner as RealPlanner
from sensor_msgs.msg import LaserScan, PointCloud2, PointField
from std_msgs.msg import Bool, String
from tf2_msgs.msg import TFMessage

from pamo.msg import Nav2Sources, ObservationSource, Progress


@pytest.fixture
def rig(start, probe):
    """rig(parameter=value) starts a follower, and returns its base and planner once they hear each other."""

    def wire(**parameters):
        start("follower", parameters={**FORGIVING, "speed": 0.25, **parameters})
        base = Base(probe)
        base.wait_for_state(Progress.IDLE)
        return base, Planner(base)

    return wire


def wait_for_reason(base, words):
    base.probe.wait_until(lambda: words in base.progress[-1].reason, f"a report with {words!r}")
    base.assert_stops()


def cloud(points, stamp):
    fields = [PointField(name=name, offset=4 * i, datatype=PointField.FLOAT32, count=1) for i, name in enumerate("xyz")]
    message = PointCloud2(header=header("base_link", stamp), height=1, width=len(points), fields=fields, point_step=12)
    message.data = b"".join(struct.pack("<3f", *point) for point in points)
    message.row_step = len(message.data)
    return message


@pytest.mark.parametrize("topic", ["/scan", "/rear"])
def test_waits_for_one_of_two_lasers(rig, probe, topic):
    base, planner = rig(other_laser_topics="rear")
    probe.publish("/tf_static", transform(0, 0, parent="base_link", child="second"), LATCHED)
    Scanner(base)
    second = Scanner(base, topic=topic, frame="second")
    planner.send(straight_plan(40))
    probe.wait_until(lambda: base.x > 0.3, "the robot to drive")
    assert probe.set_parameter("/pamo_follower", "scan_timeout", 1.0).successful
    second.timer.cancel()
    wait_for_reason(base, f"none arrives on the topic {topic[1:]} (second)")
    second.timer.reset()
    base.wait_to_move()


@pytest.mark.parametrize("witness", ["driver", "planner"])
def test_waits_for_a_laser_that_it_has_never_heard(rig, probe, witness):
    base, planner = rig()
    planner.send(straight_plan(40))
    base.wait_to_move()
    if witness == "driver":
        probe.publisher("/scan", LaserScan)
    else:
        probe.publish("/pamo/sensors", String(data="scan (base_link)\nelsewhere (base_link)"), LATCHED)
    wait_for_reason(base, "none arrives on the topic scan")
    Scanner(base)
    base.wait_to_move()


@pytest.mark.parametrize("under_nav2", [False, True])
def test_stops_for_a_low_thing_in_a_cloud_and_not_for_the_floor(rig, probe, under_nav2):
    base, planner = rig(point_cloud_topics="" if under_nav2 else "points")
    if under_nav2:
        source = ObservationSource(topic="/points", data_type="PointCloud2", max_height=1.0, max_range=2.5)
        probe.publish("/pamo/nav2/sources", Nav2Sources(sources=[source]), LATCHED)
    clouds = probe.publisher("/points", PointCloud2)
    probe.wait_until(clouds.get_subscription_count, "a subscriber to the cloud")

    def look():
        floor_and_lintel = [(0.5, 0.0, 0.0), (0.6, 0.0, 2.1)]
        clouds.publish(cloud([*floor_and_lintel, (1.2 - base.x, 0.0, 0.08)], probe.now()))

    probe.every(0.05, look)
    Scanner(base)
    planner.send(straight_plan(40))
    assert base.wait_for_state(Progress.BLOCKED, saying="in the way").obstacle.x == pytest.approx(1.2, abs=0.15)
    base.assert_stops()
    assert 0.3 < base.x < 1.2 - 0.22


def test_backs_off_when_the_bumper_is_pressed(rig, probe):
    base, planner = rig(bumper_topic="bumper")
    planner.send(straight_plan(40))
    probe.wait_until(lambda: base.x > 0.3, "the robot to drive")
    bumper = probe.publisher("/bumper", Bool)
    probe.every(0.05, lambda: bumper.publish(Bool(data=True)))  # a first message is lost if only one side has matched
    report = base.wait_for_state(Progress.STALLED, saying="run into")
    assert report.obstacle.x - base.x == pytest.approx(0.22 + 0.15, abs=0.06)


def test_names_the_clock_when_use_sim_time_is_forgotten(start, probe):
    start("follower", parameters=FORGIVING)
    base = Base(probe)
    base.locating.cancel()
    links = probe.publisher("/tf", TFMessage)

    def locate_on_a_simulated_clock():
        stamp = probe.now()
        stamp.sec %= 100_000
        links.publish(transform(0, 0, stamp=stamp))

    probe.every(0.03, locate_on_a_simulated_clock)
    Planner(base).send(straight_plan(40))
    base.wait_for_state(Progress.WAITING, saying="use_sim_time")


def test_the_planner_tells_which_lasers_it_has_heard(start, probe):
    planner = RealPlanner(start, probe, other_laser_topics="rear").furnish()
    names = planner.listen("pamo/sensors", String, LATCHED)
    scans = probe.publisher(planner.name("rear"), LaserScan)
    scan = LaserScan(header=header("base_link"), angle_increment=0.1, range_max=10.0, ranges=[math.inf] * 10)
    probe.every(0.1, lambda: scans.publish(scan))
    assert probe.wait_until(lambda: names, "the planner's lasers")[-1].data == "rear (base_link)"
