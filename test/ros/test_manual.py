"""docs/ros.md and config/pamo.yaml say what the running nodes say.

PAMO_WRITE_MANUAL=1 rewrites the manual's tables of parameters first.
"""

import json
import os
import re

import pytest
import yaml
from harness import ROOT
from rcl_interfaces.srv import DescribeParameters, ListParameters
from rclpy import action

from pamo.action import ComputePlan

MANUAL = ROOT / "docs/ros.md"
NODES = {"planner": "pamo", "follower": "pamo_follower", "detector": "pamo_detector", "simulator": "pamo_simulator"}
ON_A_ROBOT = ["planner", "follower", "detector"]
SCENE = {"scene": str(ROOT / "examples/door.yaml")}

# What any node has, and the manual leaves to a sentence.
COMMON = re.compile(r"(rcl_interfaces|lifecycle_msgs|bond|tf2_msgs|rosgraph_msgs)/")


@pytest.fixture(scope="module")
def parameters(start_for_module, probe_for_module):
    """parameters["planner"]["speed"] is that parameter's default and its descriptor."""
    probe, found = probe_for_module, {}
    for program, node in NODES.items():
        start_for_module(program, "-r", "__ns:=/defaults", parameters=SCENE if program == "simulator" else {})
        node = f"/defaults/{node}"
        names = probe.call(f"{node}/list_parameters", ListParameters).result.names
        answer = probe.call(f"{node}/describe_parameters", DescribeParameters, DescribeParameters.Request(names=names))
        found[program] = {
            d.name: ("" if d.name in SCENE else probe.get_parameter(node, d.name), d)
            for d in answer.descriptors
            if d.name != "use_sim_time"
        }
    return found


def row(default, descriptor):
    shown = default if isinstance(default, str) and default.isidentifier() else json.dumps(default)
    choices = descriptor.additional_constraints
    notes = [descriptor.description]
    if choices.startswith("one of ") and not all(choice in notes[0] for choice in choices[7:].split(", ")):
        notes.append(f"{choices.capitalize()}.")
    return f"| `{descriptor.name}`{' †' if descriptor.read_only else ''} | `{shown}` | {' '.join(notes)} |\n"


def test_the_manual_has_every_parameter(parameters):
    rows = {program: [row(*found) for found in own.values()] for program, own in parameters.items()}
    shared = [line for line in rows["planner"] if all(line in rows[program] for program in ON_A_ROBOT)]
    tables = {"shared": shared, "simulator": rows["simulator"]}
    tables |= {program: [line for line in rows[program] if line not in shared] for program in ON_A_ROBOT}

    manual = wanted = MANUAL.read_text()
    for name, lines in tables.items():
        mark = f"<!-- parameters: {name} -->\n"
        table = mark + "\n| Parameter | Default | Meaning |\n| --- | --- | --- |\n" + "".join(lines)
        wanted, count = re.subn(mark + r"(\n(\|.*\n)+)?", lambda _, table=table: table, wanted)
        assert count == 1, f"the manual needs one {mark}"
    if os.environ.get("PAMO_WRITE_MANUAL"):
        MANUAL.write_text(manual := wanted)
    assert manual == wanted, "run this test with PAMO_WRITE_MANUAL=1"


@pytest.mark.parametrize("program", ON_A_ROBOT)
def test_the_parameter_file_has_exactly_the_defaults(parameters, program):
    file = yaml.safe_load((ROOT / "config/pamo.yaml").read_text())
    shipped = file["/**"]["ros__parameters"] | file[f"/**/{NODES[program]}"]["ros__parameters"]
    # A parameter file cannot hold an empty list.
    defaults = {name: default for name, (default, _) in parameters[program].items() if default != []}
    assert {name: repr(value) for name, value in shipped.items()} == {n: repr(v) for n, v in defaults.items()}


def documented(program):
    """Returns ("from" or "to", name, type) for each row that names the program."""
    rows = re.findall(r"^\| (`[^|]+`) \| (\w+/\w+) \|([^|]*)\|([^|]*)\|", MANUAL.read_text(), re.MULTILINE)
    return {
        (end, name.lstrip("/"), kind)
        for names, kind, source, sink in rows
        for name in re.findall("`(.*?)`", names)
        for end, who in (("from", source), ("to", sink))
        if program in who
    }


def in_use(graph, node, namespace):
    if (node, namespace) not in graph.get_node_names_and_namespaces():
        return set()
    ends = {
        "from": [
            *graph.get_publisher_names_and_types_by_node(node, namespace),
            *graph.get_service_names_and_types_by_node(node, namespace),
            *action.get_action_server_names_and_types_by_node(graph, node, namespace),
        ],
        "to": [
            *graph.get_subscriber_names_and_types_by_node(node, namespace),
            *graph.get_client_names_and_types_by_node(node, namespace),
            *action.get_action_client_names_and_types_by_node(graph, node, namespace),
        ],
    }
    return {
        (end, name.removeprefix(namespace).lstrip("/"), re.sub("/(msg|srv|action)/", "/", kinds[0]))
        for end, found in ends.items()
        for name, kinds in found
        if "/_action/" not in name and not COMMON.match(kinds[0])
    }


@pytest.mark.parametrize("program", NODES)
def test_the_manual_has_every_topic_service_and_action(start, probe, program):
    scene = ROOT / "test/releases/0.1.0/scenes/floor.yaml"  # which has a keep-out mask
    setups = {
        "follower": [{}, {"use_nav2": True}, {"use_nav2_plugins": True}],
        "simulator": [{"scene": str(scene)}],
    }.get(program, [{}])
    namespaces = [f"/{program}{number}" for number in range(len(setups))]
    for namespace, given in zip(namespaces, setups, strict=True):
        start(program, "-r", f"__ns:={namespace}", parameters=given)

    def used():
        return set().union(*(in_use(probe.node, NODES[program], namespace) for namespace in namespaces))

    listed = documented(program)
    try:
        probe.wait_until(lambda: used() >= listed)
        probe.spin(0.5)  # for any that the manual lacks
    finally:
        assert used() == listed


def test_the_manual_has_every_error_code():
    codes = re.findall(r"^\| (\d+) \| `(\w+)` \|", MANUAL.read_text(), re.MULTILINE)
    result = ComputePlan.Result
    defined = {name: getattr(result, name) for name in dir(type(result)) if name.isupper() and name[0] != "_"}
    assert {name: int(code) for code, name in codes} == defined
