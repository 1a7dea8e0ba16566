// pamo::Controller lets the controller that it wraps drive, except where pamo's follower node takes over for a push.

#include <algorithm>
#include <cmath>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "distribution.hpp"
#include "follower_client.hpp"
#include "nav2_core/controller.hpp"
#include "pluginlib/class_list_macros.hpp"
#include "pluginlib/class_loader.hpp"
#include "scan_filter.hpp"
#include "settings.hpp"
#include "tf2_geometry_msgs/tf2_geometry_msgs.hpp"

namespace pamo {

using geometry_msgs::msg::PoseStamped;
using geometry_msgs::msg::Twist;
using geometry_msgs::msg::TwistStamped;
using nav_msgs::msg::Path;

class Controller : public nav2_core::Controller {
 public:
  void configure(const Parent& parent, std::string name, Transforms tf, std::shared_ptr<Costmap> costmap) override {
    const std::shared_ptr<Node> node = parent.lock();
    node_ = node;
    name_ = name;
    tf_ = tf;
    costmap_ = costmap;
    primary_ = loader_.createUniqueInstance(primaryType(*node));
    primary_->configure(parent, name, tf, costmap);
    follower_ = std::make_unique<FollowerClient>(*node);
    scans_ = ScanFilter::of(*node, stringParameter(*node, name + ".scan_topic", "scan"), tf, costmap->getBaseFrameID());
  }

  void activate() override {
    primary_->activate();
    settings_ = std::make_unique<SettingsPublisher>(*node_.lock(), name_, costmap_, "pamo/nav2/controller_settings");
  }

  void deactivate() override {
    settings_.reset();
    primary_->deactivate();
  }

  void cleanup() override {
    scans_.reset();
    follower_.reset();
    if (primary_) {
      primary_->cleanup();
    }
    primary_.reset();
  }

  void setSpeedLimit(const double& limit, const bool& percentage) override {
    primary_->setSpeedLimit(limit, percentage);
    follower_->setSpeedLimit(limit, percentage);
  }

#ifndef PAMO_HUMBLE
  bool cancel() override { return command_.mode == Command::DRIVE || primary_->cancel(); }

  void reset() override {
    release();
    primary_->reset();
  }
#endif

#ifdef PAMO_LYRICAL
  void newPathReceived(const Path& path) override { takePath(path); }

  TwistStamped computeVelocityCommands(const PoseStamped& pose, const Twist& velocity, nav2_core::GoalChecker* checker,
                                       const Path& ahead, const PoseStamped& goal) override {
    return command([&] {
      if (command_.mode == Command::RELEASE) {
        return primary_->computeVelocityCommands(pose, velocity, checker, ahead, goal);
      }
      // The server has cut this part from the whole path, so it may run on into the push.
      PoseStamped end = stretch_end_;
      tf2::doTransform(stretch_end_, end,
                       tf_->lookupTransform(ahead.header.frame_id, path_.header.frame_id, tf2::TimePointZero));
      Path cut = ahead;
      const auto nearest = std::min_element(cut.poses.begin(), cut.poses.end(), [&](const auto& a, const auto& b) {
        const auto& p = end.pose.position;
        return std::hypot(a.pose.position.x - p.x, a.pose.position.y - p.y) <
               std::hypot(b.pose.position.x - p.x, b.pose.position.y - p.y);
      });
      cut.poses.erase(nearest + (nearest != cut.poses.end()), cut.poses.end());
      return primary_->computeVelocityCommands(pose, velocity, checker, cut, end);
    });
  }
#else
  void setPlan(const Path& path) override { takePath(path); }

  TwistStamped computeVelocityCommands(const PoseStamped& pose, const Twist& velocity,
                                       nav2_core::GoalChecker* checker) override {
    return command([&] { return primary_->computeVelocityCommands(pose, velocity, checker); });
  }
#endif

 private:
  using Command = FollowerClient::Command;

  static constexpr uint16_t kUnknown = 100, kPatienceExceeded = 104;
  static constexpr std::chrono::milliseconds kWait{25};  // for the follower, in a cycle in which it has a say
  static constexpr std::chrono::seconds kPatience{2};    // standing still for it, before the goal fails

