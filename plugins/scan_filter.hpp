#pragma once

#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "callback_guard.hpp"
#include "distribution.hpp"
#include "geometry_msgs/msg/polygon.hpp"
#include "sensor_msgs/msg/laser_scan.hpp"

namespace pamo {

// Passes the laser on: whole to pamo's nodes, and less what is being pushed to the collision monitor.
// It runs inside controller_server, so that an ordinary trip needs no node of pamo's.
class ScanFilter {
 public:
  // The controllers of one server share a filter, or each would show the monitor what another hides.
  static std::shared_ptr<ScanFilter> of(Node& node, const std::string& topic, Transforms tf, const std::string& base);

  ScanFilter(Node& node, const std::string& topic, Transforms tf, const std::string& base);

  // Leaves out the returns within some outlines, in the robot's frame, until the next call or the deadline.
  void hide(std::vector<geometry_msgs::msg::Polygon> outlines, WallClock::time_point deadline);

 private:
  using LaserScan = sensor_msgs::msg::LaserScan;

  void pass(LaserScan scan);
  std::vector<geometry_msgs::msg::Polygon> hidden();

  Transforms tf_;
  std::string base_frame_;

  std::mutex mutex_;
  std::vector<geometry_msgs::msg::Polygon> hidden_;
  WallClock::time_point deadline_;

  rclcpp::Publisher<LaserScan>::SharedPtr whole_, filtered_;
  rclcpp::Subscription<LaserScan>::SharedPtr scans_;
  CallbackGuard guard_;
};

}  // namespace pamo
