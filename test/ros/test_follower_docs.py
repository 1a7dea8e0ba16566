"""The follower's page and its part of the parameter file say what the running node says."""

import re

import yaml
from harness import ROOT
from rcl_interfaces.srv import DescribeParameters, ListParameters

NODE = "/pamo_follower"
PAGE = (ROOT / "docs/follower.md").read_text()


def rows(heading):
    section = PAGE.split(f"## {heading}\n")[1].split("\n## ")[0]
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in section.splitlines() if line.startswith("| `")]


def test_parameters(start, probe):
    start("follower")
    names = probe.call(f"{NODE}/list_parameters", ListParameters).result.names
    described = probe.call(f"{NODE}/describe_parameters", DescribeParameters, DescribeParameters.Request(names=names))
    defaults = {name: probe.get_parameter(NODE, name) for name in names}

    table = {name.strip("`"): (yaml.safe_load(value.strip("`")), live) for name, value, live, _ in rows("Parameters")}
    assert table == {d.name: (defaults[d.name], "no" if d.read_only else "yes") for d in described.descriptors}

    file = yaml.safe_load((ROOT / "config/pamo.yaml").read_text())
    shipped = file["/**"]["ros__parameters"] | file[f"/**{NODE}"]["ros__parameters"]
    assert shipped | {"use_sim_time": False} == defaults


def test_topics(start, probe):
    def in_use():
        name = NODE.lstrip("/")
        if name not in probe.node.get_node_names():
            return None
        topics = probe.node.get_publisher_names_and_types_by_node(name, "/")
        topics += probe.node.get_subscriber_names_and_types_by_node(name, "/")
        return {
            (topic.split("/_action")[0], re.sub(r"/(msg|action)/|_FeedbackMessage", "/", types[0]).rstrip("/"))
            for topic, types in topics
            if not re.search(r"/(rosout|parameter_events|bond|transition_event|_action/status)$", topic)
        }

    start("follower", parameters={"use_nav2": True})
    documented = {
        ("/" + name.replace("~", NODE).lstrip("/"), kind)
        for names, kind, *_ in rows("Topics")
        for name in re.findall("`(.*?)`", names)
        if name != "pamo/plan"
    }
    probe.wait_until(lambda: in_use() == documented, f"the node to use {sorted(documented)}")
