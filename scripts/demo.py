"""`make demo`: the installed nodes drive an imperfect simulated robot that has only a laser, and replay its trip."""

import contextlib
import math
import os
import random
import shutil
import signal
import subprocess
import sys
import tempfile
import time
import uuid
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import rclpy
import yaml
from ament_index_python.packages import get_package_prefix
from geometry_msgs.msg import Point, PointStamped, Pose, PoseStamped, Quaternion
from rclpy.qos import DurabilityPolicy, QoSProfile
from std_msgs.msg import Header
from std_srvs.srv import Trigger

from pamo.msg import GoalState, MovableObjectArray, Plan, Segment

PREFIX = Path(get_package_prefix("pamo"))
SCENE = PREFIX / "share/pamo/examples/office.yaml"
RECORD = Path("build/demo.trip")
PICTURES = [Path("build/demo.png"), Path("build/demo.gif")]

# A namespace and a domain of its own keep the demo away from any real robot on this machine.
NAMESPACE = f"/demo_{uuid.uuid4().hex[:8]}"
DOMAINS = range(40, 60)

LATCHED = QoSProfile(depth=10, durability=DurabilityPolicy.TRANSIENT_LOCAL)
PATIENCE = 180  # seconds; the trip takes about 50
CLICK_REACH = 0.5  # metres from a thing's middle within which a found object is taken for it


class User:
    """Does what a user would in RViz: sends a goal, and clicks what is in the way."""

    def __init__(self) -> None:
        self.node = rclpy.create_node("user", namespace=NAMESPACE)
        self.objects = self.listen("pamo/tracked_objects", MovableObjectArray, LATCHED)
        self.plans = self.listen("pamo/plan", Plan, LATCHED)
        self.states = self.listen("pamo/goal_state", GoalState, LATCHED)
        self.true_poses = self.listen("pamo_simulator/true_pose", PoseStamped, QoSProfile(depth=100))

    def listen(self, topic: str, kind: type, qos: QoSProfile) -> list[Any]:
        messages: list[Any] = []
        self.node.create_subscription(kind, topic, messages.append, qos)
        return messages

    def wait(self, condition: Callable[[], Any], what: str) -> Any:
        deadline = time.monotonic() + PATIENCE
        while not (value := condition()):
            if time.monotonic() > deadline:
                raise RuntimeError(f"waited {PATIENCE} s for {what}")
            rclpy.spin_once(self.node, timeout_sec=0.05)
        return value

    def send(self, topic: str, message: Any) -> None:
        publisher = self.node.create_publisher(type(message), topic, 1)
        self.wait(publisher.get_subscription_count, f"a subscriber to {topic}")
        publisher.publish(message)

    def found_near(self, place: list[float]) -> list[Any]:
        known = self.objects[-1].objects if self.objects else []
        return [found for found in known if math.dist(xy(found.pose), place[:2]) < CLICK_REACH]

    def click(self, name: str, place: list[float]) -> None:
        found = self.wait(lambda: self.found_near(place), f"the laser to find the {name}")[0]
        print(f'the laser has found the {name} as "{found.id}"; clicking it')
        self.send("clicked_point", PointStamped(header=Header(frame_id="map"), point=found.pose.position))
        self.wait(lambda: any(not found.fixed for found in self.found_near(place)), "the click to be taken")

    def ended(self) -> bool:
        return bool(self.states) and self.states[-1].state not in (GoalState.PLANNING, GoalState.ACTIVE)

    def drive_to(self, x: float, y: float, yaw: float, later: list[dict[str, Any]]) -> None:
        """Sends the goal, and clicks the things that come into view later."""
        self.wait(lambda: self.node.count_publishers(f"{NAMESPACE}/pamo/progress"), "the follower")
        print(f"goal: ({x:.2f}, {y:.2f})")
        goal = Pose(position=Point(x=x, y=y), orientation=Quaternion(z=math.sin(yaw / 2), w=math.cos(yaw / 2)))
        self.send("goal_pose", PoseStamped(header=Header(frame_id="map"), pose=goal))
        began = time.monotonic()
        self.wait(lambda: self.ended() or any(plan.segments for plan in self.plans), "a plan")
        if not self.ended():
            describe(next(plan for plan in self.plans if plan.segments))
            print("driving, in real time")
        for thing in later:
            self.click(thing["id"], thing["pose"])
        self.wait(self.ended, "the robot to arrive")
        if self.states[-1].state != GoalState.ARRIVED:
            raise RuntimeError(f"the robot did not arrive: {self.states[-1].reason}")
        miss = math.dist(xy(self.true_poses[-1].pose), (x, y))
        print(f"arrived after {time.monotonic() - began:.1f} s, {100 * miss:.0f} cm from the goal")

    def save_trip(self) -> None:
        client = self.node.create_client(Trigger, "pamo/save_trip")
        self.wait(client.service_is_ready, "the service save_trip")
        saved = self.wait(client.call_async(Trigger.Request()).result, "the trip to be saved")
        if not saved.success:
            raise RuntimeError(f"the trip was not saved: {saved.message}")
        RECORD.parent.mkdir(exist_ok=True)
        shutil.copyfile(saved.message, RECORD)


