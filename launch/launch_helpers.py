"""What the launch files share."""

import shutil
import tempfile
from pathlib import Path

from ament_index_python.packages import get_package_share_directory
from launch import Action, LaunchContext
from launch.actions import (
    DeclareLaunchArgument,
    GroupAction,
    IncludeLaunchDescription,
    OpaqueFunction,
    RegisterEventHandler,
)
from launch.conditions import IfCondition
from launch.event_handlers import OnShutdown
from launch.launch_description_sources import AnyLaunchDescriptionSource
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node
from nav2_setup import DISTRIBUTION, NodeSetup, Parameters, load, load_nav2, wrap_plugins

CONFIG = Path(__file__).parent.parent / "config"
ROBOTS = sorted(file.stem for file in CONFIG.glob("robots/*.yaml"))
ROBOT_ARGUMENT = ("robot", "", f"A robot that pamo has parameters for: {', '.join(ROBOTS)}.")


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


def parameter_file(context: LaunchContext, name: str) -> str:
    """Returns the file of pamo's parameters: the robot's, or the one in the argument of this name, or the defaults."""
    robot, given = argument(context, "robot"), argument(context, name)
    # A launch file that includes ours passes its own arguments on, and may have a `robot` that is none of ours.
    if not robot or (given and robot not in ROBOTS):
        return given or str(CONFIG / "pamo.yaml")
    if robot not in ROBOTS:
        raise ValueError(f"robot:={robot} is none of {', '.join(ROBOTS)}. Describe any other robot in {name}")
    file = CONFIG / f"robots/{robot}.yaml"
    if given:
        raise ValueError(f"give robot or {name}, not both. To change the robot's parameters, start from {file}")
    return str(file)


def velocity_type(context: LaunchContext) -> Parameters:
    """The robots' files are for Jazzy and later. On Humble, the same robots take a plain Twist."""
    plain = argument(context, "robot") in ROBOTS and DISTRIBUTION == "humble"
    return {"enable_stamped_cmd_vel": False} if plain else {}


def include(file: Path, **arguments: str) -> Action:
    """Includes a launch file in a group, so that its arguments stay its own."""
    source = AnyLaunchDescriptionSource(str(file))
    return GroupAction([IncludeLaunchDescription(source, launch_arguments=arguments.items())])


def scratch_folder() -> tuple[Path, Action]:
    """Returns a new folder, and the action that removes it at shutdown."""
    folder = Path(tempfile.mkdtemp(prefix="pamo-nav2-"))
    remove = OpaqueFunction(function=lambda _: shutil.rmtree(folder, ignore_errors=True))
    return folder, RegisterEventHandler(OnShutdown(on_shutdown=[remove]))


def stock_nav2_with_plugins() -> Parameters:
    nav2 = load_nav2(f"{get_package_share_directory('nav2_bringup')}/params/nav2_params.yaml")
    wrap_plugins(nav2, load(str(CONFIG / "nav2_plugins.yaml")))
    return nav2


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
