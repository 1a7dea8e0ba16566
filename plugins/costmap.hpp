#pragma once

#include <memory>
#include <vector>

#include "callback_guard.hpp"
#include "distribution.hpp"
#include "geometry_msgs/msg/point32.hpp"
#include "nav_msgs/msg/occupancy_grid.hpp"

namespace pamo {

// Returns the centres of the lethal cells that only a sensor has marked. Any of them may be a box.
std::vector<geometry_msgs::msg::Point32> sensedPoints(Costmap& costmap);

// Keeps pamo's nodes told of a costmap's walls and keep-out zones.
class CostmapPublisher {
 public:
  CostmapPublisher(Node& node, std::shared_ptr<Costmap> costmap);

 private:
  struct Topic {
    void publishIfChanged(nav_msgs::msg::OccupancyGrid grid);

    rclcpp::Publisher<nav_msgs::msg::OccupancyGrid>::SharedPtr publisher;
    nav_msgs::msg::OccupancyGrid sent;
  };

  void update();

  std::shared_ptr<Costmap> costmap_;
  Topic walls_, keepout_;
  rclcpp::TimerBase::SharedPtr timer_;
  CallbackGuard guard_;
};

}  // namespace pamo
