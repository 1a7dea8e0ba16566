"""The nodes keep the parameters, topics, services and actions of each release, and open its parameter file."""

import os

import pytest
import yaml
from harness import ROOT
from rcl_interfaces.msg import ParameterType
from rcl_interfaces.srv import DescribeParameters, ListParameters

RELEASES = sorted((ROOT / "test/releases").glob("*.*.*"))
SCENE = {"scene": str(ROOT / "examples/door.yaml")}
STAMPED = {"enable_stamped_cmd_vel": True}
TYPES = {getattr(ParameterType, n): n[10:].lower() for n in dir(ParameterType) if n.startswith("PARAMETER_")}

# Each way of running a node that has topics of its own: executable, node, parameters.
SETUPS = {
    "planner": ("planner", "pamo", {}),
    "follower": ("follower", "pamo_follower", {}),
    "follower-nav2": ("follower", "pamo_follower", {"use_nav2": True, **STAMPED}),
    "simulator": ("simulator", "pamo_simulator", SCENE),
    "simulator-clock": ("simulator", "pamo_simulator", {"use_sim_time": True, **SCENE, **STAMPED}),
    "follower-plugins": ("follower", "pamo_follower", {"use_nav2_plugins": True}),
    "detector": ("detector", "pamo_detector", {}),
}
ABSENT = {"0.1.0": {"follower-plugins", "detector"}}  # what a release did not have yet


def parameters(probe, node):
    """Returns a line for each fact about the node's parameters, and the range of each that has one."""
    names = probe.call(f"/{node}/list_parameters", ListParameters).result.names
    answer = probe.call(f"/{node}/describe_parameters", DescribeParameters, DescribeParameters.Request(names=names))
    lines, ranges = set(), {}
    for d in answer.descriptors:
        lines.add(f"parameter {d.name} is {TYPES[d.type]}")
        if not d.read_only:
            lines.add(f"parameter {d.name} can be changed")
        if d.additional_constraints.startswith("one of "):
            lines |= {f"parameter {d.name} takes {choice}" for choice in d.additional_constraints[7:].split(", ")}
        for allowed in [*d.floating_point_range, *d.integer_range]:
            ranges[d.name] = (allowed.from_value, allowed.to_value)
    return lines, ranges


def endpoints(probe, node):
    """Returns a line for each topic and service. An action shows as three services and two topics."""
    graph = probe.node
    if node not in graph.get_node_names():
        return set()
    publishers = graph.get_publisher_names_and_types_by_node(node, "/")
    roles = {
        "publishes": publishers,
        "subscribes": graph.get_subscriber_names_and_types_by_node(node, "/"),
        "serves": graph.get_service_names_and_types_by_node(node, "/"),
        "calls": graph.get_client_names_and_types_by_node(node, "/"),
    }
    lines = {f"{role} {name} {kind}" for role, found in roles.items() for name, kinds in found for kind in kinds}
    for topic, _ in publishers:
        for info in graph.get_publishers_info_by_topic(topic):
            qos = info.qos_profile
            offers = {qos.durability.name, qos.reliability.name} & {"TRANSIENT_LOCAL", "RELIABLE"}
            lines |= {f"publishes {topic} as {offer.lower()}" for offer in offers if info.node_name == node}
    return lines


@pytest.mark.parametrize("setup", SETUPS)
def test_released_interfaces_stay(start, probe, setup):
    executable, node, given = SETUPS[setup]
    start(executable, parameters=given)
    facts, ranges = parameters(probe, node)
    for release in RELEASES:
        if setup in ABSENT.get(release.name, ()):
            continue
        path = release / f"ros/{setup}.txt"
        if release.name == os.environ.get("PAMO_RECORD_RELEASE") and not path.exists():
            probe.spin(5)
            spans = {f"range {name} {least} {most}" for name, (least, most) in ranges.items()}
            path.write_text("".join(f"{line}\n" for line in sorted(facts | spans | endpoints(probe, node))))
        promised = set(path.read_text().splitlines())

        spans = {line for line in promised if line.startswith("range ")}
        described = {line for line in promised if line.startswith("parameter ")}
        assert not described - facts, f"release {release.name} has {sorted(described - facts)}"
        for _, name, least, most in map(str.split, spans):
            low, high = ranges.get(name, (float(least), float(most)))
            assert low <= float(least) and float(most) <= high, f"{name} took {least} to {most} in {release.name}"

        wanted = promised - spans - described
        try:
            probe.wait_until(lambda wanted=wanted: wanted <= endpoints(probe, node))
        except AssertionError:
            pytest.fail(f"release {release.name} has {sorted(wanted - endpoints(probe, node))}")


@pytest.mark.parametrize(
    ("version", "program"),
    [
        (release.name, program)
        for release in RELEASES
        for program in ("planner", "follower", "detector")
        if program not in ABSENT.get(release.name, ())
    ],
)
def test_a_released_parameter_file_opens_whole(start, probe, version, program):
    release, node = ROOT / "test/releases" / version, SETUPS[program][1]
    process = start(program, "--params-file", release / "pamo.yaml")
    file = yaml.safe_load((release / "pamo.yaml").read_text())
    stored = file["/**"]["ros__parameters"] | file[f"/**/{node}"]["ros__parameters"]
    assert {name: probe.get_parameter(f"/{node}", name) for name in stored} == stored
    assert "Ignoring parameters" not in process.log()
