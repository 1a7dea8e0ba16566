"""Runs a launch file without ROS's launch, which no registry has. It models only what pamo's own files use."""

import runpy
import sys
from dataclasses import dataclass, field, replace
from types import SimpleNamespace
from unittest import mock

import yaml


@dataclass
class DeclareLaunchArgument:
    name: str
    default_value: str
    description: str
    choices: list | None = None


@dataclass
class LaunchConfiguration:
    name: str
    default: str | None = None

    def perform(self, context):
        return context.get(self.name, self.default)


@dataclass
class IfCondition:
    expression: LaunchConfiguration

    def evaluate(self, context):
        return {"true": True, "1": True, "false": False, "0": False}[self.expression.perform(context).lower()]


@dataclass
class OpaqueFunction:
    function: object


@dataclass
class LogInfo:
    msg: str


@dataclass
class GroupAction:
    actions: list


@dataclass
class PushRosNamespace:
    name: str


@dataclass
class IncludeLaunchDescription:
    source: str
    launch_arguments: object


@dataclass
class OnShutdown:
    on_shutdown: list


@dataclass
class Node:
    package: str
    executable: str
    name: str | None = None
    namespace: str | None = None
    parameters: list = field(default_factory=list)
    remappings: list = field(default_factory=list)
    arguments: list = field(default_factory=list)
    output: str = "log"
    on_exit: object = None
    respawn: bool = False
    respawn_delay: float = 0.0

    def ros_arguments(self, folder):
        """Returns the command line that launch_ros would give the node, with its parameter files in a folder."""
        namespace = "/" + (self.namespace or "").strip("/")
        known = self.name is not None and self.namespace is not None
        section = f"{namespace.rstrip('/')}/{self.name}" if known else "/**"
        remappings = [("__ns", namespace), *([("__node", self.name)] if self.name else []), *self.remappings]
        words = [word for old, new in remappings for word in ("-r", f"{old}:={new}")]
        for number, entry in enumerate(self.parameters):
            if isinstance(entry, dict):
                path = folder / f"{self.executable}-{number}.yaml"
                path.write_text(yaml.safe_dump({section: {"ros__parameters": entry}}))
            words += ["--params-file", path if isinstance(entry, dict) else entry]
        return words


MODULES = {
    "launch": SimpleNamespace(Action=object, LaunchContext=dict, LaunchDescription=list),
    "launch.actions": SimpleNamespace(
        DeclareLaunchArgument=DeclareLaunchArgument,
        GroupAction=GroupAction,
        IncludeLaunchDescription=IncludeLaunchDescription,
        LogInfo=LogInfo,
        OpaqueFunction=OpaqueFunction,
        RegisterEventHandler=lambda handler: handler,
        Shutdown=object,
    ),
    "launch.event_handlers": SimpleNamespace(OnShutdown=OnShutdown),
    "launch.launch_description_sources": SimpleNamespace(AnyLaunchDescriptionSource=str),
    "launch.conditions": SimpleNamespace(IfCondition=IfCondition),
    "launch.substitutions": SimpleNamespace(LaunchConfiguration=LaunchConfiguration),
    "launch_ros.actions": SimpleNamespace(Node=Node, PushRosNamespace=PushRosNamespace),
    "launch_ros.parameter_descriptions": SimpleNamespace(ParameterValue=lambda value, value_type: value_type(value)),
}


def flatten(actions, namespace=""):
    """Yields the actions within groups, with each node in the namespace that was pushed before it."""
    for action in actions:
        if isinstance(action, GroupAction):
            yield from flatten(action.actions, namespace)
        elif isinstance(action, PushRosNamespace):
            namespace = f"{namespace}/{action.name.strip('/')}"
        elif isinstance(action, Node) and namespace:
            yield replace(action, namespace=f"{namespace}/{action.namespace or ''}".rstrip("/"))
        else:
            yield action


def evaluate(path, *arguments):
    """Returns the actions that a launch file gives for arguments such as "rviz:=false"."""
    with mock.patch.dict(sys.modules, MODULES):
        actions = runpy.run_path(str(path))["generate_launch_description"]()
    context = {action.name: action.default_value for action in actions if isinstance(action, DeclareLaunchArgument)}
    given = dict(argument.split(":=", 1) for argument in arguments)
    assert given.keys() <= context.keys(), f"{path.name} declares none of {given.keys() - context.keys()}"
    functions = [action.function for action in actions if isinstance(action, OpaqueFunction)]
    return [result for function in functions for result in flatten(function(context | given))]