def xy(pose: Pose) -> tuple[float, float]:
    return pose.position.x, pose.position.y


def describe(plan: Plan) -> None:
    print(f"plan: {plan.length:.2f} m in {plan.duration:.1f} s, pushing for {plan.push_distance:.2f} m")
    for segment in plan.segments:
        if segment.kind == Segment.PUSH:
            for track in segment.objects:
                print('  push "{}" to ({:.2f}, {:.2f})'.format(track.id, *xy(track.poses[-1])))
        else:
            print("  move to ({:.2f}, {:.2f})".format(*xy(plan.path.poses[segment.last].pose)))


@contextlib.contextmanager
def running(name: str, parameters: dict[str, Any], folder: Path) -> Iterator[None]:
    file = folder / f"{name}.yaml"
    file.write_text(yaml.safe_dump({"/**": {"ros__parameters": parameters}}))
    command = [str(PREFIX / "lib/pamo" / name), "--ros-args", "--params-file", str(file), "-r", f"__ns:={NAMESPACE}"]
    command += ["-r", "/tf:=tf", "-r", "/tf_static:=tf_static"]
    with (folder / f"{name}.log").open("w") as log, subprocess.Popen(command, stdout=log, stderr=log) as process:
        try:
            yield
        finally:
            process.send_signal(signal.SIGINT)


def replay() -> None:
    """Has the command line decide the trip again from its record, and draw it."""
    for picture in PICTURES:
        command = [str(word) for word in (PREFIX / "bin/pamo", "replay", RECORD, "--picture", picture)]
        replayed = subprocess.run(command, check=False, stdout=subprocess.PIPE, text=True)
        if replayed.returncode != 0:
            sys.exit(f"{replayed.stdout}the demo failed: its record does not replay")
    print(f"pamo replay {RECORD}: {replayed.stdout.splitlines()[-1]}")
    print("pictures:", *PICTURES)


def run(folder: Path) -> None:
    scene = yaml.safe_load(SCENE.read_text())
    x, y = (side / 2 for side in scene["robot"]["size"])
    robot = {"footprint": str([[x, y], [-x, y], [-x, -y], [x, -y]])}
    first, *later = (thing for thing in scene["objects"] if not thing.get("fixed"))
    nodes: dict[str, dict[str, Any]] = {
        "planner": robot | {"save_directory": str(folder)},
        "follower": robot,
        "detector": robot,
        "simulator": {"scene": str(SCENE), "imperfection": 1.0, "detector": "none"},
    }
    print(f"starting the planner, the follower, the detector and a simulated robot in examples/{SCENE.name}")
    with contextlib.ExitStack() as stack:
        for name, parameters in nodes.items():
            stack.enter_context(running(name, parameters, folder))
        rclpy.init(args=[])
        stack.callback(rclpy.try_shutdown)
        user = User()
        try:
            user.click(first["id"], first["pose"])
            goal_x, goal_y, goal_yaw = map(float, scene["goal"])
            user.drive_to(goal_x, goal_y, goal_yaw, later)
            user.save_trip()
        except RuntimeError as error:
            sys.exit("".join(log.read_text() for log in folder.glob("*.log")) + f"the demo failed: {error}")
    replay()


def keep_to_loopback() -> None:
    """Keeps the nodes from a real robot on the network."""
    os.environ.update(ROS_DOMAIN_ID=str(random.choice(DOMAINS)), ROS_AUTOMATIC_DISCOVERY_RANGE="LOCALHOST")
    if os.environ.get("ROS_DISTRO") == "humble":  # later distributions warn of this name
        os.environ["ROS_LOCALHOST_ONLY"] = "1"
    for variable in ("ROS_STATIC_PEERS", "ROS_DISCOVERY_SERVER"):
        os.environ.pop(variable, None)


if __name__ == "__main__":
    keep_to_loopback()
    with tempfile.TemporaryDirectory() as scratch:
        run(Path(scratch))
