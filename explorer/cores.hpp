#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <vector>

namespace fencepost {

/// Runs tasks on oneTBB's work-stealing scheduler, which starts only with the first task.
///
/// Tasks pass through a mutex on their way in and out. The library is not built for ThreadSanitizer, which
/// would otherwise miss the hand-over.
class Cores {
 public:
  /// The calling thread is one of the `jobs`.
  explicit Cores(unsigned jobs);
  Cores(const Cores&) = delete;
  Cores& operator=(const Cores&) = delete;
  ~Cores();

  /// `task` must not throw. It may run more tasks.
  void run(std::function<void()> task);
  /// Helps with the tasks until all are done.
  void wait();
  bool started() const { return scheduler_ != nullptr; }

  /// How many cores this process may use.
  static unsigned available();

 private:
  struct Scheduler;
  void runOne();

  unsigned jobs_;
  std::mutex mutex_;
  std::vector<std::function<void()>> waiting_;
  std::unique_ptr<Scheduler> scheduler_;
};

}  // namespace fencepost
