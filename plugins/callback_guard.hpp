#pragma once

#include <memory>
#include <mutex>
#include <utility>

namespace pamo {

// On Ctrl-C, Nav2 tears its plugins down from another thread than the one that runs their callbacks, and dropping a
// timer or a subscription does not wait for those. Declare a guard last, and pass each callback through it.
class CallbackGuard {
 public:
  CallbackGuard() = default;
  CallbackGuard(const CallbackGuard&) = delete;
  CallbackGuard& operator=(const CallbackGuard&) = delete;

  // Waits for a callback that is running. No later one runs.
  ~CallbackGuard() {
    const std::lock_guard lock(state_->mutex);
    state_->alive = false;
  }

  template <typename... Arguments, typename Callback>
  auto wrap(Callback callback) const {
    return [state = state_, callback = std::move(callback)](const Arguments&... arguments) {
      const std::lock_guard lock(state->mutex);
      if (state->alive) {
        callback(arguments...);
      }
    };
  }

 private:
  struct State {
    std::mutex mutex;
    bool alive = true;
  };

  std::shared_ptr<State> state_ = std::make_shared<State>();
};

}  // namespace pamo