  // Nav2's rotation shim reads primary_controller too, so to wrap the shim there is a second name.
  std::string primaryType(Node& node) const {
    if (auto wrapped = stringParameter(node, name_ + ".wrapped_controller", ""); !wrapped.empty()) {
      return wrapped;
    }
    auto type = stringParameter(node, name_ + ".primary_controller", "");
    if (type.empty() || type == "pamo::Controller") {
      fail(kUnknown, name_ + ".primary_controller must name your own controller");
    }
    if (type.find("RotationShim") != std::string::npos) {
      fail(kUnknown, "name the rotation shim in " + name_ + ".wrapped_controller, and leave it its primary_controller");
    }
    return type;
  }

  void takePath(const Path& path) {
    path_ = path;
    follower_->setPath(path);
    asking_ = true;
    given_.reset();
    if (command_.mode == Command::RELEASE) {
      givePrimary(path_);
    }
  }

  TwistStamped command(const std::function<TwistStamped()>& askPrimary) {
    // An ordinary trip never waits for the follower.
    if (const auto answer =
            !asking_ ? std::nullopt : follower_->poll(command_.mode == Command::RELEASE ? kWait.zero() : kWait)) {
      obey(*answer);
    }
    if (command_.mode == Command::RELEASE) {
      return askPrimary();
    }
    const auto late = WallClock::now() - expiry_;
    if (late > kPatience) {
      release();
      fail(kPatienceExceeded, "pamo's follower node does not answer");
    }
    if (late > late.zero()) {
      return TwistStamped();
    }
    return command_.mode == Command::DRIVE ? TwistStamped().set__twist(command_.velocity) : askPrimary();
  }

  void obey(const FollowerClient::Answer& answer) {
    const Command& next = answer.command;
    if (next.mode == Command::FAIL) {
      release();
      fail(next.error_code, next.error_msg);
    }
    if (next.mode != Command::DRIVE && !answer.for_this_path) {
      return;
    }
#ifndef PAMO_HUMBLE
    if (command_.mode == Command::DRIVE && next.mode != Command::DRIVE) {
      primary_->reset();
    }
#endif
    if (next.mode == Command::DRIVE) {
      given_.reset();
    } else if (next.mode == Command::DELEGATE && given_ != next.last) {
      delegate(next.first, next.last);
    } else if (next.mode == Command::RELEASE && command_.mode != Command::RELEASE) {
      delegate(next.first, path_.poses.size() - 1);
    }
    command_ = next;
    expiry_ = answer.expiry;
    asking_ = next.mode != Command::RELEASE;
    scans_->hide(next.hidden, expiry_);
  }

  void delegate(size_t first, size_t last) {
    given_ = last;
    last = std::min(last, path_.poses.size() - 1);
    Path stretch;
    stretch.header = path_.header;
    stretch.poses.assign(path_.poses.begin() + std::min(first, last), path_.poses.begin() + last + 1);
    stretch_end_ = stretch.poses.back();
    givePrimary(stretch);
  }

  void givePrimary(const Path& path) {
#ifdef PAMO_LYRICAL
    primary_->newPathReceived(path);
#else
    primary_->setPlan(path);
#endif
  }

  void release() {
    follower_->abandon();
    command_ = Command();
    scans_->hide({}, {});
  }

  pluginlib::ClassLoader<nav2_core::Controller> loader_{"nav2_core", "nav2_core::Controller"};
  nav2_core::Controller::Ptr primary_;  // after its loader, so that it is destroyed first

  Node::WeakPtr node_;
  std::string name_;
  Transforms tf_;
  std::shared_ptr<Costmap> costmap_;
  std::unique_ptr<FollowerClient> follower_;
  std::shared_ptr<ScanFilter> scans_;
  std::unique_ptr<SettingsPublisher> settings_;

  Path path_;
  bool asking_ = false;  // until the follower releases this path
  Command command_;      // the last one
  WallClock::time_point expiry_;
  std::optional<size_t> given_;  // the last pose of the stretch that the primary has of this path
  PoseStamped stretch_end_;
};

}  // namespace pamo

PLUGINLIB_EXPORT_CLASS(pamo::Controller, nav2_core::Controller)
