<!--
  navigate_through_poses with pamo. To adapt a tree of your own, copy the two server_name
  attributes: pamo plans, and its follower shares the path with controller_server.
  The names are relative, so they follow the robot's namespace.
-->
<root BTCPP_format="4" main_tree_to_execute="Navigate">
  <BehaviorTree ID="Navigate">
    <RecoveryNode name="NavigateOrRecover" number_of_retries="6">

      <PipelineSequence name="PlanWhileDriving">
        <PlannerSelector default_planner="GridBased" topic_name="planner_selector"
                         selected_planner="{selected_planner}"/>
        <ControllerSelector default_controller="FollowPath" topic_name="controller_selector"
                            selected_controller="{selected_controller}"/>
        <!-- One late acknowledgement ends the whole trip, so a busy computer gets a second. -->
        <RateController hz="1.0">
          <ReactiveSequence>
            <RemovePassedGoals input_goals="{goals}" output_goals="{goals}" radius="0.7"/>
            <ComputePathThroughPoses server_name="pamo/compute_path_through_poses" server_timeout="1000"
                                     goals="{goals}" planner_id="{selected_planner}" path="{path}"
                                     error_code_id="{compute_path_error_code}"/>
          </ReactiveSequence>
        </RateController>
        <RecoveryNode name="DriveOrClear" number_of_retries="1">
          <FollowPath server_name="pamo_follower/follow_path" server_timeout="1000"
                      path="{path}" controller_id="{selected_controller}"
                      error_code_id="{follow_path_error_code}"/>
          <Sequence>
            <WouldAControllerRecoveryHelp error_code="{follow_path_error_code}"/>
            <ClearEntireCostmap service_name="local_costmap/clear_entirely_local_costmap"/>
          </Sequence>
        </RecoveryNode>
      </PipelineSequence>

      <Sequence name="Recover">
        <Fallback>
          <WouldAPlannerRecoveryHelp error_code="{compute_path_error_code}"/>
          <WouldAControllerRecoveryHelp error_code="{follow_path_error_code}"/>
        </Fallback>
        <ReactiveFallback>
          <GoalUpdated/>
          <!-- Back up before spinning: the robot may be touching a box. -->
          <RoundRobin>
            <Sequence>
              <ClearEntireCostmap service_name="global_costmap/clear_entirely_global_costmap"/>
              <ClearEntireCostmap service_name="local_costmap/clear_entirely_local_costmap"/>
            </Sequence>
            <Wait wait_duration="5.0"/>
            <BackUp backup_dist="0.3" backup_speed="0.15" error_code_id="{backup_error_code}"/>
            <Spin spin_dist="1.57" error_code_id="{spin_error_code}"/>
          </RoundRobin>
        </ReactiveFallback>
      </Sequence>

    </RecoveryNode>
  </BehaviorTree>
</root>
