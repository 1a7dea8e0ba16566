#include "scan_filter.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <utility>

#include "tf2_geometry_msgs/tf2_geometry_msgs.hpp"

namespace pamo {
namespace {

// By the even-odd rule.
bool contains(const geometry_msgs::msg::Polygon& outline, const tf2::Vector3& p) {
  bool inside = false;
  const auto& corners = outline.points;
  for (size_t i = 0; i < corners.size(); i++) {
    const auto &a = corners[i], &b = corners[(i + 1) % corners.size()];
    if ((a.y > p.y()) != (b.y > p.y()) && p.x() < a.x + (b.x - a.x) * (p.y() - a.y) / (b.y - a.y)) {
      inside = !inside;
    }
  }
  return inside;
}

}  // namespace

std::shared_ptr<ScanFilter> ScanFilter::of(Node& node, const std::string& topic, Transforms tf,
                                           const std::string& base) {
  static std::mutex mutex;
  static std::map<const Node*, std::weak_ptr<ScanFilter>> filters;
  const std::lock_guard lock(mutex);
  auto filter = filters[&node].lock();
  if (!filter) {
    filters[&node] = filter = std::make_shared<ScanFilter>(node, topic, std::move(tf), base);
  }
  return filter;
}

ScanFilter::ScanFilter(Node& node, const std::string& topic, Transforms tf, const std::string& base)
    : tf_(std::move(tf)),
      base_frame_(base),
      whole_(rclcpp::create_publisher<LaserScan>(node, "pamo/nav2/scan", rclcpp::SensorDataQoS())),
      filtered_(rclcpp::create_publisher<LaserScan>(node, "pamo/filtered_scan", rclcpp::SensorDataQoS())) {
  scans_ = rclcpp::create_subscription<LaserScan>(
      node, topic, rclcpp::SensorDataQoS(), guard_.wrap<LaserScan>([this](const LaserScan& scan) { pass(scan); }));
}

void ScanFilter::hide(std::vector<geometry_msgs::msg::Polygon> outlines, WallClock::time_point deadline) {
  const std::lock_guard lock(mutex_);
  hidden_ = std::move(outlines);
  deadline_ = deadline;
}

std::vector<geometry_msgs::msg::Polygon> ScanFilter::hidden() {
  const std::lock_guard lock(mutex_);
  if (WallClock::now() > deadline_) {
    hidden_.clear();
  }
  return hidden_;
}

void ScanFilter::pass(LaserScan scan) {
  whole_->publish(scan);
  const auto outlines = hidden();
  try {
    if (!outlines.empty()) {
      tf2::Transform laser;
      tf2::fromMsg(tf_->lookupTransform(base_frame_, scan.header.frame_id, tf2::TimePointZero).transform, laser);
      for (size_t i = 0; i < scan.ranges.size(); i++) {
        const double angle = scan.angle_min + static_cast<double>(i) * scan.angle_increment;
        const tf2::Vector3 end = laser * (tf2::Vector3(std::cos(angle), std::sin(angle), 0) * scan.ranges[i]);
        if (std::any_of(outlines.begin(), outlines.end(), [&](const auto& o) { return contains(o, end); })) {
          scan.ranges[i] = std::numeric_limits<float>::quiet_NaN();  // infinity would claim that the way is free
        }
      }
    }
  } catch (const tf2::TransformException&) {
    // Nothing is hidden, so the monitor stops the robot at the box.
  }
  filtered_->publish(scan);
}

}  // namespace pamo
