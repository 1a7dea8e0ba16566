"""A push through the compiled plugins under the real Nav2, where that is installed. Run `make build` first."""

import re
import signal
import subprocess

import pytest
from action_msgs.msg import GoalStatus
from ament_index_python.packages import get_packages_with_prefixes
from geometry_msgs.msg import PoseStamped
from harness import LATCHED, PATIENCE
from nav2_msgs import action

from pamo.msg import Progress

pytestmark = pytest.mark.skipif(
    "nav2_bringup" not in get_packages_with_prefixes(), reason="Nav2 is not installed, so the plugins were not built"
)


def test_nav2s_own_launch_file_and_tree_push_the_crate_through_the_door(probe, tmp_path):
    log = tmp_path / "log"
    with log.open("w") as output:
        launch = subprocess.Popen(["ros2", "launch", "pamo", "nav2_demo.launch.py", "rviz:=false"], stdout=output)
    try:
        goals, progress = (
            probe.listen("pamo_simulator/goal", PoseStamped, LATCHED),
            probe.listen("pamo/progress", Progress),
        )
        probe.wait_until(lambda: goals and "Managed nodes are active" in log.read_text(), "Nav2", timeout=120)
        doctor = subprocess.run(["ros2", "run", "pamo", "doctor"], capture_output=True, text=True, check=False)
        assert doctor.returncode == 0, doctor.stdout
        handle = probe.send_goal("navigate_to_pose", action.NavigateToPose, action.NavigateToPose.Goal(pose=goals[0]))
        assert probe.result(handle, timeout=180).status == GoalStatus.STATUS_SUCCEEDED
        assert any(report.state == Progress.PUSHING for report in progress)
        assert "ran into a wall" not in log.read_text()
    finally:
        launch.send_signal(signal.SIGINT)
        launch.wait(PATIENCE)
        print(log.read_text()[-8000:])
    assert not re.search(r"(planner|controller)_server-\d+\]: process has died", log.read_text())
