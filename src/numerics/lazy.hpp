#pragma once

#include <atomic>
#include <memory>
#include <mutex>

namespace partonflow::detail::inline numerics {

/// A value that is made when it is first asked for. Safe to share between threads.
template <class T>
class Lazy {
 public:
  /// If `make` throws, the next call tries again.
  template <class Make>
  const T& get(Make make) const {
    if (const T* ready = state_->ready.load(std::memory_order_acquire)) return *ready;
    const std::lock_guard lock(state_->mutex);
    if (!state_->value) state_->value = std::make_shared<const T>(make());
    state_->ready.store(state_->value.get(), std::memory_order_release);
    return *state_->value;
  }

 private:
  struct State {
    std::mutex mutex;
    std::shared_ptr<const T> value;  ///< Unlike a unique one, it lets T be incomplete here.
    std::atomic<const T*> ready = nullptr;
  };
  std::unique_ptr<State> state_ = std::make_unique<State>();
};

}  // namespace partonflow::detail::inline numerics
