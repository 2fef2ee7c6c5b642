#include "analysis/distinction.hpp"

#include <algorithm>
#include <mutex>

#include "analysis/comparison.hpp"
#include "base/for_each.hpp"

namespace fencepost {
namespace {

struct Answer {
  bool differs = false;
  std::set<Limit> limits;  ///< What leaves it open.
};

Answer compareUnder(const RandomProgram& random, std::array<SearchOptions, 2> models) {
  const Program program = random.parse();
  std::array<Result, 2> results;
  for (std::size_t i = 0; i < models.size(); ++i) {
    Monitor monitor({.timeout = std::chrono::seconds(1)});
    models.at(i).jobs = 1;
    models.at(i).monitor = &monitor;
    results.at(i) = search(program, models.at(i));
  }
  const auto& [one, other] = results;
  if (one.has(ErrorCategory::DataRace) && other.has(ErrorCategory::DataRace)) return {};
  // What an incomplete search lacks, it may simply not have reached.
  const auto exceeds = [&](const Result& more, const Result& less) {
    return less.complete() && (!std::ranges::includes(less.errorCategories(), more.errorCategories()) ||
                               !extrasOf(program, more, program, less).states.empty() ||
                               !extraFlags(models.front(), more, models.back(), less).empty());
  };
  Answer answer{.differs = exceeds(one, other) || exceeds(other, one)};
  if (answer.differs) return answer;
  for (const Result& result : results) {
    for (const IncompleteReason& reason : result.incomplete) answer.limits.insert(reason.limit);
  }
  return answer;
}

}  // namespace

Distinction distinguish(const SearchOptions& first, const SearchOptions& second, std::uint64_t count,
                        std::uint64_t seed) {
  Distinction found;
  std::mutex mutex;
  // Results are taken in order of their numbers, so that the test found does not depend on the threads.
  std::map<std::uint64_t, Answer> waiting;
  std::optional<Limit> stop;
  forEachInParallel(count, first.jobs, [&](std::uint64_t number) {
    const Answer own = compareUnder(randomProgram(seed + number), {first, second});
    const std::lock_guard lock(mutex);
    for (waiting[number] = own; !found.shrunk && waiting.contains(found.programs);
         waiting.erase(found.programs++)) {
      const Answer& answer = waiting[found.programs];
      if (answer.differs) found.shrunk = randomProgram(seed + found.programs);
      if (!answer.limits.empty() && found.unsettled++ == 0)
        found.firstUnsettled = randomProgram(seed + found.programs);
      for (const Limit limit : answer.limits) found.incomplete.insert({limit, {}});
    }
    if (first.monitor != nullptr && !stop) stop = first.monitor->poll(1);
    return !stop && !found.shrunk;
  });
  if (stop) found.incomplete.insert({*stop, {}});
  if (found.shrunk)
    found.shrunk = shrink(*found.shrunk, [&](const RandomProgram& smaller) {
      return compareUnder(smaller, {first, second}).differs;
    });
  return found;
}

}  // namespace fencepost
