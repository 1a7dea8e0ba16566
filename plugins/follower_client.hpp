#pragma once

#include <mutex>
#include <optional>

#include "distribution.hpp"
#include "nav_msgs/msg/path.hpp"
#include "pamo/srv/compute_command.hpp"

namespace pamo {

// Asks pamo's follower node what to do, with one request under way at a time.
class FollowerClient {
 public:
  using Command = srv::ComputeCommand::Response;

  struct Answer {
    Command command;
    bool for_this_path;  // and not for the one before
    WallClock::time_point expiry;
  };

  // How long a command holds after it was asked for. The robot stops when it has no younger one.
  static constexpr std::chrono::milliseconds kLifetime{300};

  explicit FollowerClient(Node& node);

  void setPath(const nav_msgs::msg::Path& path);
  void setSpeedLimit(double limit, bool percentage);  // from any thread

  // Returns a new answer, if one comes within the wait.
  std::optional<Answer> poll(WallClock::duration wait);

  // Forgets the request that is under way.
  void abandon();

 private:
  void send();

  using Client = rclcpp::Client<srv::ComputeCommand>;
  Client::SharedPtr client_;
  std::optional<Client::FutureAndRequestId> pending_;
  uint64_t pending_path_ = 0;
  WallClock::time_point sent_;

  std::mutex mutex_;
  srv::ComputeCommand::Request request_;
};

}  // namespace pamo
