"""What the Nav2 launch files decide, without the `launch` package."""

import sys
from xml.etree import ElementTree

import pytest
import yaml
from harness import ROOT

sys.path.insert(0, str(ROOT / "launch"))
import nav2_setup as setup

FILTERED = "pamo_follower/scan"


def file(**nodes):
    return {node: {"ros__parameters": yaml.safe_load(text)} for node, text in nodes.items()}


def test_the_planners_terms_and_the_costmaps_are_inherited():
    nav2 = file(
        planner_server="{planner_plugins: [Smac], Smac: {allow_unknown: false, tolerance: 1}}",
        global_costmap="{robot_radius: 0.3, footprint_padding: 0.25, lethal_cost_threshold: 60}",
    )
    expected = {"robot_radius": 0.3, "allow_unknown": False, "tolerance": 1.0}
    assert setup.inherit(nav2, {}, "map") == {**expected, "margin": 0.25, "lethal_cost_threshold": 60}
    assert setup.inherit(nav2, {"margin": 0.3}, "global_costmap/costmap") == expected
    assert setup.inherit({}, {}, "map") == {"allow_unknown": True, "tolerance": 0.5}


@pytest.mark.parametrize(("footprint", "taken"), [("[]", False), ("", False), ("[[1, 0], [0, 1], [0, -1]]", True)])
def test_nav2s_circle_leaves_pamo_its_own_footprint(footprint, taken):
    nav2 = file(global_costmap=f"{{robot_radius: 0.3, footprint: '{footprint}'}}")
    assert ("footprint" in setup.inherit(nav2, {}, "map")) == taken


LASER = (
    "{plugins: [voxels], voxels: {observation_sources: cloud laser, cloud: {topic: /c, data_type: PointCloud2}, %s}}"
)


def test_without_a_monitor_the_laser_is_the_costmaps():
    nav2 = file(local_costmap=LASER % "laser: {topic: base_scan}")
    assert setup.redirect_monitor(nav2, FILTERED) == ({"scan": "base_scan"}, [])
    assert "collision_monitor" not in nav2


@pytest.mark.parametrize(("given", "state"), [("", "collision_monitor_state"), ("state_topic: brakes", "brakes")])
def test_the_monitor_reads_our_scan_and_tells_its_state(given, state):
    nav2 = file(collision_monitor=f"{{observation_sources: [a, b], a: {{type: range}}, b: {{topic: front}}, {given}}}")
    assert setup.redirect_monitor(nav2, FILTERED) == ({"scan": "front", "collision_monitor_state": state}, ["a"])
    monitor = setup.read(nav2, "collision_monitor")
    assert (monitor["b.topic"], monitor["state_topic"]) == (FILTERED, state)


@pytest.mark.parametrize(("namespace", "topic"), [("", "/scan"), ("r1", "/r1/scan"), ("/a/b", "/a/b/scan")])
def test_a_relative_sensor_topic_is_the_robots_and_not_the_costmaps(namespace, topic):
    nav2 = file(
        local_costmap=LASER % "laser: {topic: scan}", global_costmap=LASER % "laser: {topic: <robot_namespace>/scan}"
    )
    setup.fill_placeholders(nav2, namespace, "")
    setup.anchor_sensor_topics(nav2, namespace)
    for costmap in setup.COSTMAPS:
        assert setup.read(nav2, costmap)["voxels.laser.topic"] == topic
        assert setup.read(nav2, costmap)["voxels.cloud.topic"] == "/c"


@pytest.mark.parametrize("placeholder", ["KEEPOUT_ZONE_ENABLED", "<min_x>"])
def test_a_placeholder_is_refused_unless_the_launch_file_knows_it(placeholder):
    nav2 = file(global_costmap=f"{{zone: {{enabled: {placeholder}}}}}")
    with pytest.raises(ValueError, match=f"global_costmap's zone.enabled holds the placeholder {placeholder}"):
        setup.fill_placeholders(nav2, "", "")
    setup.fill_placeholders(nav2, "", f"replacements = {{'{placeholder}': value}}")
    assert setup.read(nav2, "global_costmap")["zone.enabled"] == placeholder


