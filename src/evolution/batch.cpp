#include "evolution/batch.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <thread>

#include "partonflow/errors.hpp"

namespace partonflow::detail::inline evolution {
namespace {

constexpr int kMostThreads = 1024;

class Queue {
 public:
  Queue(const Batch& batch, std::size_t group_size) : batch_(batch), group_size_(group_size) {}

  void work(const std::function<RangeWorker()>& make_worker) {
    RangeWorker worker;
    for (std::size_t first = 0; (first = next_.fetch_add(group_size_)) < batch_.size;) {
      std::vector<Table> results;
      std::exception_ptr failure;
      try {
        if (!worker) worker = make_worker();
        results = worker(first, std::min(group_size_, batch_.size - first));
      } catch (...) {
        failure = std::current_exception();
      }
      if (!deliver(first, results, failure)) return;
    }
  }

  void rethrow() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  bool deliver(std::size_t first, const std::vector<Table>& results, const std::exception_ptr& failure) {
    std::unique_lock lock(mutex_);
    turn_.wait(lock, [&] { return delivered_ == first || failure_; });
    if (failure_) return false;
    failure_ = failure;
    try {
      for (const Table& table : results) batch_.result(delivered_++, table);
    } catch (...) {
      failure_ = std::current_exception();
    }
    turn_.notify_all();
    return !failure_;
  }

  const Batch& batch_;
  std::size_t group_size_;
  std::atomic<std::size_t> next_ = 0;
  std::mutex mutex_;
  std::condition_variable turn_;
  std::size_t delivered_ = 0;
  std::exception_ptr failure_;
};

}  // namespace

// Plain threads, as OpenMP's pool is global state that survives neither a fork nor the thread sanitizer.
void run_ranges(const Batch& batch, std::size_t group_size, const std::function<RangeWorker()>& make_worker) {
  if (batch.threads < 0 || batch.threads > kMostThreads) {
    throw InputError(
        fmt::format("threads is {}; it must lie between 0 (all cores) and {}", batch.threads, kMostThreads));
  }

  const std::size_t wanted = batch.threads > 0 ? batch.threads : std::thread::hardware_concurrency();
  const std::size_t threads = std::min(wanted, (batch.size + group_size - 1) / group_size);
  Queue queue(batch, group_size);
  {
    std::vector<std::jthread> helpers;
    for (std::size_t t = 1; t < threads; ++t) helpers.emplace_back([&] { queue.work(make_worker); });
    queue.work(make_worker);
  }
  queue.rethrow();
}

void require_functions(const Batch& batch) {
  if (!batch.input || !batch.result) throw InputError("a batch needs both its input and its result function");
}

void run_batch(const Batch& batch, std::size_t group_size, const std::function<GroupWorker()>& make_worker) {
  require_functions(batch);
  run_ranges(batch, group_size, [&] {
    return [&batch, worker = make_worker()](std::size_t first, std::size_t count) {
      std::vector<Input> inputs;
      for (std::size_t i = first; i < first + count; ++i) inputs.push_back(batch.input(i));
      return worker(inputs);
    };
  });
}

Batch collecting_batch(std::span<const Input> inputs, int threads, std::vector<Table>& results) {
  return {inputs.size(), [inputs](std::size_t i) { return inputs[i]; },
          [&results](std::size_t /*i*/, const Table& table) { results.push_back(table); }, threads};
}

}  // namespace partonflow::detail::inline evolution
