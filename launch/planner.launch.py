"""Starts the planner on a robot and, with follower:=true, the follower that drives its plans."""

from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument
from launch.conditions import IfCondition
from launch.substitutions import LaunchConfiguration, PathJoinSubstitution
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue
from launch_ros.substitutions import FindPackageShare


def pamo(executable: str, topics: list[str], condition: IfCondition | None = None) -> Node:
    return Node(
        package="pamo",
        executable=executable,
        namespace=LaunchConfiguration("namespace"),
        parameters=[
            LaunchConfiguration("params_file"),
            {"use_sim_time": ParameterValue(LaunchConfiguration("use_sim_time"), value_type=bool)},
        ],
        remappings=[(topic, LaunchConfiguration(f"{topic}_topic")) for topic in topics]
        # As in Nav2, a robot in a namespace has its transforms there.
        + [("/tf", "tf"), ("/tf_static", "tf_static")],
        output="screen",
        condition=condition,
    )


def generate_launch_description() -> LaunchDescription:
    parameters = PathJoinSubstitution([FindPackageShare("pamo"), "config", "pamo.yaml"])
    arguments = [
        ("params_file", parameters, "The parameters of the planner and the follower."),
        ("follower", "false", "Also start the follower, which drives the robot to each goal_pose."),
        ("namespace", "", "The robot's namespace."),
        ("use_sim_time", "false", "Take the time from /clock."),
        ("map_topic", "map", "The map to plan on."),
        ("objects_topic", "objects", "The list of objects."),
        ("scan_topic", "scan", "The laser scan that the follower stops for."),
        ("cmd_vel_topic", "cmd_vel", "Where the follower sends its velocities."),
    ]
    return LaunchDescription(
        [
            *(DeclareLaunchArgument(name, default_value=value, description=text) for name, value, text in arguments),
            pamo("planner", ["map", "objects"]),
            pamo("follower", ["scan", "cmd_vel"], IfCondition(LaunchConfiguration("follower"))),
        ]
    )
