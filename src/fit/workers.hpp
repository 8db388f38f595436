#pragma once

#include <atomic>
#include <future>
#include <mutex>
#include <thread>
#include <vector>

#include "partonflow/fit.hpp"

namespace partonflow::detail::inline fit {

/// Calls `job(k)` for each k below `count`, on the threads of the options. With `is_reported`, it tells their
/// member_progress. The first exception stops the rest.
template <class Job>
void in_parallel(const FitOptions& options, std::size_t count, bool is_reported, const Job& job) {
  std::atomic<std::size_t> next = 0;
  std::mutex mutex;
  std::size_t done = 0;
  const auto work = [&] {
    try {
      for (std::size_t k = next++; k < count; k = next++) {
        if (options.checkpoint) options.checkpoint();
        job(k);
        const std::lock_guard lock(mutex);
        if (is_reported && options.member_progress) options.member_progress(++done, count);
      }
    } catch (...) {
      next = count;
      throw;
    }
  };
  const std::size_t threads = options.threads > 0 ? options.threads : std::thread::hardware_concurrency();
  std::vector<std::future<void>> helpers;
  for (std::size_t t = 1; t < std::min(threads, count); ++t)
    helpers.push_back(std::async(std::launch::async, work));
  work();
  for (std::future<void>& helper : helpers) helper.get();
}

}  // namespace partonflow::detail::inline fit
