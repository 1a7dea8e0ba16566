"""What nav2.launch.py and plugins.launch.py decide, as plain functions that need no `launch` package."""

import json
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import yaml

Parameters = dict[str, Any]

DISTRIBUTION = os.environ.get("ROS_DISTRO", "jazzy")
COSTMAPS = ("global_costmap", "local_costmap")
MONITOR_STATE = "collision_monitor_state"
PLACEHOLDER = re.compile(r"<[a-z_]+>|^[A-Z_]+_ENABLED$")

# For bt_navigator, in milliseconds. A computer that also runs a simulator misses Nav2's 20.
BUSY_COMPUTER = {"default_server_timeout": 1000}

# As in Nav2, a robot in a namespace has its transforms there.
TRANSFORMS = {"/tf": "tf", "/tf_static": "tf_static"}

# The parameters that pamo takes from Nav2's, under the same names.
INHERITED = {
    "bt_navigator": ["global_frame", "robot_base_frame"],
    "controller_server": ["enable_stamped_cmd_vel"],
    "global_costmap": ["robot_radius", "footprint"],
}

# The stock name of each server's plugin, and the parameter in which ours names what it wraps.
WRAPPED = {
    "planner_server": ("GridBased", "primary_planner"),
    "controller_server": ("FollowPath", "primary_controller"),
}


@dataclass
class NodeSetup:
    executable: str
    name: str
    parameters: Parameters
    remappings: dict[str, str] = field(default_factory=dict)


def pamo_nodes(
    planner: Parameters, follower: Parameters, detector: Parameters | None, remappings: dict[str, str]
) -> list[NodeSetup]:
    remappings = {**TRANSFORMS, **remappings}
    return [
        # A goal from RViz belongs to bt_navigator.
        NodeSetup("planner", "pamo", {**planner, "use_goal_pose": False}, remappings),
        NodeSetup("follower", "pamo_follower", follower, remappings),
        *([] if detector is None else [NodeSetup("detector", "pamo_detector", detector, remappings)]),
    ]


def plugin_nodes(use_sim_time: bool, detector: bool, pushes: dict[str, bool]) -> list[NodeSetup]:
    """Returns the nodes behind the plugins, which pass them Nav2's map and scan. `pushes` may set push_unknown."""
    if pushes.get("push_unknown") and not detector:
        raise ValueError("push_unknown:=true needs the detector, which detector:=false leaves out")
    clock = {"use_sim_time": use_sim_time}
    remappings = {"map": "pamo/nav2/map", "keepout_filter_mask": "pamo/nav2/keepout", "scan": "pamo/nav2/scan"}
    return pamo_nodes(
        {**clock, "lethal_cost_threshold": 100},  # Nav2 has applied its own
        {**clock, "use_nav2_plugins": True},
        {**clock, **pushes} if detector else None,
        remappings,
    )


def flatten(nested: Parameters, prefix: str = "") -> Parameters:
    flat = {}
    for key, value in nested.items():
        flat.update(flatten(value, f"{prefix}{key}.") if isinstance(value, dict) else {f"{prefix}{key}": value})
    return flat


def all_sections(file: Parameters) -> Iterator[tuple[str, Parameters]]:
    """Yields each part of a parameter file with its node's name, flattened in place to dotted keys."""
    for name, entry in file.items():
        if isinstance(entry, dict) and "ros__parameters" in entry:
            entry["ros__parameters"] = flatten(entry["ros__parameters"] or {})
            yield str(name).split("/")[-1], entry["ros__parameters"]
        elif isinstance(entry, dict):
            yield from all_sections(entry)


def sections(file: Parameters, *nodes: str) -> list[Parameters]:
    return [section for name, section in all_sections(file) if name in nodes]


def read(file: Parameters, node: str) -> Parameters:
    return {name: value for section in sections(file, node, "**") for name, value in section.items()}


def write(file: Parameters, node: str, values: Parameters) -> None:
    if not sections(file, node):
        file[node] = {"ros__parameters": {}}
    for section in sections(file, node):
        section.update(values)


