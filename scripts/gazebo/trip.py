"""`make gazebo`: the installed nodes drive a robot through the office in a headless Gazebo, and leave a picture."""

import contextlib
import math
import os
import sys
import tempfile
import threading
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import demo
import nav2_setup
import rclpy
from bridge import Bridge, quaternion
from gazebo_setup import GOAL, read_walls
from geometry_msgs.msg import Point, Pose, PoseStamped
from simulator import Gazebo
from std_msgs.msg import Header

from pamo.msg import GoalState

PARAMETERS = nav2_setup.load(str(demo.PREFIX / "share/pamo/config/robots/turtlebot4.yaml"))
RADIUS = nav2_setup.read(PARAMETERS, "pamo")["robot_radius"]
PICTURE = Path("build/gazebo.png")
TRIP_TIME = 120  # simulated seconds


@dataclass
class Outcome:
    arrived: bool
    reason: str
    seconds: float  # simulated
    # In metres, by Gazebo's truth.
    miss: float
    box_moved: float
    wall_clearance: float


class Trip:
    def __init__(self, gazebo: Gazebo) -> None:
        self.gazebo, self.walls, self.user = gazebo, read_walls(), demo.User()
        self.bridge = Bridge(self.user.node, gazebo, self.walls)

    def track(self, model: str) -> list[tuple[float, float]]:
        return [pose[:2] for pose in self.bridge.true_poses[model]]

    def wait_for_box(self) -> list[float]:
        self.user.wait(lambda: self.track("box") or self.gazebo.server.poll() is not None, "Gazebo")
        if not self.track("box"):
            raise RuntimeError("Gazebo did not start")
        place = list(self.track("box")[-1])
        self.user.wait(lambda: self.user.found_near(place), "the laser to find the box")
        return place

    def wait_for_tick(self) -> None:
        """Lets Gazebo set the pace, so that a slow computer does not fail the trip."""
        now = self.bridge.seconds
        self.user.wait(lambda: self.bridge.seconds > now, "Gazebo's clock")

    def drive(self, click: bool) -> Outcome:
        place = self.wait_for_box()
        if click:
            self.user.click("box", place)
        self.user.wait(lambda: self.user.node.count_publishers(f"{demo.NAMESPACE}/cmd_vel"), "the follower")
        goal = Pose(position=Point(x=GOAL[0], y=GOAL[1]), orientation=quaternion(GOAL[2]))
        self.user.send("goal_pose", PoseStamped(header=Header(frame_id="map"), pose=goal))
        began = self.bridge.seconds
        while not self.user.ended():
            if self.bridge.seconds > began + TRIP_TIME:
                raise RuntimeError(f"the goal had not ended after {TRIP_TIME} simulated seconds")
            self.wait_for_tick()
        state, robot, box = self.user.states[-1], self.track("robot"), self.track("box")
        return Outcome(
            arrived=state.state == GoalState.ARRIVED,
            reason=state.reason,
            seconds=self.bridge.seconds - began,
            miss=math.dist(robot[-1], GOAL[:2]),
            box_moved=math.dist(box[0], box[-1]),
            wall_clearance=min(w.distance(*point) for point in robot for w in self.walls) - RADIUS,
        )


@contextlib.contextmanager
def started(folder: Path, box_mass: float = 1.0) -> Iterator[Trip]:
    """Runs Gazebo and the nodes, with their logs in a folder."""
    demo.keep_to_loopback()
    os.environ["ROS_HOME"] = str(folder)
    with contextlib.ExitStack() as stack:
        rclpy.init(args=[], signal_handler_options=rclpy.SignalHandlerOptions.NO)
        stack.callback(rclpy.try_shutdown)
        trip = Trip(stack.enter_context(Gazebo(folder, box_mass)))
        relay = threading.Thread(target=trip.bridge.relay)
        relay.start()
        stack.callback(relay.join)
        stack.callback(trip.gazebo.close)  # which ends the relay
        for executable, name in (("planner", "pamo"), ("follower", "pamo_follower"), ("detector", "pamo_detector")):
            parameters = {**nav2_setup.read(PARAMETERS, name), "use_sim_time": True}
            stack.enter_context(demo.running(executable, parameters, folder))
        yield trip


def logs(folder: Path) -> str:
    return "".join(f"--- {log.name}\n{log.read_text()}" for log in sorted(folder.glob("*.log")))


def show(folder: Path) -> None:
    print("starting Gazebo, the planner, the follower and the detector")
    with started(folder) as trip:
        outcome = trip.drive(click=True)
        PICTURE.parent.mkdir(exist_ok=True)
        PICTURE.write_bytes(trip.gazebo.photograph(trip.track("robot")))
    print("picture:", PICTURE)
    if not outcome.arrived:
        raise RuntimeError(outcome.reason)
    print(f"arrived after {outcome.seconds:.0f} simulated seconds, {100 * outcome.miss:.0f} cm from the goal")
    print(
        f"the box moved {outcome.box_moved:.2f} m, and the nearest wall was {100 * outcome.wall_clearance:.0f} cm away"
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        try:
            show(Path(scratch))
        except RuntimeError as error:
            sys.exit(f"{logs(Path(scratch))}the trip failed: {error}")
