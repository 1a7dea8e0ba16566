import time

# Seconds. Only a failing test waits this long, so it can be generous to a loaded machine.
PATIENCE = 60.0


def wait_until(condition, what="a condition", timeout=PATIENCE, pause=time.sleep):
    """Returns the first true value of condition()."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        assert time.monotonic() < deadline, f"waited {timeout:g} s for {what}"
        pause(0.02)
    return value
