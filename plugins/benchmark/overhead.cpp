// Times Nav2's own planner and controller, alone and wrapped by pamo's plugins, on a trip that needs no push.
// The calls alternate in one process, so both meet the same load. It is written for Jazzy.

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <functional>
#include <memory>
#include <string>
#include <thread>
#include <vector>

#include "nav2_core/controller.hpp"
#include "nav2_core/global_planner.hpp"
#include "pluginlib/class_loader.hpp"

namespace {

using geometry_msgs::msg::PoseStamped;
using Clock = std::chrono::steady_clock;
using Node = rclcpp_lifecycle::LifecycleNode;

constexpr char kPlanner[] = "nav2_navfn_planner::NavfnPlanner";
constexpr char kController[] = "nav2_regulated_pure_pursuit_controller::RegulatedPurePursuitController";
constexpr int kCalls = 1000;
constexpr int kCyclesPerPath = 20;  // as at 20 Hz, with a tree that replans each second

double microseconds(const std::function<void(int)>& work, int call) {
  const auto began = Clock::now();
  work(call);
  return std::chrono::duration<double, std::micro>(Clock::now() - began).count();
}

void compare(const char* what, const std::function<void(int)>& alone, const std::function<void(int)>& wrapped) {
  std::vector<double> times[2];
  for (int call = 0; call < kCalls; call++) {
    for (const int side : {call % 2, 1 - call % 2}) {
      times[side].push_back(microseconds(side == 0 ? alone : wrapped, call));
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(5));  // for the follower's answer
  }
  for (auto& side : times) {
    std::sort(side.begin(), side.end());
  }
  for (const int percentile : {50, 99}) {
    const int rank = kCalls * percentile / 100;
    std::printf("%s, percentile %d: %.0f us alone, %.0f us wrapped\n", what, percentile, times[0][rank],
                times[1][rank]);
  }
}

PoseStamped poseAt(double x, double y) {
  PoseStamped pose;
  pose.header.frame_id = "map";
  pose.pose.position.set__x(x).set__y(y);
  return pose;
}

// An empty room of 5 by 5 m, with the robot in it.
struct Room {
  std::shared_ptr<Node> node;
  std::shared_ptr<tf2_ros::Buffer> tf;
  std::shared_ptr<nav2_costmap_2d::Costmap2DROS> costmap;

  explicit Room(const PoseStamped& robot)
      : node(std::make_shared<Node>(
            "overhead", rclcpp::NodeOptions().parameter_overrides({{"wrapped_planner.primary_planner", kPlanner},
                                                                   {"wrapped.primary_controller", kController}}))),
        tf(std::make_shared<tf2_ros::Buffer>(node->get_clock())),
        costmap(std::make_shared<nav2_costmap_2d::Costmap2DROS>("costmap")) {
    geometry_msgs::msg::TransformStamped place;
    place.set__header(robot.header).set__child_frame_id("base_link");
    place.transform.translation.set__x(robot.pose.position.x).set__y(robot.pose.position.y);
    tf->setTransform(place, "overhead", true);
    tf->setUsingDedicatedThread(true);
    costmap->set_parameter({"resolution", 0.05});
    costmap->configure();
  }

  template <typename Plugin>
  auto start(pluginlib::ClassLoader<Plugin>& loader, const std::string& type, const std::string& name) const {
    auto plugin = loader.createUniqueInstance(type);
    plugin->configure(node, name, tf, costmap);
    plugin->activate();
    return plugin;
  }
};

}  // namespace

int main(int argc, char** argv) {
  rclcpp::init(argc, argv);
  pluginlib::ClassLoader<nav2_core::GlobalPlanner> planners("nav2_core", "nav2_core::GlobalPlanner");
  pluginlib::ClassLoader<nav2_core::Controller> controllers("nav2_core", "nav2_core::Controller");
  pluginlib::ClassLoader<nav2_core::GoalChecker> checkers("nav2_core", "nav2_core::GoalChecker");
  const PoseStamped robot = poseAt(0.5, 2.5), goal = poseAt(4.5, 2.5);
  const Room room(robot);

  const auto planner = room.start(planners, kPlanner, "planner");
  const auto wrapped_planner = room.start(planners, "pamo::Planner", "wrapped_planner");
  const auto controller = room.start(controllers, kController, "alone");
  const auto wrapped_controller = room.start(controllers, "pamo::Controller", "wrapped");
  const auto checker = checkers.createUniqueInstance("nav2_controller::SimpleGoalChecker");
  checker->initialize(room.node, "checker", room.costmap);
  std::thread spinner([&] { rclcpp::spin(room.node->get_node_base_interface()); });
  std::this_thread::sleep_for(std::chrono::seconds(3));  // for pamo's nodes to be discovered

  const auto plan = [&](nav2_core::GlobalPlanner& by) { return by.createPlan(robot, goal, [] { return false; }); };
  compare(
      "planning request", [&](int) { plan(*planner); }, [&](int) { plan(*wrapped_planner); });

  const auto path = plan(*planner);
  const auto cycle = [&](nav2_core::Controller& by, int call) {
    if (call % kCyclesPerPath == 0) {
      by.setPlan(path);
    }
    by.computeVelocityCommands(robot, geometry_msgs::msg::Twist(), checker.get());
  };
  compare(
      "control cycle", [&](int call) { cycle(*controller, call); },
      [&](int call) { cycle(*wrapped_controller, call); });

  rclcpp::shutdown();
  spinner.join();
}
