"""What the launch files share."""

from launch import Action, LaunchContext
from launch.actions import DeclareLaunchArgument
from launch.conditions import IfCondition
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node
from nav2_setup import NodeSetup


def declare(texts: list[tuple[str, str, str]], switches: list[tuple[str, str, str]]) -> list[Action]:
    """Declares arguments, each given by its name, default and description."""
    choices = ["true", "false", "True", "False"]
    return [DeclareLaunchArgument(name, default_value=value, description=text) for name, value, text in texts] + [
        DeclareLaunchArgument(name, default_value=value, description=text, choices=sorted({*choices, value}))
        for name, value, text in switches
    ]


def argument(context: LaunchContext, name: str) -> str:
    return str(LaunchConfiguration(name, default="").perform(context))


def switch(context: LaunchContext, name: str) -> bool:
    return bool(argument(context, name) and IfCondition(LaunchConfiguration(name)).evaluate(context))


def override(context: LaunchContext, name: str) -> dict[str, bool]:
    """Returns the parameter that a switch sets, or none if it is left to the file."""
    return {name: switch(context, name)} if argument(context, name) else {}


def start_node(setup: NodeSetup, params_file: str) -> Node:
    return Node(
        package="pamo",
        executable=setup.executable,
        name=setup.name,
        namespace="",  # with its full name known, these values outrank the file's section for the node
        parameters=[params_file, setup.parameters],
        remappings=list(setup.remappings.items()),
        output="screen",
        respawn=True,
        respawn_delay=1.0,
    )