def merge(file: Parameters, overlay: Parameters) -> None:
    for node, values in all_sections(overlay):
        write(file, node, values)


def wrap_plugins(nav2: Parameters, overlay: Parameters) -> None:
    """Merges the plugins' overlay, but wraps the file's own planner and controller, which differ by distribution."""
    own = {node: {f"{name}.{primary}": read(nav2, node)[f"{name}.plugin"]} for node, (name, primary) in WRAPPED.items()}
    merge(nav2, overlay)
    for node, primary in own.items():
        write(nav2, node, primary)


def load(path: str) -> Parameters:
    file = yaml.safe_load(Path(path).expanduser().read_bytes())
    if isinstance(file, dict):
        return file
    raise ValueError(f"{path} is not a YAML file of names and values")


def load_nav2(path: str) -> Parameters:
    nav2 = load(path)
    if not sections(nav2, "controller_server"):
        raise ValueError(f"{path} is not a Nav2 parameter file: it has no controller_server")
    return nav2


def fill_placeholders(nav2: Parameters, namespace: str, launch_text: str) -> None:
    """Fills in the namespace, and refuses any other placeholder that Nav2's launch file will not fill."""
    for node, section in all_sections(nav2):
        for name, value in section.items():
            if not isinstance(value, str):
                continue
            section[name] = value = value.replace("<robot_namespace>", absolute(namespace, "").rstrip("/"))
            for placeholder in PLACEHOLDER.findall(value):
                if placeholder not in launch_text:
                    raise ValueError(
                        f"{node}'s {name} holds the placeholder {placeholder}. Write its value into the file, "
                        "or name the launch file that fills it in with nav2_launch_file"
                    )


def absolute(namespace: str, topic: str) -> str:
    return topic if topic.startswith("/") else f"/{namespace.strip('/')}/{topic}".replace("//", "/")


def costmap_sources(costmap: Parameters) -> list[str]:
    """Returns the prefixes of the sensors of a costmap's layers, such as obstacle_layer.scan."""
    return [
        f"{layer}.{source}"
        for layer in costmap.get("plugins", ["obstacle_layer"])
        for source in str(costmap.get(f"{layer}.observation_sources", "")).split()
    ]


def anchor_sensor_topics(nav2: Parameters, namespace: str) -> None:
    """Before Kilted, a costmap looks for a relative topic in its own namespace unless a launch file remaps it."""
    for node in COSTMAPS:
        costmap = read(nav2, node)
        for name in (f"{source}.topic" for source in costmap_sources(costmap)):
            if name in costmap:
                write(nav2, node, {name: absolute(namespace, costmap[name])})


def costmap_laser(nav2: Parameters) -> str:
    for node in reversed(COSTMAPS):
        costmap = read(nav2, node)
        for source in costmap_sources(costmap):
            if costmap.get(f"{source}.data_type", "LaserScan") == "LaserScan" and f"{source}.topic" in costmap:
                return str(costmap[f"{source}.topic"])
    return str(read(nav2, "amcl").get("scan_topic", "scan"))


def redirect_monitor(nav2: Parameters, filtered: str) -> tuple[dict[str, str], list[str]]:
    """Points the collision monitor's laser at the filtered scan. Returns our remappings, and its other sources."""
    monitor = read(nav2, "collision_monitor")
    sources = [name for name in monitor.get("observation_sources", []) if monitor.get(f"{name}.enabled", True)]
    laser = next((name for name in sources if monitor.get(f"{name}.type", "scan") == "scan"), None)
    remappings = {"scan": costmap_laser(nav2)}
    if sources:
        # Without it, the follower would blame the monitor's stop on the box.
        remappings[MONITOR_STATE] = monitor.get("state_topic") or MONITOR_STATE
        write(nav2, "collision_monitor", {"state_topic": remappings[MONITOR_STATE]})
    if laser is not None:
        write(nav2, "collision_monitor", {f"{laser}.topic": filtered})
        if not (scan := monitor.get(f"{laser}.topic", "scan")).endswith(filtered):
            remappings["scan"] = scan
    return remappings, [name for name in sources if name != laser]


