#include "follower_client.hpp"

#include <memory>
#include <utility>

namespace pamo {

FollowerClient::FollowerClient(Node& node)
    : client_(node.create_client<srv::ComputeCommand>("pamo/nav2/compute_command")) {
  // Ids must not repeat when controller_server is restarted.
  request_.path_id = std::chrono::system_clock::now().time_since_epoch().count();
}

void FollowerClient::setPath(const nav_msgs::msg::Path& path) {
  const std::lock_guard lock(mutex_);
  request_.path_id++;
  request_.path = path;
}

void FollowerClient::setSpeedLimit(double limit, bool percentage) {
  const std::lock_guard lock(mutex_);
  request_.set__speed_limit(limit).set__percentage(percentage);
}

std::optional<FollowerClient::Answer> FollowerClient::poll(WallClock::duration wait) {
  if (WallClock::now() > sent_ + kLifetime) {
    abandon();
  }
  if (!pending_ && client_->service_is_ready()) {
    send();
  }
  if (!pending_ || pending_->wait_for(wait) != std::future_status::ready) {
    return std::nullopt;
  }
  const std::lock_guard lock(mutex_);
  Answer answer{*pending_->get(), pending_path_ == request_.path_id, sent_ + kLifetime};
  pending_.reset();
  if (answer.for_this_path) {
    request_.path.poses.clear();
  }
  return answer;
}

void FollowerClient::send() {
  const std::lock_guard lock(mutex_);
  sent_ = WallClock::now();
  pending_path_ = request_.path_id;
  pending_.emplace(client_->async_send_request(std::make_shared<srv::ComputeCommand::Request>(request_)));
}

void FollowerClient::abandon() {
  if (pending_) {
    client_->remove_pending_request(*pending_);
    pending_.reset();
  }
}

}  // namespace pamo
