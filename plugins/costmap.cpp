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

std::pair<double, double> centre(const Costmap2D& grid, size_t cell) {
  double x = 0, y = 0;
  grid.mapToWorld(cell % grid.getSizeInCellsX(), cell / grid.getSizeInCellsX(), x, y);
  return {x, y};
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

// Where a cell's cost comes from. Only a wall can be matched to a scan. Filters and other layers count as keep-out.
enum class Source { kUnmapped, kWall, kSensor, kKeepOut };

// Calls visit(cell, source) for each cell that is lethal or unknown. The caller holds the costmap's lock.
template <typename Visit>
void classifyCells(Costmap& costmap, Visit visit) {
  std::vector<Costmap2D*> maps, sensors;
  std::vector<std::unique_lock<Costmap2D::mutex_t>> locks;
  for (const auto& plugin : *costmap.getLayeredCostmap()->getPlugins()) {
    if (auto* layer = dynamic_cast<nav2_costmap_2d::CostmapLayer*>(plugin.get())) {
      locks.emplace_back(*layer->getMutex());
      (layer->isClearable() ? sensors : maps).push_back(layer);
    }
  }

  const Costmap2D& master = *costmap.getCostmap();
  const unsigned char* costs = master.getCharMap();
  const size_t cells = size_t{master.getSizeInCellsX()} * master.getSizeInCellsY();
  for (size_t cell = 0; cell < cells; cell++) {
    if (costs[cell] == nav2_costmap_2d::NO_INFORMATION) {
      visit(cell, Source::kUnmapped);
    } else if (costs[cell] == LETHAL_OBSTACLE) {
      const auto [x, y] = centre(master, cell);
      visit(cell, anyMarks(maps, x, y) ? Source::kWall : anyMarks(sensors, x, y) ? Source::kSensor : Source::kKeepOut);
    }
  }
}

}  // namespace

std::vector<geometry_msgs::msg::Point32> sensedPoints(Costmap& costmap) {
  const std::lock_guard lock(*costmap.getCostmap()->getMutex());
  std::vector<geometry_msgs::msg::Point32> points;
  classifyCells(costmap, [&](size_t cell, Source source) {
    if (source == Source::kSensor) {
      const auto [x, y] = centre(*costmap.getCostmap(), cell);
      points.emplace_back().set__x(static_cast<float>(x)).set__y(static_cast<float>(y));
    }
  });
  return points;
}

CostmapPublisher::CostmapPublisher(Node& node, std::shared_ptr<Costmap> costmap)
    : costmap_(std::move(costmap)),
      walls_{rclcpp::create_publisher<OccupancyGrid>(node, "pamo/nav2/map", rclcpp::QoS(1).transient_local()),
             OccupancyGrid()},
      keepout_{rclcpp::create_publisher<OccupancyGrid>(node, "pamo/nav2/keepout", rclcpp::QoS(1).transient_local()),
               OccupancyGrid()} {
  timer_ = node.create_wall_timer(std::chrono::seconds(1), guard_.wrap([this] { update(); }));
}

void CostmapPublisher::update() {
  if (walls_.publisher->get_subscription_count() == 0) {
    return;
  }
  std::unique_lock lock(*costmap_->getCostmap()->getMutex());
  if (!costmap_->isCurrent()) {  // it has just been cleared, and is blank
    return;
  }
  OccupancyGrid walls = freeGrid(*costmap_->getCostmap(), costmap_->getGlobalFrameID()), keepout = walls;
  classifyCells(*costmap_, [&](size_t cell, Source source) {
    if (source == Source::kKeepOut) {
      keepout.data[cell] = kOccupied;
    } else if (source != Source::kSensor) {
      walls.data[cell] = source == Source::kWall ? kOccupied : kUnknown;
    }
  });
  lock.unlock();
  keepout_.publishIfChanged(std::move(keepout));
  walls_.publishIfChanged(std::move(walls));
}

void CostmapPublisher::Topic::publishIfChanged(OccupancyGrid grid) {
  if (grid != sent) {
    sent = std::move(grid);
    publisher->publish(sent);
  }
}

}  // namespace pamo
