<library path="pamo_nav2_plugins">
  <class type="pamo::Planner" base_class_type="nav2_core::GlobalPlanner">
    <description>Wraps a planner, and replaces its path where pushing something aside is better.</description>
  </class>
  <class type="pamo::Controller" base_class_type="nav2_core::Controller">
    <description>Wraps a controller, and gives way to pamo's follower for each push.</description>
  </class>
</library>
