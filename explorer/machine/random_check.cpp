#include "explorer/machine/random_check.hpp"

#include "base/for_each.hpp"

namespace fencepost {

RandomCheck crossCheckRandomPrograms(std::uint64_t count, std::uint64_t seed,
                                     const CrossCheckOptions& options) {
  CrossCheckOptions each = options;
  each.search.monitor = nullptr;
  RandomCheck total;
  std::mutex mutex;
  // Results are added in order of their numbers, so that the totals do not depend on the threads.
  std::map<std::uint64_t, CrossCheck> waiting;
  forEachInParallel(count, options.search.jobs, [&](std::uint64_t number) {
    CrossCheck check = crossCheck(randomProgram(seed + number).parse(), each);
    const std::lock_guard lock(mutex);
    waiting.emplace(number, std::move(check));
    for (; !total.failure && waiting.contains(total.programs); waiting.erase(waiting.begin())) {
      const CrossCheck& next = waiting.begin()->second;
      if (next.difference) total.failure = {seed + total.programs, {}};
      ++total.programs;
      total.racy += next.racy ? 1 : 0;
      total.executions += next.axiomatic;
      for (const IncompleteReason& reason : next.incomplete) total.incomplete.insert({reason.limit, {}});
    }
    Monitor* monitor = options.search.monitor;
    const std::optional<Limit> stop = monitor == nullptr ? std::nullopt : monitor->poll(1);
    if (stop) total.incomplete.insert({*stop, {}});
    return !stop && !total.failure;
  });
  if (total.failure) {
    total.failure->shrunk = shrink(randomProgram(total.failure->seed), [&](const RandomProgram& smaller) {
      return crossCheck(smaller.parse(), each).difference.has_value();
    });
  }
  return total;
}

}  // namespace fencepost
