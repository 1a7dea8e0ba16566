# All that changes in a robot's Nav2 parameters. nav2.launch.py merges this into the file that you
# give it. If you start Nav2 yourself, copy these lines into that file.

bt_navigator:
  ros__parameters:
    default_nav_to_pose_bt_xml: $(find-pkg-share pamo)/config/navigate_to_pose.xml
    default_nav_through_poses_bt_xml: $(find-pkg-share pamo)/config/navigate_through_poses.xml
    # Milliseconds. Nav2's bring-up fails if it has not discovered pamo's actions by then.
    wait_for_service_timeout: 10000

collision_monitor:
  ros__parameters:
    # The monitor's laser source, which Nav2's own file calls `scan`. The follower passes the
    # scan on, less the object that it is pushing, so the monitor stays on for everything else.
    scan:
      topic: pamo_follower/scan