@pytest.mark.parametrize(
    ("filters", "enabled", "off"), [("[zone]", "true", False), ("[zone]", "false", True), ("[]", "true", True)]
)
def test_a_keepout_filter_that_is_off_is_not_obeyed(filters, enabled, off):
    zone = f"{{plugin: 'nav2_costmap_2d::KeepoutFilter', enabled: {enabled}}}"
    assert setup.keepout_is_off(file(global_costmap=f"{{filters: {filters}, zone: {zone}}}")) == off


def test_the_trees_get_the_robots_controller_and_the_distributions_ports():
    text = (ROOT / "config/navigate_through_poses.xml").read_text()
    nav2 = file(controller_server="{controller_plugins: [Pursuit, Dock]}")
    jazzy, kilted = (ElementTree.fromstring(setup.adapt_tree(text, nav2, name)) for name in ("jazzy", "kilted"))
    assert jazzy.find(".//ControllerSelector").get("default_controller") == "Pursuit"
    assert jazzy.find(".//*[@error_msg]") is None
    assert kilted.find(".//FollowPath").get("error_msg") == "{follow_path_error_msg}"
    assert kilted.find(".//RemovePassedGoals").get("input_waypoint_statuses") == "{waypoint_statuses}"


def test_a_launch_file_is_read_for_what_it_does_itself():
    assert setup.pushes_namespace("PushROSNamespace(namespace)") and setup.pushes_namespace("<push-ros-namespace/>")
    assert setup.starts_container("executable='component_container_isolated'")
    assert not setup.pushes_namespace("Node(namespace=n)") and not setup.starts_container("LoadComposableNodes()")


def test_one_argument_starts_the_detector():
    def detectors(*arguments):
        return [node.parameters for node in setup.plugin_nodes(False, *arguments) if node.executable == "detector"]

    assert detectors(False, {}) == []
    assert detectors(True, {}) == [{"use_sim_time": False}]
    assert detectors(True, {"push_unknown": True}) == [{"use_sim_time": False, "push_unknown": True}]
    with pytest.raises(ValueError, match="needs the detector"):
        detectors(False, {"push_unknown": True})


def test_the_plugins_overlay_keeps_the_wrapped_plugins_parameters():
    nav2 = file(planner_server="{GridBased: {plugin: NavFn, tolerance: 0.4}}")
    setup.merge(nav2, setup.load(str(ROOT / "config/nav2_plugins.yaml")))
    planner = setup.read(nav2, "planner_server")
    assert (planner["GridBased.plugin"], planner["GridBased.tolerance"]) == ("pamo::Planner", 0.4)
    exported = {entry.get("type") for entry in ElementTree.parse(ROOT / "plugins/plugins.xml").iter("class")}
    assert exported == {planner["GridBased.plugin"], setup.read(nav2, "controller_server")["FollowPath.plugin"]}


def test_the_demos_wrap_the_controller_that_the_distribution_ships():
    nav2 = file(
        planner_server="{GridBased: {plugin: nav2_navfn_planner/NavfnPlanner}}",
        controller_server="{FollowPath: {plugin: 'dwb_core::DWBLocalPlanner'}}",
    )
    setup.wrap_plugins(nav2, setup.load(str(ROOT / "config/nav2_plugins.yaml")))
    controller = setup.read(nav2, "controller_server")
    assert controller["FollowPath.plugin"] == "pamo::Controller"
    assert controller["FollowPath.primary_controller"] == "dwb_core::DWBLocalPlanner"
    assert setup.read(nav2, "planner_server")["GridBased.primary_planner"] == "nav2_navfn_planner/NavfnPlanner"
