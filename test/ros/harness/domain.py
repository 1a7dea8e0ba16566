import contextlib
import fcntl
import os
import random
import tempfile
from pathlib import Path

from .distribution import HUMBLE


@contextlib.contextmanager
def private_domain():
    """Confines this process and its children to loopback and to a domain id, which a lock file reserves."""
    # Starting at random keeps a run away from whatever the run before it left in shared memory.
    for domain_id in random.sample(range(60, 90), 30):
        with (Path(tempfile.gettempdir()) / f"pamo-{os.getuid()}-domain-{domain_id}.lock").open("w") as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                continue
            os.environ.update(ROS_DOMAIN_ID=str(domain_id), ROS_AUTOMATIC_DISCOVERY_RANGE="LOCALHOST")
            if HUMBLE:  # later distributions warn of this name
                os.environ["ROS_LOCALHOST_ONLY"] = "1"
            os.environ.pop("ROS_STATIC_PEERS", None)
            os.environ.pop("ROS_DISCOVERY_SERVER", None)
            yield domain_id
            return
    raise RuntimeError("ROS domains 60 to 89 are all in use by other test runs")
