"""What the planner keeps across a restart, and what the detector tells it."""

from pathlib import Path

from harness import LATCHED
from harness.planner import CODES, Planner, pushed
from std_msgs.msg import Bool
from std_srvs.srv import Trigger

from pamo.srv import AllowPush, ListPermissions


def restart(planner, start, meanwhile=lambda: None):
    """Ends a planner, and starts another in its namespace. The map and the list are latched."""
    planner.process.stop()
    # A client that still knows the old server sends it a request that nobody answers.
    client = planner.probe.client(planner.name("pamo/list_permissions"), ListPermissions)
    planner.until(lambda: not client.service_is_ready(), "its end")
    meanwhile()
    remaps = [f"__ns:={planner.namespace}", *(f"/{t}:={t}" for t in ("tf", "tf_static", "diagnostics", "clock"))]
    planner.process = start("planner", *(word for remap in remaps for word in ("-r", remap)))
    planner.process.wait_for_log("Ready to plan")
    # A request that is sent during discovery can be lost too, so the first is repeated.
    asked = []

    def is_answered():
        asked.append(client.call_async(ListPermissions.Request()))
        planner.probe.spin(0.2)
        return any(request.done() for request in asked)

    planner.until(is_answered, "its first answer")


def listed(planner):
    return planner.call("list_permissions", ListPermissions)


def forbid(planner):
    assert planner.call("allow_push", AllowPush, AllowPush.Request(id="crate", allow=False)).success


def test_a_forbidden_box_outlives_the_planner_until_all_is_cleared(start, probe, ros_home):
    planner = Planner(start, probe).furnish()
    forbid(planner)
    file = Path(listed(planner).file)
    assert file.is_relative_to(ros_home) and "crate" in file.read_text(), "it is stored before the answer"
    assert pushed(Planner(start, probe).furnish().plan()) == {"crate"}, "in another namespace"

    restart(planner, start)
    planner.until(lambda: [o.id for o in listed(planner).forbidden.objects] == ["crate"], "the prohibition")
    assert not planner.ask().plans

    assert planner.call("clear_permissions", Trigger).success
    planner.until(lambda: planner.ask().plans, "a plan")
    assert "crate" not in Path(listed(planner).file).read_text()


def test_after_a_damaged_file_only_a_click_allows_a_push(start, probe):
    planner = Planner(start, probe).furnish()
    forbid(planner)
    file = Path(listed(planner).file)
    restart(planner, start, lambda: file.write_bytes(file.read_bytes()[:100]))

    assert "set aside" in planner.process.log() and len(list(file.parent.glob("*.damaged-*"))) == 1
    assert listed(planner).clicks_only
    planner.until(lambda: planner.ask().error_code == CODES.NO_VALID_PATH, "a refusal")
    request = AllowPush.Request(id="crate", allow=True)
    planner.until(lambda: planner.call("allow_push", AllowPush, request).success, "the click")
    assert pushed(planner.plan()) == {"crate"}


def test_the_detector_announces_push_unknown(start, probe):
    start("detector", "-r", "__ns:=/announcing", parameters={"push_unknown": True})
    said = probe.listen("/announcing/pamo_detector/push_unknown", Bool, LATCHED)
    probe.wait_until(lambda: said and said[-1].data, "the parameter")
    assert probe.set_parameter("/announcing/pamo_detector", "push_unknown", False).successful
    probe.wait_until(lambda: not said[-1].data, "its new value")