def keepout_is_off(nav2: Parameters) -> bool:
    costmap = read(nav2, "global_costmap")
    filters = [name.removesuffix(".plugin") for name, value in costmap.items() if str(value).endswith("KeepoutFilter")]
    used = [*costmap.get("filters", []), *costmap.get("plugins", [])]
    return bool(filters) and not any(name in used and costmap.get(f"{name}.enabled", True) for name in filters)


def has_corners(parameters: Parameters) -> bool:
    return bool(str(parameters.get("footprint", "")).strip("[] "))


def inherit(nav2: Parameters, own: Parameters, map_topic: str) -> Parameters:
    """Returns what pamo's planner takes from Nav2's parameters. `own` are those that it has been given."""
    taken = {
        name: value for node, names in INHERITED.items() for name, value in read(nav2, node).items() if name in names
    }
    if not has_corners(taken):
        taken.pop("footprint", None)  # a footprint given to pamo outranks Nav2's circle
    server, costmap = read(nav2, "planner_server"), read(nav2, "global_costmap")
    planner = next(iter(server.get("planner_plugins", [])), "GridBased")
    taken["allow_unknown"] = server.get(f"{planner}.allow_unknown", True)  # Nav2's planners default to these
    taken["tolerance"] = float(server.get(f"{planner}.tolerance", 0.5))
    if (padding := float(costmap.get("footprint_padding", 0))) > own.get("margin", 0.05):
        taken["margin"] = padding
    if "lethal_cost_threshold" in costmap and not map_topic.endswith("costmap"):
        taken["lethal_cost_threshold"] = min(100, max(1, costmap["lethal_cost_threshold"]))
    return taken


def adapt_tree(text: str, nav2: Parameters, distribution: str) -> str:
    """Returns one of our trees with the robot's controller, and with the ports that later distributions have."""
    root = ElementTree.fromstring(text)
    controllers = read(nav2, "controller_server").get("controller_plugins") or ["FollowPath"]
    if "FollowPath" not in controllers:
        for selector in root.iter("ControllerSelector"):
            selector.set("default_controller", controllers[0])
    if distribution >= "kilted":
        for node in root.iterfind(".//*[@error_code_id]"):
            node.set("error_msg", node.attrib["error_code_id"].replace("error_code", "error_msg"))
        for node in root.iter("RemovePassedGoals"):
            node.attrib.update({f"{side}_waypoint_statuses": "{waypoint_statuses}" for side in ("input", "output")})
    return ElementTree.tostring(root, encoding="unicode")


def pushes_namespace(launch_text: str) -> bool:
    return re.search(r"push[_-]?ros[_-]?namespace", launch_text, re.IGNORECASE) is not None


def starts_container(launch_text: str) -> bool:
    """Guesses whether a launch file starts its own container. One that includes others is trusted to."""
    return re.search(r"component_container|IncludeLaunchDescription|<include", launch_text) is not None


def fit_to_simulator(nav2: Parameters, robot: Parameters) -> None:
    """Gives Nav2 a scene's robot, which has no base_footprint, and switches off the stock file's optional zones."""
    corners = robot.get("polygon")
    if "size" in robot:
        x, y = (float(side) / 2 for side in robot["size"])
        corners = [[x, y], [-x, y], [-x, -y], [x, -y]]
    for node in COSTMAPS:
        write(nav2, node, {"footprint": json.dumps(corners)} if corners else {"robot_radius": float(robot["radius"])})
    write(nav2, "collision_monitor", {"base_frame_id": "base_link"})
    write(nav2, "bt_navigator", BUSY_COMPUTER)
    for _, section in all_sections(nav2):
        section.update({name: False for name, value in section.items() if str(value).endswith("_ZONE_ENABLED")})
