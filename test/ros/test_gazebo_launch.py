"""What gazebo.launch.py starts, by the model of `launch`, with a folder that stands in for Nav2's packages."""

import sys
from pathlib import Path

import pytest
import yaml
from harness import ROOT, launcher

sys.path.insert(0, str(ROOT / "launch"))
import gazebo_setup as gazebo
import nav2_setup as setup

STOCK = {
    "planner_server": {"ros__parameters": {"GridBased.plugin": "NavFn"}},
    "controller_server": {"ros__parameters": {"FollowPath.plugin": "MPPI"}},
    "global_costmap": {"ros__parameters": {"robot_radius": 0.22}},
}


@pytest.fixture
def install(tmp_path, monkeypatch):
    index = tmp_path / "share/ament_index/resource_index/packages"
    index.mkdir(parents=True)
    (tmp_path / "share/nav2_bringup/params").mkdir(parents=True)
    (tmp_path / "share/nav2_bringup/params/nav2_params.yaml").write_text(yaml.safe_dump(STOCK))
    monkeypatch.setenv("AMENT_PREFIX_PATH", str(tmp_path))
    monkeypatch.setattr(setup, "DISTRIBUTION", "jazzy")
    return lambda *packages: [(index / name).touch() for name in packages]


def evaluate(*arguments):
    return launcher.evaluate(ROOT / "launch/gazebo.launch.py", *arguments)


def test_it_names_every_missing_package_at_once(install):
    install("nav2_bringup", "ros_gz_sim", "robot_state_publisher", "xacro")
    with pytest.raises(RuntimeError, match="install ros-jazzy-ros-gz-bridge ros-jazzy-nav2-minimal-tb3-sim$"):
        evaluate("rviz:=false")
    with pytest.raises(ValueError, match="but no turtlebot3_burger"):
        evaluate("robot:=turtlebot3_burger")


@pytest.mark.parametrize(
    ("robot", "file", "outline"),
    [
        ("turtlebot3_waffle", "tb3_simulation_launch.py", "footprint"),
        ("turtlebot4", "tb4_simulation_launch.py", "robot_radius"),
    ],
)
def test_nav2_gets_the_world_its_map_the_plugins_and_the_true_outline(install, robot, file, outline):
    install(*gazebo.PACKAGES, *gazebo.ROBOTS[robot].packages, "rviz2")
    cleanup, simulation, plugins, _ = evaluate(f"robot:={robot}")
    given = dict(simulation.launch_arguments)
    nav2, placed = setup.load(given["params_file"]), setup.load(given["map"])
    image = Path(given["map"]).with_name(placed["image"]).read_bytes()
    cleanup.on_shutdown[0].function({})

    assert simulation.source.endswith(file) and Path(given["world"]).exists() and not Path(given["map"]).exists()
    assert dict(plugins.launch_arguments) == {"robot": robot, "use_sim_time": "true"}
    assert setup.read(nav2, "planner_server")["GridBased.plugin"] == "pamo::Planner"
    assert setup.read(nav2, "amcl")["initial_pose.x"] == float(given["x_pose"])
    own = setup.read(setup.load(str(ROOT / f"config/robots/{robot}.yaml")), "pamo")
    assert setup.read(nav2, "global_costmap")[outline] == own[outline]

    header, _, shades = image.partition(b"\n")
    width, height = map(int, header.split()[1:3])

    def shade(x, y):
        return shades[(height - 1 - int(y / placed["resolution"])) * width + int(x / placed["resolution"])]

    assert len(shades) == width * height
    assert (shade(2.76, 1.56), shade(2.76, 3.04)) == (gazebo.FREE, gazebo.WALL)  # the box's doorway, and its wall
