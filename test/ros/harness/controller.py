"""Plays Nav2's controller_server."""

import math
import time
from dataclasses import dataclass, field

from nav2_msgs.action import FollowPath
from rclpy.action import ActionServer, CancelResponse
from rclpy.task import Future

from .messages import xy_yaw


@dataclass
class Job:
    """A goal, and the wall time for which it had the wheels."""

    handle: object
    began: float = field(default_factory=time.time)
    ended: float = math.inf
    outcome: Future = field(default_factory=Future)
    reached: int = 0
    braking: int = 4  # cycles for which it goes on after a cancel

    @property
    def request(self):
        return self.handle.request

    @property
    def poses(self):
        return [xy_yaw(stamped.pose) for stamped in self.request.path.poses]


class Controller:
    """Carries a base along each path, and ends a little short of it as a goal checker would."""

    def __init__(self, base):
        self.base = base
        self.jobs = []
        self.frozen = False
        self.error_code = 0
        self._server = ActionServer(
            base.probe.node,
            FollowPath,
            "/follow_path",
            self._execute,
            cancel_callback=lambda _: CancelResponse.ACCEPT,
        )
        self._timer = base.probe.every(0.05, self._cycle)

    def close(self):
        self._timer.cancel()
        self._server.destroy()

    @property
    def job(self):
        return self.jobs[-1] if self.jobs and self.jobs[-1].ended == math.inf else None

    async def _execute(self, handle):
        if self.job:
            self._end(self.job.handle.abort)
        job = Job(handle, outcome=Future(executor=self.base.probe.executor))
        self.jobs.append(job)
        return await job.outcome

    def _end(self, verdict, code=0):
        job = self.job
        job.ended = time.time()
        verdict()
        job.outcome.set_result(FollowPath.Result(error_code=code) if code else FollowPath.Result())

    def _cycle(self):
        if not (job := self.job):
            return
        if job.handle.is_cancel_requested:
            job.braking -= 1
            if job.braking == 0:
                self._end(job.handle.canceled)
        elif self.error_code:
            self._end(job.handle.abort, self.error_code)
        elif self.frozen:
            job.handle.publish_feedback(FollowPath.Feedback(distance_to_goal=7.0, speed=0.5))
        elif job.reached + 3 >= len(job.poses):
            self._end(job.handle.succeed)
        else:
            job.reached += 1
            self.base.x, self.base.y, self.base.yaw = job.poses[job.reached]
