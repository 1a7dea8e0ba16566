#include "costmap.hpp"

#include <algorithm>
#include <mutex>
#include <utility>

#include "nav2_costmap_2d/cost_values.hpp"
#include "nav2_costmap_2d/costmap_layer.hpp"

namespace pamo {
namespace {

using nav2_costmap_2d::Costmap2D;
using nav2_costmap_2d::LETHAL_OBSTACLE;
using nav_msgs::msg::OccupancyGrid;

constexpr int8_t kOccupied = 100, kUnknown = -1;

bool anyMarks(const std::vector<Costmap2D*>& layers, double x, double y) {
  return std::any_of(layers.begin(), layers.end(), [&](const Costmap2D* layer) {
    unsigned int column = 0, row = 0;
    return layer->worldToMap(x, y, column, row) && layer->getCost(column, row) == LETHAL_OBSTACLE;
  });
}

OccupancyGrid freeGrid(const Costmap2D& like, const std::string& frame) {
  OccupancyGrid grid;
  grid.header.frame_id = frame;
  grid.info.resolution = static_cast<float>(like.getResolution());
  grid.info.width = like.getSizeInCellsX();
  grid.info.height = like.getSizeInCellsY();
  grid.info.origin.position.x = like.getOriginX();
  grid.info.origin.position.y = like.getOriginY();
  grid.data.resize(size_t{grid.info.width} * grid.info.height);
  return grid;
}

}  // namespace

SortedCostmap sortCostmap(Costmap& costmap) {
  Costmap2D& master = *costmap.getCostmap();
  const std::lock_guard lock(*master.getMutex());

  std::vector<Costmap2D*> maps, sensors;
  std::vector<std::unique_lock<Costmap2D::mutex_t>> locks;
  for (const auto& plugin : *costmap.getLayeredCostmap()->getPlugins()) {
    if (auto* layer = dynamic_cast<nav2_costmap_2d::CostmapLayer*>(plugin.get())) {
      locks.emplace_back(*layer->getMutex());
      (layer->isClearable() ? sensors : maps).push_back(layer);
    }
  }

  const OccupancyGrid blank = freeGrid(master, costmap.getGlobalFrameID());
  SortedCostmap sorted{blank, blank, {}};
  const unsigned char* costs = master.getCharMap();
  for (size_t cell = 0; cell < blank.data.size(); cell++) {
    if (costs[cell] == nav2_costmap_2d::NO_INFORMATION) {
      sorted.walls.data[cell] = kUnknown;
    } else if (costs[cell] == LETHAL_OBSTACLE) {
      double x = 0, y = 0;
      master.mapToWorld(cell % blank.info.width, cell / blank.info.width, x, y);
      if (anyMarks(maps, x, y)) {
        sorted.walls.data[cell] = kOccupied;
      } else if (anyMarks(sensors, x, y)) {
        sorted.sensed.emplace_back().set__x(static_cast<float>(x)).set__y(static_cast<float>(y));
      } else {
        sorted.keepout.data[cell] = kOccupied;
      }
    }
  }
  return sorted;
}

CostmapPublisher::CostmapPublisher(Node& node, std::shared_ptr<Costmap> costmap)
    : costmap_(std::move(costmap)),
      walls_{rclcpp::create_publisher<OccupancyGrid>(node, "pamo/nav2/map", rclcpp::QoS(1).transient_local()),
             OccupancyGrid()},
      keepout_{rclcpp::create_publisher<OccupancyGrid>(node, "pamo/nav2/keepout", rclcpp::QoS(1).transient_local()),
               OccupancyGrid()},
      timer_(node.create_wall_timer(std::chrono::seconds(1), [this] { update(); })) {}

void CostmapPublisher::update() {
  if (walls_.publisher->get_subscription_count() == 0) {
    return;
  }
  std::unique_lock lock(*costmap_->getCostmap()->getMutex());
  if (!costmap_->isCurrent()) {  // it has just been cleared, and is blank
    return;
  }
  SortedCostmap sorted = sortCostmap(*costmap_);
  lock.unlock();
  keepout_.publishIfChanged(std::move(sorted.keepout));
  walls_.publishIfChanged(std::move(sorted.walls));
}

void CostmapPublisher::Topic::publishIfChanged(OccupancyGrid grid) {
  if (grid != sent) {
    sent = std::move(grid);
    publisher->publish(sent);
  }
}

}  // namespace pamo
