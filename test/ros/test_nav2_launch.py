"""nav2.launch.py, started by `ros2 launch` where there is one, with a launch file that stands in for Nav2's."""

import shutil
import signal
import subprocess

import pytest
import yaml
from harness import PATIENCE

pytestmark = pytest.mark.skipif(not shutil.which("ros2"), reason="this ROS has no ros2 command")

NAV2_LAUNCH = """<launch><executable cmd="cp $(var params_file) merged.yaml"/></launch>"""
FOOTPRINT = "[[0.3, 0.2], [-0.3, 0.2], [-0.3, -0.2], [0.3, -0.2]]"
NAV2_PARAMETERS = f"""
/**:
  ros__parameters: {{enable_stamped_cmd_vel: true}}
/**/bt_navigator:
  ros__parameters: {{robot_base_frame: base, default_nav_to_pose_bt_xml: old.xml}}
controller_server:
  ros__parameters: {{FollowPath: {{max_speed: 0.3}}}}
global_costmap:
  global_costmap:
    ros__parameters: {{footprint: "{FOOTPRINT}"}}
collision_monitor:
  ros__parameters:
    observation_sources: [camera, lidar]
    camera: {{type: pointcloud, topic: points}}
    lidar: {{type: scan, topic: front/scan}}
"""


def test_it_merges_the_overlay_and_takes_the_robot_from_nav2s_parameters(probe, tmp_path):
    (tmp_path / "nav2.xml").write_text(NAV2_LAUNCH)
    (tmp_path / "nav2.yaml").write_text(NAV2_PARAMETERS, encoding="utf-16")
    arguments = ["namespace:=r1", "nav2_params_file:=nav2.yaml", "nav2_launch_file:=nav2.xml"]
    with (tmp_path / "log").open("w") as log:
        launch = subprocess.Popen(["ros2", "launch", "pamo", "nav2.launch.py", *arguments], cwd=tmp_path, stdout=log)
    try:
        assert probe.get_parameter("/r1/pamo", "footprint") == FOOTPRINT
        assert probe.get_parameter("/r1/pamo", "use_goal_pose") is False
        for name, value in {"use_nav2": True, "enable_stamped_cmd_vel": True, "robot_base_frame": "base"}.items():
            assert probe.get_parameter("/r1/pamo_follower", name) == value
        probe.wait_until(lambda: probe.node.count_subscribers("/r1/front/scan"), "the follower to read the laser")
        probe.wait_until(lambda: probe.node.count_publishers("/r1/cmd_vel_nav"), "the follower's velocities")
        probe.wait_until((tmp_path / "merged.yaml").exists, "Nav2 to be started")
    finally:
        launch.send_signal(signal.SIGINT)
        assert launch.wait(PATIENCE) == 0

    merged = {
        node: entry.get("ros__parameters")
        for node, entry in yaml.safe_load((tmp_path / "merged.yaml").read_text()).items()
    }
    assert merged["/**/bt_navigator"]["default_nav_to_pose_bt_xml"].endswith("/navigate_to_pose.xml")
    assert merged["collision_monitor"]["lidar.topic"] == "pamo_follower/scan"
    assert merged["collision_monitor"]["camera.topic"] == "points"
    assert merged["controller_server"] == {"FollowPath.max_speed": 0.3}
    assert "camera" in (tmp_path / "log").read_text()
