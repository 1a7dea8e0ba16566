"""Starts the nodes behind pamo::Planner and pamo::Controller. Start it beside your own Nav2."""

import sys
from pathlib import Path

from ament_index_python.packages import get_package_share_directory
from launch import Action, LaunchContext, LaunchDescription
from launch.actions import GroupAction, OpaqueFunction
from launch_ros.actions import PushRosNamespace

sys.path.insert(0, str(Path(__file__).parent))
from launch_helpers import argument, declare, override, start_node, switch
from nav2_setup import plugin_nodes

SHARE = Path(get_package_share_directory("pamo"))


def start(context: LaunchContext) -> list[Action]:
    pushes = override(context, "push_unknown")
    nodes = plugin_nodes(switch(context, "use_sim_time"), switch(context, "detector"), pushes)
    namespace = [PushRosNamespace(name)] if (name := argument(context, "namespace")) else []
    return [GroupAction([*namespace, *(start_node(node, argument(context, "pamo_params_file")) for node in nodes)])]


def generate_launch_description() -> LaunchDescription:
    texts = [
        # Not params_file: included from a robot's launch file, that would be Nav2's.
        ("pamo_params_file", str(SHARE / "config/pamo.yaml"), "The parameters of pamo's nodes."),
        ("namespace", "", "The robot's namespace."),
    ]
    switches = [
        ("use_sim_time", "false", "Take the time from /clock."),
        ("detector", "true", "Start the detector, which finds objects in the scan."),
        ("push_unknown", "", "Push what the detector finds without waiting for a click. By default, as in the file."),
    ]
    return LaunchDescription([*declare(texts, switches), OpaqueFunction(function=start)])
