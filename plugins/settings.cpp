#include "settings.hpp"

#include <cmath>
#include <map>
#include <utility>

namespace pamo {

std::string stringParameter(Node& node, const std::string& name, const std::string& fallback) {
  if (!node.has_parameter(name)) {
    node.declare_parameter(name, rclcpp::ParameterValue(fallback));
  }
  return node.get_parameter(name).as_string();
}

SettingsPublisher::SettingsPublisher(Node& node, const std::string& plugin, std::shared_ptr<Costmap> costmap,
                                     const std::string& topic)
    : parameters_(node.get_node_parameters_interface()),
      plugin_(plugin),
      costmap_(std::move(costmap)),
      publisher_(rclcpp::create_publisher<msg::Nav2Settings>(node, topic, rclcpp::QoS(1).transient_local())) {
  // A footprint can also change by a topic, which no callback reports.
  timer_ = node.create_wall_timer(std::chrono::milliseconds(500), guard_.wrap([this] { publishIfChanged(); }));
  publishIfChanged();
}

msg::Nav2Settings SettingsPublisher::read() const {
  msg::Nav2Settings settings;
  settings.global_frame = costmap_->getGlobalFrameID();
  settings.robot_base_frame = costmap_->getBaseFrameID();
  settings.footprint = nav2_costmap_2d::toPolygon(costmap_->getUnpaddedRobotFootprint()).points;
  costmap_->get_parameter("footprint_padding", settings.footprint_padding);

  std::map<std::string, rclcpp::Parameter> parameters;
  parameters_->get_parameters_by_prefix(plugin_, parameters);
  for (const auto& [name, parameter] : parameters) {
    const bool flag = parameter.get_type() == rclcpp::PARAMETER_BOOL;
    if (flag || (parameter.get_type() == rclcpp::PARAMETER_DOUBLE && std::isfinite(parameter.as_double()))) {
      settings.parameter_names.push_back(name);
      settings.parameter_values.push_back(flag ? parameter.as_bool() : parameter.as_double());
    }
  }
  return settings;
}

void SettingsPublisher::publishIfChanged() {
  if (auto settings = read(); settings != sent_) {
    sent_ = std::move(settings);
    publisher_->publish(sent_);
  }
}

}  // namespace pamo
