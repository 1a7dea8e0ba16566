"""Builders of messages, and a small world: two rooms, with a crate in the only door between them."""

import math
from array import array

from builtin_interfaces.msg import Time
from geometry_msgs.msg import Point, Pose, PoseStamped, PoseWithCovarianceStamped, Quaternion, TransformStamped, Vector3
from nav_msgs.msg import OccupancyGrid
from std_msgs.msg import Header
from tf2_msgs.msg import TFMessage

from pamo.msg import MovableObject, MovableObjectArray

START = (1.0, 2.0, 0.0)
GOAL = (5.0, 3.0, 0.0)
DOOR = (3.0, 2.0)


def header(frame="map", stamp=None):
    return Header(frame_id=frame, stamp=stamp or Time())


def quaternion(yaw):
    return Quaternion(z=math.sin(yaw / 2), w=math.cos(yaw / 2))


def pose(x, y, yaw=0.0):
    return Pose(position=Point(x=float(x), y=float(y)), orientation=quaternion(yaw))


def xy_yaw(message):
    """The inverse of pose."""
    return message.position.x, message.position.y, 2 * math.atan2(message.orientation.z, message.orientation.w)


def pose_stamped(x, y, yaw=0.0, frame="map", stamp=None):
    return PoseStamped(header=header(frame, stamp), pose=pose(x, y, yaw))


def initial_pose(x, y, yaw=0.0, frame="map"):
    message = PoseWithCovarianceStamped(header=header(frame))
    message.pose.pose = pose(x, y, yaw)
    return message


def transform(x, y, yaw=0.0, parent="map", child="base_link", stamp=None):
    link = TransformStamped(header=header(parent, stamp), child_frame_id=child)
    link.transform.translation = Vector3(x=float(x), y=float(y))
    link.transform.rotation = quaternion(yaw)
    return TFMessage(transforms=[link])


def room_map(width, height, walls=(), resolution=0.05, origin=(0.0, 0.0, 0.0)):
    """A walled room, in metres. Each inner wall is a rectangle (x0, y0, x1, y1), measured from the origin."""
    columns, rows = round(width / resolution), round(height / resolution)
    cells = array("b", bytes(columns * rows))
    r = resolution
    outline = [(0, 0, width, r), (0, height - r, width, height), (0, 0, r, height), (width - r, 0, width, height)]
    for wall in [*outline, *walls]:
        x0, y0, x1, y1 = (round(metres / resolution) for metres in wall)
        for row in range(y0, y1):
            cells[row * columns + x0 : row * columns + x1] = array("b", [100] * (x1 - x0))
    grid = OccupancyGrid(header=header(), data=cells)
    grid.info.resolution, grid.info.width, grid.info.height = resolution, columns, rows
    grid.info.origin = pose(*origin)
    return grid


def door_map(door_width=0.9):
    """Two rooms of 3 m by 4 m, with a door at DOOR."""
    x, y = DOOR
    return room_map(6, 4, [(x - 0.05, 0, x + 0.05, y - door_width / 2), (x - 0.05, y + door_width / 2, x + 0.05, 4)])


def box(name, x, y, yaw=0.0, size=(0.5, 0.5), **fields):
    return MovableObject(id=name, pose=pose(x, y, yaw), length=float(size[0]), width=float(size[1]), **fields)


def object_array(*objects, frame="map", stamp=None):
    return MovableObjectArray(header=header(frame, stamp), objects=list(objects))


def door_objects(**fields):
    """The crate that blocks door_map's door."""
    return object_array(box("crate", *DOOR, **fields))
