#pragma once

#include <memory>
#include <string>

#include "callback_guard.hpp"
#include "distribution.hpp"
#include "pamo/msg/nav2_settings.hpp"

namespace pamo {

// Declares a string parameter unless that has been done, and returns its value.
std::string stringParameter(Node& node, const std::string& name, const std::string& fallback);

// Keeps pamo's nodes told of a costmap's frames and footprint, and of a plugin's parameters.
class SettingsPublisher {
 public:
  SettingsPublisher(Node& node, const std::string& plugin, std::shared_ptr<Costmap> costmap, const std::string& topic);

 private:
  msg::Nav2Settings read() const;
  void publishIfChanged();

  rclcpp::node_interfaces::NodeParametersInterface::SharedPtr parameters_;
  std::string plugin_;
  std::shared_ptr<Costmap> costmap_;
  msg::Nav2Settings sent_;
  rclcpp::Publisher<msg::Nav2Settings>::SharedPtr publisher_;
  rclcpp::TimerBase::SharedPtr timer_;
  CallbackGuard guard_;
};

}  // namespace pamo
