// Turns errors into records for `fencepost run`, which adds names and lines, and applies suppressions.
#pragma once

#include <deque>
#include <set>
#include <span>

#include "native/memory/atomics.hpp"
#include "native/run_record.hpp"

namespace fencepost::native {

class Reporter {
 public:
  Reporter();

  void say(RunRecord::Kind kind, std::string_view text = {}) { send({kind, std::string(text)}); }
  void timingMattered();
  void sayIfOverdue();

  /// Both are kept to go with the next errors.
  void staleRead(const Thread& thread, Site site, Bytes bytes, Wide value, Wide latest);
  void spurious(const Thread& thread, Site site, Address object, const char* what);

  void acceptRacesOn(Bytes bytes) { benign_.push_back(bytes); }
  void race(Address address, const Access& later, const Access& earlier);
  void misuse(const Thread& thread, Site site, Address object, std::string_view what);
  void crash(const Thread* thread, Site site, int signal);
  void failedAssertion(const Thread& thread, Site site, std::string_view condition);
  /// Says what would explain a failing status.
  void ending();
  [[noreturn]] void deadlock();
  [[noreturn]] void giveUp(std::string_view why);

  /// Whether there was an error that no `fencepost run` will hear of.
  bool hasUnheardError() const { return hasUnheardError_; }
  /// ThreadSanitizer's.
  static constexpr int failureStatus = 66;

 private:
  struct Deviation {
    Epoch moment;
    Site site;
    Bytes bytes;
    const char* spurious;  ///< None for a stale read.
    Wide value;
    Wide latest;
  };

  void remember(const Deviation& deviation);
  void sendError(RunRecord record, std::span<const Epoch> threads);
  void sendWaits(RunRecord::Kind kind);
  void send(RunRecord record);

  std::string path_;
  Duration overdueAt_ = never;
  bool saidTiming_ = false;
  bool hasUnheardError_ = false;
  std::deque<Deviation> deviations_;
  std::vector<Bytes> benign_;
  std::set<std::pair<Site, Site>> reported_;
};

}  // namespace fencepost::native
