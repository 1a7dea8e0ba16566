// pamo::Planner asks the planner that it wraps, and then lets pamo's planner node choose between that path and a push.

#include <atomic>
#include <exception>
#include <functional>
#include <future>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "callback_guard.hpp"
#include "costmap.hpp"
#include "distribution.hpp"
#include "nav2_core/global_planner.hpp"
#include "pamo/action/choose_path.hpp"
#include "pluginlib/class_list_macros.hpp"
#include "pluginlib/class_loader.hpp"
#include "rclcpp_action/rclcpp_action.hpp"
#include "settings.hpp"
#include "std_msgs/msg/bool.hpp"

namespace pamo {

using geometry_msgs::msg::PoseStamped;
using nav_msgs::msg::Path;

class Planner : public nav2_core::GlobalPlanner {
 public:
  void configure(const Parent& parent, std::string name, Transforms tf, std::shared_ptr<Costmap> costmap) override {
    const std::shared_ptr<Node> node = parent.lock();
    node_ = node;
    name_ = name;
    costmap_ = costmap;
    logger_ = node->get_logger().get_child("pamo");
    if (const auto type = stringParameter(*node, name + ".primary_planner", ""); type == "pamo::Planner") {
      fail(kInvalidPlanner, name + ".primary_planner must name your own planner, not pamo::Planner");
    } else if (!type.empty()) {
      primary_ = loader_.createUniqueInstance(type);
      primary_->configure(parent, name, tf, costmap);
    }
    client_ = rclcpp_action::create_client<ChoosePath>(node, "pamo/nav2/choose_path");
    const auto takeStatus = guard_.wrap<std_msgs::msg::Bool>([this](const std_msgs::msg::Bool& status) {
      may_push_ = status.data;
      heard_ = WallClock::now();
    });
    status_ = rclcpp::create_subscription<std_msgs::msg::Bool>(*node, "pamo/nav2/may_push", rclcpp::QoS(1), takeStatus);
  }

  void activate() override {
    if (primary_) {
      primary_->activate();
    }
    const auto node = node_.lock();
    settings_ = std::make_unique<SettingsPublisher>(*node, name_, costmap_, "pamo/nav2/planner_settings");
    maps_ = std::make_unique<CostmapPublisher>(*node, costmap_);
  }

  void deactivate() override {
    maps_.reset();
    settings_.reset();
    if (primary_) {
      primary_->deactivate();
    }
  }

  void cleanup() override {
    status_.reset();
    client_.reset();
    if (primary_) {
      primary_->cleanup();
    }
    primary_.reset();
  }

#if defined(PAMO_HUMBLE)
  Path createPlan(const PoseStamped& start, const PoseStamped& goal) override {
    return plan(
        start, goal, {}, [] { return false; }, [&] { return primary_->createPlan(start, goal); });
  }
#elif defined(PAMO_LYRICAL)
  Path createPlan(const PoseStamped& start, const PoseStamped& goal, const std::vector<PoseStamped>& via,
                  std::function<bool()> canceled) override {
    return plan(start, goal, via, canceled, [&] { return primary_->createPlan(start, goal, via, canceled); });
  }
#else
  Path createPlan(const PoseStamped& start, const PoseStamped& goal, std::function<bool()> canceled) override {
    return plan(start, goal, {}, canceled, [&] { return primary_->createPlan(start, goal, canceled); });
  }
#endif

 private:
  using ChoosePath = action::ChoosePath;

  static constexpr uint16_t kInvalidPlanner = 201, kTimeout = 207;
  static constexpr std::chrono::seconds kSilence{1};          // after which the node counts as down
  static constexpr std::chrono::seconds kAcceptance{2};       // a restarted node may never get a goal
  static constexpr std::chrono::seconds kLongestSearch{120};  // the node's own limit comes first
  static constexpr std::chrono::milliseconds kPoll{10};

  Path plan(const PoseStamped& start, const PoseStamped& goal, const std::vector<PoseStamped>& via,
            const std::function<bool()>& canceled, const std::function<Path()>& askPrimary) {
    const bool up = checkNode();
    if (primary_ && !up) {
      return askPrimary();
    }
    ChoosePath::Goal question;
    std::exception_ptr primary_failure;
    try {
      question.primary_path = primary_ ? askPrimary() : Path();
    } catch (const std::exception&) {
      primary_failure = std::current_exception();
    }
    // Where there is no path, the node may yet know of something that the robot's camera should look at.
    if (!may_push_ && !question.primary_path.poses.empty()) {
      return std::move(question.primary_path);
    }
    question.set__start(start).set__goal(goal).set__viapoints(via).set__has_primary(primary_ != nullptr);
    question.sensed = sensedPoints(*costmap_);

    const auto answer = up ? ask(question, canceled) : nullptr;
    if (answer && !answer->path.poses.empty()) {
      return answer->path;
    }
    if (!primary_ || (answer && !answer->use_primary && question.primary_path.poses.empty())) {
      fail(answer ? answer->error_code : kTimeout, answer ? answer->error_msg : "pamo's planner node does not answer");
    }
    if (primary_failure) {
      std::rethrow_exception(primary_failure);
    }
    return question.primary_path;
  }

  // Returns nothing if the node does not answer.
  ChoosePath::Result::SharedPtr ask(const ChoosePath::Goal& question, const std::function<bool()>& canceled) {
    auto accepted = client_->async_send_goal(question);
    if (!await(accepted, kAcceptance, canceled) || !accepted.get()) {
      return nullptr;
    }
    auto result = client_->async_get_result(accepted.get());
    if (await(result, kLongestSearch, canceled)) {
      return result.get().result;
    }
    client_->async_cancel_all_goals();
    if (canceled()) {
      failAsCanceled();
    }
    return nullptr;
  }

  // The server plans on a thread of its own, so its node goes on taking answers.
  template <typename Future>
  bool await(const Future& future, WallClock::duration limit, const std::function<bool()>& canceled) {
    const auto deadline = WallClock::now() + limit;
    while (future.wait_for(kPoll) != std::future_status::ready) {
      if (canceled() || !checkNode() || WallClock::now() > deadline) {
        return false;
      }
    }
    return true;
  }

  // Reports whether the planner node is up, and warns once each time that it is not.
  bool checkNode() {
    const bool up = WallClock::now() - heard_.load() < kSilence;
    if (was_up_.exchange(up) && !up) {
      RCLCPP_WARN(logger_, "pamo's planner node is not running, so nothing will be pushed. Start plugins.launch.py.");
    }
    return up;
  }

  pluginlib::ClassLoader<nav2_core::GlobalPlanner> loader_{"nav2_core", "nav2_core::GlobalPlanner"};
  nav2_core::GlobalPlanner::Ptr primary_;  // after its loader, so that it is destroyed first

  Node::WeakPtr node_;
  std::string name_;
  std::shared_ptr<Costmap> costmap_;
  rclcpp::Logger logger_ = rclcpp::get_logger("pamo");

  std::atomic<WallClock::time_point> heard_{WallClock::now() - kSilence};
  std::atomic<bool> may_push_{false}, was_up_{true};
  rclcpp::Subscription<std_msgs::msg::Bool>::SharedPtr status_;
  rclcpp_action::Client<ChoosePath>::SharedPtr client_;
  std::unique_ptr<SettingsPublisher> settings_;
  std::unique_ptr<CostmapPublisher> maps_;
  CallbackGuard guard_;
};

}  // namespace pamo

PLUGINLIB_EXPORT_CLASS(pamo::Planner, nav2_core::GlobalPlanner)
