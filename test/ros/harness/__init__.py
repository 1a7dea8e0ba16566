"""What the ROS tests share: processes, an rclpy node that talks to them, and builders of messages."""

from pathlib import Path

from .domain import private_domain
from .probe import BEST_EFFORT, LATCHED, RELIABLE, Probe
from .process import Process
from .waiting import PATIENCE, wait_until

ROOT = Path(__file__).resolve().parents[3]

__all__ = ["BEST_EFFORT", "LATCHED", "PATIENCE", "RELIABLE", "ROOT", "Probe", "Process", "private_domain", "wait_until"]
