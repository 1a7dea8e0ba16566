"""Both nodes under a lifecycle manager that is played from here, and the files that point Nav2 at them."""

import uuid
from xml.etree import ElementTree

import yaml
from action_msgs.msg import GoalStatus
from bond.msg import Status
from harness import LATCHED, ROOT
from harness.base import FORGIVING, REACH, Base, straight_plan
from harness.messages import box, object_array
from lifecycle_msgs.msg import State, Transition
from lifecycle_msgs.srv import ChangeState, GetState
from nav2_msgs import action
from sensor_msgs.msg import LaserScan

NODES = ["pamo", "pamo_follower"]


class Manager:
    """Takes the nodes through a transition in turn, and keeps a bond with each, as Nav2's manager does."""

    def __init__(self, probe):
        self.probe = probe
        self.instance = str(uuid.uuid4())
        self.heard = probe.listen("/bond", Status)
        publisher = probe.publisher("/bond", Status)
        probe.every(
            0.1, lambda: [publisher.publish(Status(id=n, instance_id=self.instance, active=True)) for n in NODES]
        )

    def change(self, transition, state, nodes=NODES):
        for node in nodes:
            request = ChangeState.Request(transition=Transition(id=transition))
            assert self.probe.call(f"/{node}/change_state", ChangeState, request).success
            assert self.probe.call(f"/{node}/get_state", GetState).current_state.id == state

    def bonded(self):
        last = {status.id: status.active for status in self.heard if status.instance_id != self.instance}
        return [node for node in NODES if last.get(node)]


def test_the_manager_brings_both_nodes_up_and_down(start, probe):
    start("planner", parameters={"autostart": False})
    start("follower", parameters={**FORGIVING, "autostart": False, "use_nav2": True})
    manager, base, plan = Manager(probe), Base(probe), straight_plan(40, push=(0.1, 40))
    probe.publish("/pamo/offered_plan", plan, LATCHED)
    probe.publish("/objects", object_array(box("crate", 0.1 + REACH, 0)), LATCHED)

    def follow():
        return probe.send_goal("/pamo_follower/follow_path", action.FollowPath, action.FollowPath.Goal(path=plan.path))

    def compute():
        return probe.send_goal("/pamo/compute_path_to_pose", action.ComputePathToPose, action.ComputePathToPose.Goal())

    manager.change(Transition.TRANSITION_CONFIGURE, State.PRIMARY_STATE_INACTIVE)
    assert not follow().accepted and not compute().accepted
    assert not manager.bonded() and not base.commands

    manager.change(Transition.TRANSITION_ACTIVATE, State.PRIMARY_STATE_ACTIVE)
    probe.wait_until(lambda: manager.bonded() == NODES, "both bonds")
    assert compute().accepted
    handle = follow()
    base.wait_to_move()

    manager.change(Transition.TRANSITION_DEACTIVATE, State.PRIMARY_STATE_INACTIVE, reversed(NODES))
    assert probe.result(handle).status == GoalStatus.STATUS_ABORTED
    base.assert_stops()
    base.assert_silent()
    probe.wait_until(lambda: not manager.bonded(), "both bonds to be broken")
    assert not follow().accepted
    manager.change(Transition.TRANSITION_CLEANUP, State.PRIMARY_STATE_UNCONFIGURED, reversed(NODES))
    manager.change(Transition.TRANSITION_UNCONFIGURED_SHUTDOWN, State.PRIMARY_STATE_FINALIZED, reversed(NODES))


def test_the_overlay_and_its_trees_name_what_the_nodes_offer(start, probe):
    namespace = "/tb1"
    start("planner", "-r", f"__ns:={namespace}")
    start("follower", "-r", f"__ns:={namespace}", parameters={"use_nav2": True})
    overlay = yaml.safe_load((ROOT / "config/nav2_overlay.yaml").read_text())
    trees = [path for name, path in overlay["bt_navigator"]["ros__parameters"].items() if name.endswith("bt_xml")]
    found = set()
    for path in trees:
        for node in ElementTree.parse(path.replace("$(find-pkg-share pamo)", str(ROOT))).iterfind(".//*[@server_name]"):
            probe.action_client(f"{namespace}/{node.get('server_name')}", getattr(action, node.tag))
            found.add(node.tag)
    assert found == {"ComputePathToPose", "ComputePathThroughPoses", "FollowPath"}

    scans = probe.listen(f"{namespace}/{overlay['collision_monitor']['ros__parameters']['scan']['topic']}", LaserScan)
    scanner = probe.publisher(f"{namespace}/scan", LaserScan)
    probe.every(0.1, lambda: scanner.publish(LaserScan(ranges=[1.0])))
    assert list(probe.wait_until(lambda: scans, "a scan for the monitor")[0].ranges) == [1.0]
