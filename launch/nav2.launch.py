"""Starts pamo beside Nav2 and, given the robot's Nav2 parameters, Nav2 itself with pamo's overlay."""

import os
import tempfile
from pathlib import Path
from typing import Any

import yaml
from ament_index_python.packages import get_package_share_directory
from launch import Action, LaunchContext, LaunchDescription
from launch.actions import (
    DeclareLaunchArgument,
    GroupAction,
    IncludeLaunchDescription,
    LogInfo,
    OpaqueFunction,
    RegisterEventHandler,
)
from launch.event_handlers import OnShutdown
from launch.launch_description_sources import AnyLaunchDescriptionSource
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node, PushRosNamespace

Parameters = dict[str, Any]

SHARE = Path(get_package_share_directory("pamo"))

# The parameters that pamo takes from Nav2's, under the same names.
INHERITED = {
    "bt_navigator": ["global_frame", "robot_base_frame"],
    "controller_server": ["enable_stamped_cmd_vel"],
    "global_costmap": ["robot_radius", "footprint"],
}


def flatten(nested: Parameters, prefix: str = "") -> Parameters:
    flat = {}
    for key, value in nested.items():
        flat.update(flatten(value, f"{prefix}{key}.") if isinstance(value, dict) else {f"{prefix}{key}": value})
    return flat


def sections(file: Parameters, *nodes: str) -> list[Parameters]:
    """Returns the parts of a parameter file that are headed by some names, each flattened in place to dotted keys."""
    found = []
    for name, entry in file.items():
        if not isinstance(entry, dict):
            continue
        if "ros__parameters" not in entry:
            found += sections(entry, *nodes)
        elif str(name).split("/")[-1] in nodes:
            entry["ros__parameters"] = flatten(entry["ros__parameters"] or {})
            found.append(entry["ros__parameters"])
    return found


def read(file: Parameters, node: str) -> Parameters:
    return {name: value for section in sections(file, node, "**") for name, value in section.items()}


def write(file: Parameters, node: str, values: Parameters) -> None:
    if not sections(file, node):
        file[node] = {"ros__parameters": {}}
    for section in sections(file, node):
        section.update(values)


def apply_overlay(nav2: Parameters) -> tuple[str, list[str]]:
    """Changes Nav2's parameters. Returns the scan that its collision monitor read, and the monitor's other sources."""
    text = (SHARE / "config/nav2_overlay.yaml").read_text()
    overlay = yaml.safe_load(text.replace("$(find-pkg-share pamo)", str(SHARE)))
    write(nav2, "bt_navigator", read(overlay, "bt_navigator"))

    monitor = read(nav2, "collision_monitor")
    sources = [name for name in monitor.get("observation_sources", []) if monitor.get(f"{name}.enabled", True)]
    laser = next((name for name in sources if monitor.get(f"{name}.type", "scan") == "scan"), None)
    if laser is None:
        return "scan", sources
    filtered = read(overlay, "collision_monitor")["scan.topic"]
    write(nav2, "collision_monitor", {f"{laser}.topic": filtered})
    scan = monitor.get(f"{laser}.topic", "scan")
    return "scan" if scan.endswith(filtered) else scan, [name for name in sources if name != laser]


def inherit(nav2: Parameters) -> Parameters:
    return {
        name: value for node, names in INHERITED.items() for name, value in read(nav2, node).items() if name in names
    }


def start_nav2(nav2: Parameters, launch_file: str) -> list[Action]:
    with tempfile.NamedTemporaryFile("w", prefix="pamo-nav2-", suffix=".yaml", delete=False) as merged:
        yaml.safe_dump(nav2, merged, sort_keys=False)
    launch_file = launch_file or f"{get_package_share_directory('nav2_bringup')}/launch/navigation_launch.py"
    include = IncludeLaunchDescription(
        AnyLaunchDescriptionSource(launch_file), launch_arguments={"params_file": merged.name}.items()
    )
    remove = OpaqueFunction(function=lambda _: Path(merged.name).unlink(missing_ok=True))
    return [GroupAction([include]), RegisterEventHandler(OnShutdown(on_shutdown=[remove]))]


