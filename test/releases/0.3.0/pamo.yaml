# Every parameter of pamo's nodes, at its default. Copy this file, change what differs on your robot, and give
# it to every node. Write decimals with their point.

# The robot, for all nodes.
/**:
  ros__parameters:
    # The frame that plans are made in.
    global_frame: map
    # The frame of odometry. Where tf lacks it, the localiser's pose is used as it is.
    odom_frame: odom
    # The robot's frame, in the middle of its axle.
    robot_base_frame: base_link
    # Seconds that a transform may be late.
    transform_tolerance: 0.3
    # Radius of a round robot, in metres. Used when there is no footprint.
    robot_radius: 0.22
    # The robot's outline as a string of [x, y] corners in metres, as in Nav2. It may be concave.
    footprint: "[]"
    # Top speed, in m/s.
    speed: 0.5
    # Top speed while pushing, in m/s.
    push_speed: 0.25
    # Top speed in reverse, in m/s. 0 forbids reversing.
    reverse_speed: 0.1
    # Top rate of turn, in rad/s.
    turn_rate: 1.0
    # Metres kept from whatever is not being pushed.
    margin: 0.05
    # Corners, as in footprint, within which a safety monitor stops the robot. Nav2's are found unasked.
    stop_zone: "[]"

/**/pamo:
  ros__parameters:
    # --- The search
    # hybrid predicts pushes with physics; rc and mo are exact on a lattice.
    algorithm: hybrid
    # Metres that a whole trip may drive while pushing. 0 forbids pushing; negative is no limit.
    max_push_distance: -1.0
    # Seconds of wall time after which a search returns the best that it has.
    max_planning_time: 5.0
    # MiB that a search may use.
    memory_limit: 1024
    # Metres that an occupied goal may be moved to a free place.
    tolerance: 0.0
    # Let the robot into unknown cells. Objects may then cross unknown gaps up to 15 cm wide.
    allow_unknown: false
    # For hybrid: seconds of driving that are worth avoiding one touch of an object.
    touch_cost: 2.0
    # For hybrid: more buys a better plan with more time.
    effort: 0
    # For hybrid: run the paper's own H-PAMO*, which is slow, for comparison.
    paper_preset: false
    # When there is no plan, spend the time that is left on finding out why.
    explain: true
    # Metres that a path for Nav2 keeps from obstacles where there is room, since its controllers cut corners.
    nav2_clearance: 0.3

    # --- Maps and objects
    # The least value that is a wall in the map, or closed in the keep-out mask.
    lethal_cost_threshold: 100
    # Refine the pose and the objects by the scan, and plan round what else it shows.
    use_scan: true
    # LaserScan topics besides scan, parted by spaces. Under Nav2's plugins, the local costmap's are added.
    other_laser_topics: ""
    # PointCloud2 topics, parted by spaces. Under Nav2's plugins, the local costmap's are added, with its heights and range.
    point_cloud_topics: ""
    # A std_msgs/Bool topic that is true while the front bumper is pressed.
    bumper_topic: ""
    # Metres above the floor from which a cloud's point is an obstacle.
    min_obstacle_height: 0.05
    # Metres above the floor up to which a cloud's point is an obstacle.
    max_obstacle_height: 2.0
    # Metres from the sensor up to which a cloud is used.
    obstacle_max_range: 2.5
    # Metres along x of the objects on object_poses.
    object_length: 0.5
    # Metres along y of the objects on object_poses.
    object_width: 0.5
    # Above 0, the objects on object_poses are round, with this radius in metres.
    object_radius: 0.0
    # The classes of detections that may be pushed. Any other is driven around.
    pushable_classes: [box]
    # Names for a detector's class ids, such as 0=person, 3=box.
    class_names: ""
    # A detection's hypotheses that score less are ignored.
    min_detection_score: 0.5
    # A file of further kinds of furniture, such as your own carts.
    kinds_file: ""
    # The kinds that push_unknown covers besides boxes. ROS cannot read an empty list, which is the default.
    # push_unknown_kinds: [chair]
    # x and y of a point in each doorway whose door may be pushed open without a click. None by default.
    # allowed_doors: [3.0, 1.5]
    # Confine push_unknown to the occupied cells of push_unknown_mask. Until that arrives, it holds nowhere.
    push_unknown_zones: false
    # Kilograms above which an object is never pushed. 0 is no limit.
    max_push_mass: 0.0
    # Seconds that an object is remembered while its detector reports without it.
    object_memory: 20.0
    # Seconds that an object which would not move is remembered while it is out of sight.
    learnt_memory: 600.0
    # Seconds over which the noisy pose of a resting object is averaged.
    object_smoothing: 0.6
    # Metres within which a detection without an id is taken for a known object.
    match_distance: 0.35

    # --- Goals
    # Take goals from goal_pose. Turn it off under Nav2, which drives those itself.
    use_goal_pose: true
    # Seconds without progress after which a goal that is being driven fails.
    patience: 30.0
    # Seconds for which a blocked Nav2 goal is kept while push_request awaits an answer. Above 0, shortcuts are proposed too.
    answer_time: 0.0
    # Seconds that a new plan must save to replace one that still holds.
    min_replan_gain: 2.0
    # Metres from the goal within which the robot has arrived.
    xy_goal_tolerance: 0.25
    # Action goals a second beyond which further ones are aborted at once.
    max_request_rate: 500.0

    # --- Saving requests
    # Which searches to save as scenes that `pamo plan` replays. One of none, failed, all.
    save_requests: none
    # The folder for saved scenes and trips. Empty is pamo under $ROS_HOME or ~/.ros.
    save_directory: ""
    # How many saved scenes to keep. Older ones are deleted.
    max_saved_requests: 20

    # --- Lifecycle
    # Become active at once. If false, wait for a lifecycle manager.
    autostart: true
    # Seconds between heartbeats to the lifecycle manager; 0 sends none.
    bond_heartbeat_period: 0.1

