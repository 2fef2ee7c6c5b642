#pragma once

#include <functional>
#include <memory>
#include <vector>

namespace fencepost {

/// Runs tasks on oneTBB's work-stealing scheduler, which starts only with the first task.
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
  std::vector<std::function<void()>> waiting_;
  std::unique_ptr<Scheduler> scheduler_;
};

}  // namespace fencepost
