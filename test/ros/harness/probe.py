import time
import uuid

import rclpy
from rcl_interfaces.srv import GetParameters, SetParameters
from rclpy.action import ActionClient
from rclpy.executors import SingleThreadedExecutor
from rclpy.parameter import Parameter, parameter_value_to_python
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from rclpy.signals import SignalHandlerOptions

from .waiting import PATIENCE, wait_until

RELIABLE = QoSProfile(depth=100)
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
BEST_EFFORT = QoSProfile(depth=100, reliability=ReliabilityPolicy.BEST_EFFORT)


class Probe:
    """An rclpy node that plays the rest of the robot. It has no thread: callbacks run while the test waits on it."""

    def __init__(self):
        self.context = rclpy.Context()
        rclpy.init(args=[], context=self.context, signal_handler_options=SignalHandlerOptions.NO)
        self.node = rclpy.create_node(
            f"probe_{uuid.uuid4().hex[:8]}", context=self.context, enable_rosout=False, start_parameter_services=False
        )
        self.executor = SingleThreadedExecutor(context=self.context)
        self.executor.add_node(self.node)
        self._publishers = {}
        self._clients = {}
        self._action_clients = {}

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.executor.shutdown()
        for client in self._action_clients.values():
            client.destroy()
        self.node.destroy_node()
        self.context.shutdown()

    def now(self):
        return self.node.get_clock().now().to_msg()

    def wait_until(self, condition, what="a condition", timeout=PATIENCE):
        """Runs callbacks until condition() is true, and returns its value."""
        return wait_until(condition, what, timeout, pause=lambda seconds: self.executor.spin_once(timeout_sec=seconds))

    def wait_for(self, future, what="an answer", timeout=PATIENCE):
        self.wait_until(future.done, what, timeout)
        return future.result()

    def spin(self, seconds):
        """Runs callbacks for a while. Use it to show that something does not happen."""
        end = time.monotonic() + seconds
        self.wait_until(lambda: time.monotonic() >= end, timeout=seconds + PATIENCE)

    def every(self, seconds, callback):
        """Calls back periodically while the test waits. Returns the timer, which has cancel()."""
        return self.node.create_timer(seconds, callback)

    def listen(self, topic, message_type, qos=RELIABLE):
        """Returns a list that grows with each message on the topic."""
        messages = []
        self.node.create_subscription(message_type, topic, messages.append, qos)
        return messages

    def publisher(self, topic, message_type, qos=RELIABLE):
        """Returns the probe's publisher on the topic. The first call settles its QoS."""
        if topic not in self._publishers:
            self._publishers[topic] = self.node.create_publisher(message_type, topic, qos)
        return self._publishers[topic]

    def publish(self, topic, message, qos=RELIABLE, subscribers=1):
        """Publishes once enough subscribers have matched."""
        publisher = self.publisher(topic, type(message), qos)
        self.wait_until(lambda: publisher.get_subscription_count() >= subscribers, f"a subscriber to {topic}")
        publisher.publish(message)

    def client(self, service, service_type):
        if service not in self._clients:
            self._clients[service] = self.node.create_client(service_type, service)
        return self._clients[service]

    def call(self, service, service_type, request=None):
        client = self.client(service, service_type)
        self.wait_until(client.service_is_ready, f"the service {service}")
        return self.wait_for(client.call_async(request or service_type.Request()), f"an answer from {service}")

    def action_client(self, action, action_type):
        """Returns a client that has found its server."""
        if action not in self._action_clients:
            self._action_clients[action] = ActionClient(self.node, action_type, action)
        client = self._action_clients[action]
        self.wait_until(client.server_is_ready, f"the action {action}")
        return client

    def send_goal(self, action, action_type, goal, on_feedback=None):
        """Returns the goal's handle, accepted or not."""
        sent = self.action_client(action, action_type).send_goal_async(goal, feedback_callback=on_feedback)
        return self.wait_for(sent, f"{action} to acknowledge a goal")

    def result(self, handle, timeout=PATIENCE):
        """Returns how an accepted goal ended: an object with status and result."""
        assert handle.accepted, "the goal was rejected"
        return self.wait_for(handle.get_result_async(), "a goal's result", timeout)

    def cancel(self, handle):
        return self.wait_for(handle.cancel_goal_async(), "a cancel to be acknowledged")

    def set_parameter(self, node, name, value):
        """Returns the node's answer, which has successful and reason."""
        request = SetParameters.Request(parameters=[Parameter(name, value=value).to_parameter_msg()])
        return self.call(f"{node}/set_parameters", SetParameters, request).results[0]

    def get_parameter(self, node, name):
        answer = self.call(f"{node}/get_parameters", GetParameters, GetParameters.Request(names=[name]))
        return parameter_value_to_python(answer.values[0])