def start(context: LaunchContext) -> list[Action]:
    def argument(name: str) -> str:
        return str(LaunchConfiguration(name).perform(context))

    managed = argument("managed").lower() == "true"
    clock = {"use_sim_time": argument("use_sim_time").lower() == "true"}
    shared: Parameters = {**clock, "autostart": not managed}
    scan = "scan"
    actions: list[Action] = [PushRosNamespace(argument("namespace"))] if argument("namespace") else []

    if path := argument("nav2_params_file"):
        nav2 = yaml.safe_load(Path(path).expanduser().read_bytes())
        if not isinstance(nav2, dict) or not sections(nav2, "controller_server"):
            raise ValueError(f"{path} is not a Nav2 parameter file: it has no controller_server")
        # Nav2 stamps its velocities by default from Kilted on.
        shared["enable_stamped_cmd_vel"] = os.environ.get("ROS_DISTRO") != "jazzy"
        shared.update(inherit(nav2))
        scan, unfiltered = apply_overlay(nav2)
        if unfiltered:
            actions.append(LogInfo(msg=f"The collision monitor will refuse a push that it sees through {unfiltered}."))
        actions += start_nav2(nav2, argument("nav2_launch_file"))

    def pamo(executable: str, name: str, own: Parameters, remappings: list[tuple[str, str]]) -> Node:
        inherited = {key: value for key, value in shared.items() if executable == "follower" or "cmd_vel" not in key}
        return Node(
            package="pamo",
            executable=executable,
            name=name,
            namespace="",  # with its full name known, these values outrank the file's section for the node
            parameters=[argument("params_file"), {**inherited, **own}],
            remappings=[("/tf", "tf"), ("/tf_static", "tf_static"), *remappings],
            output="screen",
            respawn=True,
            respawn_delay=1.0,
        )

    actions += [
        # A goal from RViz belongs to bt_navigator.
        pamo("planner", "pamo", {"use_goal_pose": False}, [("map", argument("map_topic"))]),
        pamo("follower", "pamo_follower", {"use_nav2": True}, [("cmd_vel", argument("cmd_vel_topic")), ("scan", scan)]),
    ]
    if managed:
        actions.append(
            Node(
                package="nav2_lifecycle_manager",
                executable="lifecycle_manager",
                name="lifecycle_manager_pamo",
                parameters=[{**clock, "autostart": True, "node_names": ["pamo", "pamo_follower"]}],
                output="screen",
            )
        )
    return [GroupAction(actions)]


def generate_launch_description() -> LaunchDescription:
    arguments = [
        ("nav2_params_file", "", "The robot's Nav2 parameters. Without them, only pamo's nodes are started."),
        (
            "nav2_launch_file",
            "",
            "What starts Nav2, given params_file. By default, nav2_bringup's navigation_launch.py.",
        ),
        ("params_file", str(SHARE / "config/pamo.yaml"), "The parameters of the planner and the follower."),
        ("namespace", "", "The robot's namespace."),
        ("map_topic", "map", "The map to plan on. It may be a costmap."),
        ("cmd_vel_topic", "cmd_vel_nav", "Where controller_server sends its velocities. The follower does the same."),
    ]
    switches = [
        ("use_sim_time", "Take the time from /clock."),
        ("managed", "Put pamo's nodes under a Nav2 lifecycle manager, lifecycle_manager_pamo."),
    ]
    return LaunchDescription(
        [DeclareLaunchArgument(name, default_value=default, description=text) for name, default, text in arguments]
        + [
            DeclareLaunchArgument(
                name, default_value="false", choices=["true", "false", "True", "False"], description=text
            )
            for name, text in switches
        ]
        + [OpaqueFunction(function=start)]
    )
