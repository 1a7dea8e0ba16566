"""Sends Nav2 a goal, and asks on the terminal before each push.

Set the planner's answer_time to 60 or so, start Nav2 and plugins.launch.py, and run:

    python3 operator_in_the_loop.py X Y
"""

import math
import sys

import rclpy
from geometry_msgs.msg import PoseStamped
from nav2_simple_commander.robot_navigator import BasicNavigator
from rclpy.qos import DurabilityPolicy, QoSProfile

from pamo.msg import MovedObject, PushRequest
from pamo.srv import AllowPush


def tell(moved: MovedObject) -> None:
    before, after = moved.before.position, moved.after.position
    print(f"Moved {moved.id!r} from ({before.x:.2f}, {before.y:.2f}) to ({after.x:.2f}, {after.y:.2f})")


def main(x: float, y: float) -> None:
    rclpy.init()
    navigator = BasicNavigator()
    answers = navigator.create_client(AllowPush, "pamo/allow_push")

    def ask(request: PushRequest) -> None:
        if request.object.id:
            gain = "open the only way" if math.isinf(request.time_saved) else f"save {request.time_saved:.0f} s"
            answer = input(f"To push the {request.kind or 'thing'} {request.object.id!r} would {gain}. Push it? [y/N] ")
            answers.call_async(AllowPush.Request(id=request.object.id, allow=answer.strip().lower() == "y"))

    latched = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
    navigator.create_subscription(PushRequest, "pamo/push_request", ask, latched)
    navigator.create_subscription(MovedObject, "pamo/moved", tell, 10)

    goal = PoseStamped()
    goal.header.frame_id, goal.pose.position.x, goal.pose.position.y = "map", x, y
    navigator.goToPose(goal)
    while not navigator.isTaskComplete():  # which runs the callbacks
        pass
    print(navigator.getResult())


if __name__ == "__main__":
    main(*map(float, sys.argv[1:3]))