/**/pamo_follower:
  ros__parameters:
    # --- Driving
    # Velocity commands a second.
    controller_frequency: 20.0
    # Send TwistStamped instead of Twist.
    enable_stamped_cmd_vel: false
    # Limit on speeding up and planned braking, in m/s².
    acceleration: 1.0
    # Limit on the change of the rate of turn, in rad/s².
    turn_acceleration: 3.0
    # Speed at which an object is first touched, in m/s.
    contact_speed: 0.1

    # --- Stopping
    # Metres off the path at which the robot stops.
    max_stray: 0.15
    # Metres that a pushed object may be off its track.
    max_slip: 0.2
    # Seconds without headway after which a push is given up.
    stall_time: 2.0
    # Metres reversed after a stall, which also tells held wheels from something in the way.
    back_off: 0.15
    # Stop for what the sensors show in the way and, with a laser, drive only on floor that they have shown.
    use_scan: true
    # LaserScan topics besides scan, parted by spaces. Under Nav2's plugins, the local costmap's are added.
    other_laser_topics: ""
    # PointCloud2 topics, parted by spaces. Under Nav2's plugins, the local costmap's are added, with its heights and range.
    point_cloud_topics: ""
    # A std_msgs/Bool topic that is true while the front bumper is pressed.
    bumper_topic: ""
    # Metres above the floor from which a cloud's point is an obstacle.
    min_obstacle_height: 0.05
    # Metres above the floor up to which a cloud's point is an obstacle.
    max_obstacle_height: 2.0
    # Metres from the sensor up to which a cloud is used.
    obstacle_max_range: 2.5
    # Metres of path beyond the braking distance that the scan must show free.
    scan_margin: 0.25
    # Seconds of silence from any laser or camera after which the robot waits.
    scan_timeout: 1.0
    # Seconds of wall time without the planner's or the detector's heartbeat after which the robot waits.
    heartbeat_timeout: 0.35

    # --- Nav2
    # Drive through pamo::Controller, and send no cmd_vel.
    use_nav2_plugins: false
    # With the plugins, the name of pamo::Controller for move_objects, if controller_server has several.
    controller_id: ""
    # Serve follow_path for Nav2, and drive no plan from the plan topic.
    use_nav2: false
    # With Nav2, metres before and after a push that the follower drives.
    handover_distance: 0.6
    # With Nav2, seconds that the follower may stand still before follow_path fails.
    patience: 10.0

    # --- Lifecycle
    # Become active at once. If false, wait for a lifecycle manager.
    autostart: true
    # Seconds between heartbeats to the lifecycle manager; 0 sends none.
    bond_heartbeat_period: 0.1

/**/pamo_detector:
  ros__parameters:
    # The least value that is a wall in the map.
    lethal_cost_threshold: 100
    # Let the robot push, unasked, what stands still and has the shape of a box. A laser cannot tell that from a
    # vase or a child.
    push_unknown: false
    # Become active at once. If false, wait for a lifecycle manager.
    autostart: true
    # Seconds between heartbeats to the lifecycle manager; 0 sends none.
    bond_heartbeat_period: 0.1
