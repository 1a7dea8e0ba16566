"""Shows a push under Nav2's own launch file, parameters and tree, on pamo's simulator."""

import json
import shutil
import sys
import tempfile
from pathlib import Path

import yaml
from ament_index_python.packages import get_package_share_directory, get_packages_with_prefixes
from launch import Action, LaunchContext, LaunchDescription
from launch.actions import GroupAction, IncludeLaunchDescription, LogInfo, OpaqueFunction, RegisterEventHandler
from launch.event_handlers import OnShutdown
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

sys.path.insert(0, str(Path(__file__).parent))
import nav2_setup as setup
from launch_helpers import argument, declare, switch

SHARE = Path(get_package_share_directory("pamo"))


def include(file: Path, **arguments: str) -> Action:
    source = PythonLaunchDescriptionSource(str(file))
    return GroupAction([IncludeLaunchDescription(source, launch_arguments=arguments.items())])


def start(context: LaunchContext) -> list[Action]:
    bringup = Path(get_package_share_directory("nav2_bringup"))
    path = Path(argument(context, "scene")).expanduser().resolve()
    scene, nav2 = setup.load(str(path)), setup.load_nav2(str(bringup / "params/nav2_params.yaml"))
    setup.merge(nav2, setup.load(str(SHARE / "config/nav2_plugins.yaml")))
    setup.fit_to_simulator(nav2, scene["robot"])
    folder = Path(tempfile.mkdtemp(prefix="pamo-nav2-"))
    (folder / "nav2.yaml").write_text(yaml.safe_dump(nav2))

    stamped = setup.read(nav2, "controller_server").get("enable_stamped_cmd_vel", setup.DISTRIBUTION >= "kilted")
    simulator = {"scene": ParameterValue(str(path), value_type=str), "enable_stamped_cmd_vel": stamped}
    x, y, _ = scene["goal"]
    goal = {"header": {"frame_id": "map"}, "pose": {"position": {"x": float(x), "y": float(y)}}}
    actions = [
        Node(package="pamo", executable="simulator", parameters=[simulator], output="screen"),
        include(bringup / "launch/navigation_launch.py", params_file=str(folder / "nav2.yaml")),
        include(SHARE / "launch/plugins.launch.py"),
        LogInfo(msg=f"Send a goal with: ros2 topic pub -1 goal_pose geometry_msgs/PoseStamped '{json.dumps(goal)}'"),
        RegisterEventHandler(OnShutdown(on_shutdown=lambda *_: shutil.rmtree(folder, ignore_errors=True))),
    ]
    if switch(context, "rviz") and "rviz2" in get_packages_with_prefixes():
        actions.append(Node(package="rviz2", executable="rviz2", arguments=["-d", str(SHARE / "config/pamo.rviz")]))
    return actions


def generate_launch_description() -> LaunchDescription:
    texts = [("scene", str(SHARE / "examples/door.yaml"), "The scene to simulate. Its robot is given to Nav2.")]
    switches = [
        ("rviz", "true", "Start RViz, if it is installed."),
        ("detector", "true", "Start the detector, which finds objects in the scan."),
    ]
    return LaunchDescription([*declare(texts, switches), OpaqueFunction(function=start)])
