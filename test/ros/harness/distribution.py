"""What the tests cannot ask of every ROS."""

import os

import pytest

HUMBLE = os.environ["ROS_DISTRO"] == "humble"

needs_error_codes = pytest.mark.skipif(HUMBLE, reason="Humble's Nav2 actions have no error codes")
