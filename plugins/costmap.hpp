#pragma once

#include <memory>
#include <vector>

#include "distribution.hpp"
#include "geometry_msgs/msg/point32.hpp"
#include "nav_msgs/msg/occupancy_grid.hpp"

namespace pamo {

// A costmap's lethal cells, sorted by where they come from. Only a wall can be matched to a scan, and only a
// sensor's mark can be a box.
struct SortedCostmap {
  nav_msgs::msg::OccupancyGrid walls;    // of the static layers, with the unknown cells
  nav_msgs::msg::OccupancyGrid keepout;  // of filters and any other layer
  std::vector<geometry_msgs::msg::Point32> sensed;
};

SortedCostmap sortCostmap(Costmap& costmap);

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
};

}  // namespace pamo
