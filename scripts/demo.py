"""Runs the installed planner, follower and simulator on an example, and draws the plan. `make demo` calls this."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import yaml
from ament_index_python.packages import get_package_prefix
from harness import LATCHED, Probe, Process, private_domain
from harness.messages import pose_stamped, xy_yaw
from nav_msgs.msg import Odometry

from pamo.msg import GoalState, MovableObjectArray, Plan, Segment

PREFIX = Path(get_package_prefix("pamo"))
SCENE = PREFIX / "share/pamo/examples/door.yaml"
PICTURES = [Path("build/demo.png"), Path("build/demo.gif")]

# Seconds. The trip takes about 20.
LONGEST_TRIP = 180


def describe(plan: Plan) -> None:
    print(f"plan: {plan.length:.2f} m in {plan.duration:.1f} s, pushing for {plan.push_distance:.2f} m")
    for segment in plan.segments:
        if segment.kind == Segment.PUSH:
            for track in segment.objects:
                print('  push "{}" to ({:.2f}, {:.2f})'.format(track.id, *xy_yaw(track.poses[-1])))
        else:
            print("  move to ({:.2f}, {:.2f})".format(*xy_yaw(plan.path.poses[segment.last].pose)))


def drive(probe: Probe, goal: list[float]) -> None:
    """Sends a goal as RViz would, and reports until the robot is there."""
    plans = probe.listen("pamo/plan", Plan, LATCHED)
    states = probe.listen("pamo/goal_state", GoalState, LATCHED)
    objects = probe.listen("pamo/tracked_objects", MovableObjectArray, LATCHED)
    odometry = probe.listen("odom", Odometry)
    probe.wait_until(lambda: odometry and objects and objects[-1].objects, "the planner to see the simulator")
    probe.wait_until(lambda: probe.node.count_publishers("pamo/progress"), "the follower")

    def ended() -> bool:
        return bool(states) and states[-1].state not in (GoalState.PLANNING, GoalState.ACTIVE)

    print("goal: ({:.2f}, {:.2f})".format(*goal))
    probe.publish("goal_pose", pose_stamped(*goal))
    began = time.monotonic()
    probe.wait_until(lambda: ended() or any(plan.segments for plan in plans), "a plan")
    if not ended():
        describe(next(plan for plan in plans if plan.segments))
        print("driving, in real time")
    probe.wait_until(ended, "the robot to arrive", LONGEST_TRIP)
    if states[-1].state != GoalState.ARRIVED:
        raise RuntimeError(f"the robot did not arrive: {states[-1].reason}")
    print(f"arrived after {time.monotonic() - began:.1f} s")


def draw(requests: Path) -> None:
    """Draws the node's first request, which the command line replays exactly."""
    first = min(path for path in requests.glob("*.yaml") if not path.name.endswith(".map.yaml"))
    for picture in PICTURES:
        picture.parent.mkdir(exist_ok=True)
        subprocess.run(
            [PREFIX / "bin/pamo", "plan", first, "--picture", picture], check=True, stdout=subprocess.DEVNULL
        )
        print(f"picture: {picture}")


def run(folder: Path) -> None:
    scene = yaml.safe_load(SCENE.read_text())
    robot = {"robot_radius": scene["robot"]["radius"]}
    parameters = {
        "planner": {**robot, "save_requests": "all", "save_directory": str(folder / "requests")},
        "follower": robot,
        "simulator": {"scene": str(SCENE)},
    }
    print(f"starting the planner, the follower and a simulated robot in examples/{SCENE.name}")
    nodes = []
    try:
        for name, values in parameters.items():
            nodes.append(Process(PREFIX / "lib/pamo" / name, [], values, None, folder / f"{name}.log"))
        with Probe() as probe:
            drive(probe, scene["goal"])
    except (AssertionError, RuntimeError) as error:
        sys.exit("".join(node.log() for node in nodes) + f"the demo failed: {error}")
    finally:
        for node in nodes:
            node.finish()
    draw(folder / "requests")


if __name__ == "__main__":
    with private_domain(), tempfile.TemporaryDirectory() as scratch:
        run(Path(scratch))
