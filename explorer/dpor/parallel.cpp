#include "explorer/dpor/parallel.hpp"

#include "base/cores.hpp"
#include "explorer/dpor/worker.hpp"

namespace fencepost::dpor {
namespace {

class ParallelSearch final : public WorkSharing {
 public:
  ParallelSearch(const Program& program, const SearchOptions& options, unsigned jobs)
      : program_(program), options_(options), jobs_(jobs), cores_(jobs) {}

  Result run() {
    explore({});
    cores_.wait();
    if (failure_) std::rethrow_exception(failure_);
    return std::move(result_);
  }

  bool usedThreads() const { return cores_.started(); }

 private:
  bool stopping() const override { return stopping_.load(std::memory_order_relaxed); }
  // One spare part means that a core which finishes need not wait for the next poll.
  bool wantsWork() const override {
    return jobs_ > 1 && unfinished_.load(std::memory_order_relaxed) <= jobs_;
  }

  bool spend(std::uint64_t work) override {
    return spent_.fetch_add(work, std::memory_order_relaxed) + work <= options_.mostWork;
  }

  void give(Subtree subtree) override {
    ++unfinished_;
    cores_.run([this, part = std::move(subtree)] { explore(part); });
  }

  std::unique_ptr<Worker> idleWorker() {
    std::unique_lock lock(mutex_);
    if (idle_.empty()) {
      lock.unlock();
      return std::make_unique<Worker>(program_, options_, *this);
    }
    std::unique_ptr<Worker> worker = std::move(idle_.back());
    idle_.pop_back();
    return worker;
  }

  void explore(const Subtree& subtree) {
    try {
      std::unique_ptr<Worker> worker = idleWorker();
      Result part = stopping() ? Result{} : worker->explore(subtree);
      const std::lock_guard lock(mutex_);
      if (part.stoppedEarly) stopping_ = true;
      result_.absorb(std::move(part));
      idle_.push_back(std::move(worker));
      --unfinished_;
    } catch (...) {
      const std::lock_guard lock(mutex_);
      failure_ = std::current_exception();
      stopping_ = true;
    }
  }

  const Program& program_;
  const SearchOptions& options_;
  unsigned jobs_;
  std::atomic<bool> stopping_ = false;
  std::atomic<unsigned> unfinished_ = 1;
  std::atomic<std::uint64_t> spent_ = 0;
  Cores cores_;

  std::mutex mutex_;
  std::vector<std::unique_ptr<Worker>> idle_;
  Result result_;
  std::exception_ptr failure_;
};

}  // namespace

Result explore(const Program& program, const SearchOptions& options) {
  ParallelSearch parallel(program, options, options.visitor ? 1 : options.jobs);
  try {
    return parallel.run();
  } catch (const InputError&) {
    if (!parallel.usedThreads()) throw;
  }
  // Which of several refusals comes first must not depend on the number of jobs.
  return ParallelSearch(program, options, 1).run();
}

}  // namespace fencepost::dpor
