"""The doctor, on a robot that is played from here."""

from geometry_msgs.msg import Twist, TwistStamped
from harness import LATCHED
from harness.messages import START, door_map, door_objects, transform
from nav_msgs.msg import Odometry
from sensor_msgs.msg import LaserScan
from std_msgs.msg import Header


def examine(start, probe):
    doctor = start("doctor", "-r", "__ns:=/r1")
    probe.wait_until(lambda: not doctor.running(), "the doctor to end")
    return doctor.wait(), doctor.log()


def test_it_names_what_is_missing_and_then_finds_nothing(start, probe):
    for name in ("planner", "follower"):
        start(name, "-r", "__ns:=/r1")
    probe.publish("/r1/map", door_map(), LATCHED)
    base = probe.node.create_subscription(TwistStamped, "/r1/cmd_vel", lambda _: None, 1)
    status, report = examine(start, probe)
    assert status == 1
    for problem in ("tf has no pose", "No scan", "No odometry", "TwistStamped for /probe", "no object"):
        assert problem in report
    assert "does not answer" not in report and "no map" not in report

    probe.node.destroy_subscription(base)
    probe.listen("/r1/cmd_vel", Twist)
    probe.publish("/r1/objects", door_objects(), LATCHED)
    probe.publish("/r1/tf_static", transform(*START), LATCHED, subscribers=0)
    scans, odometry = probe.publisher("/r1/scan", LaserScan), probe.publisher("/r1/odom", Odometry)
    probe.every(0.1, lambda: scans.publish(LaserScan(header=Header(frame_id="base_link"), range_max=1.0)))
    probe.every(0.1, lambda: odometry.publish(Odometry()))
    assert examine(start, probe) == (0, "Nothing was found that would stop a push.\n")
