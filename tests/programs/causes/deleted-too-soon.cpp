// The worker says that it is done, and then uses the job. Its destructor and the free both race with that.
#include <atomic>
#include <memory>
#include <thread>

struct Job {
  std::atomic<bool> done{false};
  std::unique_ptr<int> log;
  int rounds = 0;
};

int main() {
  auto* job = new Job;
  std::thread worker([job] {
    job->done = true;
    if (!job->log) ++job->rounds;
  });
  while (!job->done) {
  }
  delete job;
  worker.join();
}
