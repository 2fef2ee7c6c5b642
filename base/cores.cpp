#include "base/cores.hpp"

#include <mutex>
#include <sched.h>

#include <tbb/global_control.h>
#include <tbb/task_arena.h>
#include <tbb/task_group.h>

namespace fencepost {
namespace {

/// Tasks pass through this on their way in and out. oneTBB is not built for ThreadSanitizer, which would
/// otherwise miss the hand-over, and would see a race on the making of a mutex that was a member.
std::mutex handOver;

}  // namespace

struct Cores::Scheduler {
  explicit Scheduler(unsigned jobs)
      : limit(tbb::global_control::max_allowed_parallelism, jobs), arena(static_cast<int>(jobs)) {}
  tbb::global_control limit;
  tbb::task_arena arena;
  tbb::task_group tasks;
};

Cores::Cores(unsigned jobs) : jobs_(jobs) {}
Cores::~Cores() = default;

void Cores::run(std::function<void()> task) {
  {
    const std::lock_guard lock(handOver);
    if (!scheduler_) scheduler_ = std::make_unique<Scheduler>(jobs_);
    waiting_.push_back(std::move(task));
  }
  scheduler_->arena.execute([&] { scheduler_->tasks.run([this] { runOne(); }); });
}

void Cores::runOne() {
  std::unique_lock lock(handOver);
  std::function<void()> task = std::move(waiting_.back());
  waiting_.pop_back();
  lock.unlock();
  task();
  lock.lock();
  task = nullptr;
}

void Cores::wait() {
  if (scheduler_) scheduler_->arena.execute([&] { scheduler_->tasks.wait(); });
  const std::lock_guard lock(handOver);
}

unsigned Cores::available() {
  cpu_set_t allowed;
  return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? static_cast<unsigned>(CPU_COUNT(&allowed)) : 1;
}

}  // namespace fencepost
