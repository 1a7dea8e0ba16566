"""Starts a simulated robot in a scene, with the planner, the follower and, if it is installed, RViz."""

import json
import sys
from pathlib import Path
from typing import Any

import yaml
from ament_index_python.packages import get_package_share_directory, get_packages_with_prefixes
from launch import Action, LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, LogInfo, OpaqueFunction, Shutdown
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

sys.path.insert(0, str(Path(__file__).parent))
from launch_helpers import argument, override, switch

SHARE = Path(get_package_share_directory("pamo"))


def read_scene(path: Path) -> dict[str, Any]:
    scene = yaml.safe_load(path.read_bytes())
    if not isinstance(scene, dict) or not isinstance(scene.get("robot"), dict) or "goal" not in scene:
        raise ValueError(f"{path} is not a scene with a map, a robot, a start and a goal")
    return scene


def robot_parameters(robot: dict[str, Any]) -> dict[str, Any]:
    """Returns the parameters that describe a scene's robot."""
    parameters = {key: float(value) for key, value in robot.items() if key not in ("size", "polygon")}
    if "radius" in parameters:
        parameters["robot_radius"] = parameters.pop("radius")
    corners = robot.get("polygon", [])
    if "size" in robot:
        x, y = (float(side) / 2 for side in robot["size"])
        corners = [[x, y], [-x, y], [-x, -y], [x, -y]]
    return {**parameters, "footprint": ParameterValue(json.dumps(corners), value_type=str)}


def start(context: LaunchContext) -> list[Action]:
    path = Path(argument(context, "scene")).expanduser().resolve()
    scene = read_scene(path)
    shared = [argument(context, "params_file"), robot_parameters(scene["robot"])]
    world: dict[str, Any] = {
        "scene": ParameterValue(str(path), value_type=str),
        "imperfection": float(argument(context, "imperfection")),
    }
    nodes = [
        ("simulator", "pamo_simulator", [world]),
        ("planner", "pamo", shared),
        ("follower", "pamo_follower", shared),
    ]
    pushes = override(context, "push_unknown")
    if switch(context, "detector") or pushes.get("push_unknown"):
        world["detector"] = "none"  # the simulator lists no objects, so that the laser has to find them
        nodes.append(("detector", "pamo_detector", [*shared, pushes] if pushes else shared))

    # With a node's full name known, these values outrank its section of the file.
    common = {"package": "pamo", "namespace": "", "output": "screen"}
    actions: list[Action] = [
        Node(executable=executable, name=name, parameters=values, on_exit=Shutdown(), **common)
        for executable, name, values in nodes
    ]
    if switch(context, "rviz") and "rviz2" in get_packages_with_prefixes():
        rviz = Node(package="rviz2", executable="rviz2", arguments=["-d", str(SHARE / "config/pamo.rviz")])
        return [*actions, rviz, LogInfo(msg="Click a goal in RViz with the tool 2D Goal Pose.")]
    x, y, _ = scene["goal"]
    goal = f"{{header: {{frame_id: map}}, pose: {{position: {{x: {float(x)}, y: {float(y)}}}}}}}"
    command = f"ros2 topic pub --once goal_pose geometry_msgs/msg/PoseStamped '{goal}'"
    return [*actions, LogInfo(msg=f"Without RViz, send a goal with: {command}")]


def generate_launch_description() -> LaunchDescription:
    arguments = [
        ("scene", str(SHARE / "examples/door.yaml"), "The scene to simulate. Its robot is given to the nodes."),
        ("params_file", str(SHARE / "config/pamo.yaml"), "The parameters of all the nodes but the simulator."),
        ("detector", "false", "Find the objects with the laser alone. A click allows a push."),
        ("push_unknown", "", "Start the detector, and push what it finds without a click. By default, as in the file."),
        ("imperfection", "1.0", "The size of the simulated robot's flaws: 0 is none, 1 typical, 2 poor."),
        ("rviz", "true", "Start RViz, if it is installed."),
    ]
    declared = [DeclareLaunchArgument(name, default_value=value, description=text) for name, value, text in arguments]
    return LaunchDescription([*declared, OpaqueFunction(function=start)])
