"""Starts a simulated robot in a scene, with the planner, the follower and, if it is installed, RViz."""

import json
from pathlib import Path
from typing import Any

import yaml
from ament_index_python.packages import get_package_share_directory, get_packages_with_prefixes
from launch import Action, LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, LogInfo, OpaqueFunction, Shutdown
from launch.conditions import IfCondition
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

SHARE = Path(get_package_share_directory("pamo"))


def read_scene(path: Path) -> dict[str, Any]:
    scene = yaml.safe_load(path.read_bytes())
    if not isinstance(scene, dict) or not isinstance(scene.get("robot"), dict) or "goal" not in scene:
        raise ValueError(f"{path} is not the scene of a floor, which has a map, a robot, a start and a goal")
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
    path = Path(LaunchConfiguration("scene").perform(context)).expanduser().resolve()
    scene = read_scene(path)
    shared = [LaunchConfiguration("params_file"), robot_parameters(scene["robot"])]
    parameters = {
        "simulator": [{"scene": ParameterValue(str(path), value_type=str)}],
        "planner": shared,
        "follower": shared,
    }
    actions: list[Action] = [
        Node(package="pamo", executable=name, parameters=values, output="screen", on_exit=Shutdown())
        for name, values in parameters.items()
    ]
    if IfCondition(LaunchConfiguration("rviz")).evaluate(context) and "rviz2" in get_packages_with_prefixes():
        rviz = Node(package="rviz2", executable="rviz2", arguments=["-d", str(SHARE / "config/pamo.rviz")])
        return [*actions, rviz, LogInfo(msg="Click a goal in RViz with the tool 2D Goal Pose.")]
    x, y, _ = scene["goal"]
    goal = f"{{header: {{frame_id: map}}, pose: {{position: {{x: {float(x)}, y: {float(y)}}}}}}}"
    command = f"ros2 topic pub --once goal_pose geometry_msgs/msg/PoseStamped '{goal}'"
    return [*actions, LogInfo(msg=f"Without RViz, send a goal with: {command}")]


def generate_launch_description() -> LaunchDescription:
    arguments = [
        ("scene", str(SHARE / "examples/door.yaml"), "The floor to simulate. Its robot is given to the nodes."),
        ("params_file", str(SHARE / "config/pamo.yaml"), "The parameters of the planner and the follower."),
        ("rviz", "true", "Start RViz, if it is installed."),
    ]
    declared = [DeclareLaunchArgument(name, default_value=value, description=text) for name, value, text in arguments]
    return LaunchDescription([*declared, OpaqueFunction(function=start)])
