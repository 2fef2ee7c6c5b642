#include "native/launcher/campaign.hpp"

#include <atomic>
#include <cstdlib>
#include <mutex>

#include "base/command_error.hpp"
#include "base/for_each.hpp"
#include "native/launcher/executable.hpp"

namespace fencepost {
namespace {

class ScratchFolder {
 public:
  ScratchFolder() {
    std::error_code error;
    std::string name =
        std::filesystem::absolute(std::filesystem::temp_directory_path(error) / "fencepost-XXXXXX");
    if (error || mkdtemp(name.data()) == nullptr)
      throw CommandError("cannot make a temporary folder; is TMPDIR writable?");
    path_ = name;
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }
  const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

/// Once one run shows that the library must be preloaded, all later ones start that way.
RunOutcome runSeed(Launch launch, std::uint64_t seed, std::atomic<bool>& preloads) {
  launch.preloads = preloads;
  RunOutcome outcome = runOnce(launch, seed, ScratchFolder().path());
  if (!launch.preloads && outcome.last(RunRecord::Kind::LoadedLate) != nullptr) {
    preloads = true;
    return runSeed(std::move(launch), seed, preloads);
  }
  if (outcome.last(RunRecord::Kind::Started) == nullptr && outcome.end != RunOutcome::End::Interrupted)
    throw CommandError(whyNotInstrumented(launch, outcome));
  return outcome;
}

}  // namespace

RunTally runCampaign(const Launch& launch, const Campaign& campaign) {
  const auto begun = std::chrono::steady_clock::now();
  auto nextProgress = begun + std::chrono::seconds(1);
  std::atomic<bool> preloads = false;
  std::mutex mutex;
  RunTally tally;
  forEachInParallel(campaign.runs, campaign.jobs, [&](std::uint64_t index) {
    if (launch.interrupt.isPending()) return false;
    const RunOutcome outcome = runSeed(launch, campaign.firstSeed + index, preloads);
    const std::scoped_lock guard(mutex);
    tally.add(campaign.firstSeed + index, outcome);
    if (outcome.end == RunOutcome::End::Interrupted) return false;
    const auto now = std::chrono::steady_clock::now();
    if (campaign.onProgress && tally.runs() != campaign.runs && now >= nextProgress) {
      nextProgress = now + std::chrono::milliseconds(200);
      campaign.onProgress(tally.runs(), now - begun);
    }
    return true;
  });
  return tally;
}

}  // namespace fencepost
