#include "base/for_each.hpp"

#include <atomic>
#include <map>
#include <mutex>

#include "base/cores.hpp"

namespace fencepost {

void forEachInParallel(std::uint64_t count, unsigned jobs, const std::function<bool(std::uint64_t)>& work) {
  std::atomic<std::uint64_t> next = 0;
  std::atomic<bool> stopped = false;
  std::mutex mutex;
  std::map<std::uint64_t, std::exception_ptr> failures;
  const auto takeNumbers = [&] {
    while (!stopped) {
      const std::uint64_t number = next++;
      try {
        if (number >= count || !work(number)) stopped = true;
      } catch (...) {
        const std::lock_guard lock(mutex);
        failures[number] = std::current_exception();
        stopped = true;
      }
    }
  };
  Cores cores(jobs);
  for (std::uint64_t helper = 1; helper < std::min<std::uint64_t>(jobs, count); ++helper)
    cores.run(takeNumbers);
  takeNumbers();
  cores.wait();
  if (!failures.empty()) std::rethrow_exception(failures.begin()->second);
}

}  // namespace fencepost
