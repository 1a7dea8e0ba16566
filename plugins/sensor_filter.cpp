#include "sensor_filter.hpp"

#include <algorithm>
#include <utility>

#include "core/mask.hpp"
#include "publishing.hpp"
#include "sensor_msgs/msg/laser_scan.hpp"
#include "sensor_msgs/msg/point_cloud2.hpp"
#include "tf2_geometry_msgs/tf2_geometry_msgs.hpp"

namespace pamo {
namespace {

using sensor_msgs::msg::LaserScan;
using sensor_msgs::msg::PointCloud2;
using sensor_msgs::msg::PointField;

constexpr std::chrono::milliseconds kLongestSpin{200};  // and so the longest wait for the filter to end

rclcpp::Context::SharedPtr contextOf(Node& node) { return node.get_node_base_interface()->get_context(); }

// The process's arguments could give this node the server's name.
rclcpp::NodeOptions nodeOptions(Node& server) {
  return rclcpp::NodeOptions()
      .context(contextOf(server))
      .use_global_arguments(false)
      .start_parameter_services(false)
      .start_parameter_event_publisher(false);
}

rclcpp::ExecutorOptions executorOptions(Node& server) {
  rclcpp::ExecutorOptions options;
  options.context = contextOf(server);
  return options;
}

core::Mount toMount(const geometry_msgs::msg::Transform& message) {
  tf2::Transform transform;
  tf2::fromMsg(message, transform);
  const tf2::Vector3 x = transform.getBasis()[0], y = transform.getBasis()[1], origin = transform.getOrigin();
  return {{x[0], x[1], x[2], origin.x()}, {y[0], y[1], y[2], origin.y()}};
}

void maskMessage(const std::vector<core::Outline>& outlines, const core::Mount& mount, LaserScan& scan) {
  core::maskScan(outlines, mount, scan.angle_min, scan.angle_increment, scan.ranges);
}

void maskMessage(const std::vector<core::Outline>& outlines, const core::Mount& mount, PointCloud2& cloud) {
  core::CloudLayout layout{cloud.width, cloud.height, cloud.point_step, cloud.row_step, {}};
  size_t axis = 0;
  for (const char* name : {"x", "y", "z"}) {
    const auto field = std::find_if(cloud.fields.begin(), cloud.fields.end(), [&](const PointField& candidate) {
      return candidate.name == name && candidate.datatype == PointField::FLOAT32;
    });
    if (field == cloud.fields.end()) {
      return;
    }
    layout.offsets[axis++] = field->offset;
  }
  core::maskCloud(outlines, mount, layout, cloud.data);
  cloud.is_dense = false;
}

}  // namespace

std::shared_ptr<SensorFilter> SensorFilter::of(Node& server) {
  static std::mutex mutex;
  static std::map<std::string, std::shared_ptr<SensorFilter>> filters;

  const std::string name = server.get_node_base_interface()->get_fully_qualified_name();
  const std::lock_guard lock(mutex);
  std::shared_ptr<SensorFilter>& filter = filters[name];
  if (!filter) {
    filter = std::make_shared<SensorFilter>(server);
    contextOf(server)->add_pre_shutdown_callback([name] {
      const std::lock_guard ending(mutex);
      filters.erase(name);
    });
  }
  return filter;
}

SensorFilter::SensorFilter(Node& server)
    : node_(std::make_shared<rclcpp::Node>("pamo_sensor_filter", server.get_namespace(), nodeOptions(server))),
      executor_(executorOptions(server)),
      spinning_(core::Duration::zero(),
                loggingErrors(server.get_logger(), [this] { executor_.spin_once(kLongestSpin); })) {
  executor_.add_node(node_);
}

void SensorFilter::relay(Node& server, const Topics& topics) {
  relay<LaserScan>(server, topics.scan, "pamo/nav2/scan", false);
  relay<LaserScan>(server, topics.scan, "pamo/filtered_scan", true);
  for (const std::string& topic : topics.other_scans) {
    relay<LaserScan>(server, topic, core::filteredTopic(topic), true);
  }
  for (const std::string& topic : topics.clouds) {
    relay<PointCloud2>(server, topic, core::filteredTopic(topic), true);
  }
}

template <typename Message>
void SensorFilter::relay(Node& server, const std::string& from, const std::string& to, bool masked) {
  const std::string input = server.get_node_topics_interface()->resolve_topic_name(from);
  const std::string output = server.get_node_topics_interface()->resolve_topic_name(to);
  if (input == output) {
    throw std::invalid_argument("pamo::Controller writes " + output + "; give it the sensor's own topic");
  }
  rclcpp::SubscriptionBase::SharedPtr& subscription = relays_[output];
  if (subscription && subscription->get_topic_name() == input) {
    return;
  }
  const auto publisher = node_->create_publisher<Message>(output, rclcpp::SensorDataQoS());
  const auto pass = [this, publisher, masked](std::unique_ptr<Message> message) {
    if (masked) {
      applyMask(*message);
    }
    publisher->publish(*message);
  };
  subscription = node_->create_subscription<Message>(input, rclcpp::SensorDataQoS(), pass);
}

void SensorFilter::hide(Mask mask) {
  const std::lock_guard lock(mutex_);
  mask_ = std::move(mask);
}

template <typename Message>
void SensorFilter::applyMask(Message& message) {
  std::unique_lock lock(mutex_);
  const Mask mask = mask_;
  lock.unlock();
  if (mask.outlines.empty() || core::Clock::now() > mask.until) {
    return;
  }
  try {
    const auto sensor = mask.tf->lookupTransform(mask.robot_frame, message.header.frame_id, tf2::TimePointZero);
    maskMessage(mask.outlines, toMount(sensor.transform), message);
  } catch (const tf2::TransformException&) {
    // Nothing is hidden, so the monitor stops the robot at the box.
  }
}

}  // namespace pamo
