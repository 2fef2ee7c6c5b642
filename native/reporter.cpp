#include "native/reporter.hpp"

#include <cstdlib>
#include <fcntl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "native/binaries.hpp"
#include "native/runtime.hpp"

namespace fencepost::native {
namespace {

using Role = Observation::Role;

std::string hexadecimal(std::uint64_t value) {
  std::array<char, 16> digits{};
  return {digits.data(), std::to_chars(digits.begin(), digits.end(), value, 16).ptr};
}

/// Small numbers in decimal, with a sign.
std::string valueText(Wide value, std::size_t size) {
  const auto low = static_cast<std::uint64_t>(value);
  if (value != low) {
    const std::string digits = hexadecimal(low);
    return "0x" + hexadecimal(static_cast<std::uint64_t>(value >> 64U)) +
           std::string(16 - digits.size(), '0') + digits;
  }
  const std::int64_t number = size == 4 ? static_cast<std::int32_t>(low) : static_cast<std::int64_t>(low);
  constexpr std::int64_t small = 1 << 24;
  return number > -small && number < small ? std::to_string(number) : "0x" + hexadecimal(low);
}

std::string threadText(std::uint32_t number) {
  return number == 0 ? "the main thread" : "thread " + std::to_string(number);
}

Observation observe(Role role, Epoch moment, Site site, std::string text) {
  const Threads::Identity& identity = runtime().threads.identityAt(moment);
  Observation seen{role, identity.number, identity.name, std::move(text)};
  constexpr std::size_t mostFrames = 64;
  const Binary* const own = Binaries::holding(addressOf(&shadow));
  for (const Pc pc : sites.stackOf(site)) {
    if (Binaries::holding(pc) != own && seen.stack.size() < mostFrames)
      seen.stack.push_back(Binaries::placeOf(static_cast<Address>(pc)));
  }
  return seen;
}

/// Names the memory at `address`. Returns its block, if it is on the heap.
const Block* describe(Address address, Observation& seen) {
  seen.object = "memory at 0x" + hexadecimal(bitsOf(address));
  if (Binaries::holding(address) != nullptr) {
    seen.global = Binaries::placeOf(address);
    return nullptr;
  }
  for (const auto& [start, block] : runtime().blocks) {
    if (!Bytes{start, block.size}.contains(address)) continue;
    seen.object = "byte " + std::to_string(bitsOf(address) - bitsOf(start)) + " of a heap block of " +
                  std::to_string(block.size) + (block.size == 1 ? " byte" : " bytes");
    return &block;
  }
  for (const Thread* thread : runtime().scheduler.living()) {
    if (thread->stack.contains(address)) seen.object = "a local variable of " + threadText(thread->number);
  }
  return nullptr;
}

const char* useText(Use use) {
  switch (use) {
    case Use::AtomicRead: return "atomic read";
    case Use::AtomicWrite: return "atomic write";
    case Use::Read: return "plain read";
    case Use::Write: return "plain write";
    case Use::Free: break;
  }
  return "free";
}

std::string waitText(const Thread& thread) {
  if (thread.state == Thread::State::Outside) return "is in a system call or in uninstrumented code";
  if (thread.state != Thread::State::Blocked) return "is running";
  switch (thread.wait.what) {
    case Wait::For::Mutex: {
      const SyncObject* lock = runtime().objects.find(thread.wait.object);
      if (lock == nullptr || !lock->holder) return "waits for a lock";
      return *lock->holder == thread.number ? "waits for a lock that it holds itself"
                                            : "waits for a lock that " + threadText(*lock->holder) + " holds";
    }
    case Wait::For::Condition: return "waits on a condition variable";
    case Wait::For::Semaphore: return "waits on a semaphore";
    case Wait::For::Barrier: return "waits at a barrier";
    case Wait::For::Futex: return "waits on a futex";
    case Wait::For::Initialiser: return "waits for an initialisation to end";
    case Wait::For::Thread:
      return "waits to join " + threadText(pointerTo<Thread>(thread.wait.object)->number);
    case Wait::For::Input: return "waits for input";
    case Wait::For::Time: break;
  }
  return "sleeps";
}

}  // namespace

Reporter::Reporter() {
  if (const char* path = std::getenv(run_variables::records)) path_ = path;
  if (const char* watchdogDelay = std::getenv(run_variables::watchdogDelay))
    overdueAt_ = realTime() + std::chrono::milliseconds(std::strtoll(watchdogDelay, nullptr, 10));
}

void Reporter::send(RunRecord record) {
  if (path_.empty()) {
    if (record.kind < RunRecord::Kind::Limit || std::exchange(hasUnheardError_, true)) return;
    return writeAll(STDERR_FILENO,
                    "fencepost: this run has an error; 'fencepost run --runs 1 -- PROGRAM' reports it\n");
  }
  RecordWriter writer;
  transfer(writer, record);
  // The program may close any descriptor, so none is kept.
  const long file = systemCall(SYS_open, word(path_.c_str()), O_WRONLY | O_APPEND | O_CLOEXEC);
  if (file < 0) {
    path_.clear();
    return send(std::move(record));
  }
  writeAll(static_cast<int>(file), writer.bytes);
  systemCall(SYS_close, file);
}

void Reporter::sendError(RunRecord record, std::span<const Epoch> threads) {
  for (const Epoch moment : threads) {
    const Threads::Identity& identity = runtime().threads.identityAt(moment);
    if (identity.creation != Site::Root)
      record.observations.push_back(
          observe(Role::Creation, moment, identity.creation, "started by " + threadText(identity.parent)));
  }
  for (const Deviation& deviation : deviations_) {
    const bool isStale = deviation.spurious == nullptr;
    Observation seen =
        observe(isStale ? Role::StaleRead : Role::Spurious, deviation.moment, deviation.site,
                isStale ? "read " + valueText(deviation.value, deviation.bytes.size) +
                              " when the latest was " + valueText(deviation.latest, deviation.bytes.size)
                        : deviation.spurious);
    describe(deviation.bytes.start, seen);
    record.observations.push_back(std::move(seen));
  }
  send(std::move(record));
}

void Reporter::timingMattered() {
  if (!std::exchange(saidTiming_, true)) say(RunRecord::Kind::Timing);
}

void Reporter::remember(const Deviation& deviation) {
  constexpr std::size_t mostDeviations = 6;
  std::erase_if(deviations_, [&](const Deviation& old) {
    return old.site == deviation.site && old.moment.thread == deviation.moment.thread;
  });
  if (deviations_.size() == mostDeviations) deviations_.pop_front();
  deviations_.push_back(deviation);
}

void Reporter::staleRead(const Thread& thread, Site site, Bytes bytes, Wide value, Wide latest) {
  remember({thread.now(), site, bytes, nullptr, value, latest});
}

void Reporter::spurious(const Thread& thread, Site site, Address object, const char* what) {
  remember({thread.now(), site, {object}, what});
}

void Reporter::race(Address address, const Access& later, const Access& earlier) {
  if (std::ranges::any_of(benign_, [&](Bytes bytes) { return bytes.contains(address); }) ||
      !reported_.insert(std::minmax(later.site, earlier.site)).second)
    return;
  constexpr std::size_t mostRaces = 20'000;
  if (reported_.size() > mostRaces) giveUp("one run has over 20,000 races with different stacks");
  const bool isOrdered = hot.thread->clocks.clock.covers(earlier.moment);
  RunRecord record{isOrdered ? RunRecord::Kind::UseAfterFree : RunRecord::Kind::Race};
  for (const Access* access : {&later, &earlier})
    record.observations.push_back(observe(Role::Event, access->moment, access->site, useText(access->use)));
  if (const Block* block = describe(address, record.observations.front()))
    record.observations.push_back(observe(Role::Allocation, block->moment, block->site, "allocated it"));
  else if (earlier.use == Use::Free)
    record.observations.front().object = "a freed heap block";
  const std::array threads{later.moment, earlier.moment};
  sendError(std::move(record),
            std::span(threads).first(later.moment.thread == earlier.moment.thread ? 1 : 2));
}

void Reporter::misuse(const Thread& thread, Site site, Address object, std::string_view what) {
  if (thread.ignoresAccesses > 0 || !reported_.emplace(site, Site::Unresolved).second) return;
  RunRecord record{RunRecord::Kind::Misuse,
                   std::string(what),
                   {observe(Role::Event, thread.now(), site, std::string(what))}};
  describe(object, record.observations.front());
  sendError(std::move(record), std::array{thread.now()});
}

void Reporter::crash(const Thread* thread, Site site, int signal) {
  RunRecord record{RunRecord::Kind::Crash, std::to_string(signal)};
  if (thread == nullptr) return send(std::move(record));
  record.observations.push_back(observe(Role::Event, thread->now(), site, "crashed"));
  sendError(std::move(record), std::array{thread->now()});
}

void Reporter::failedAssertion(const Thread& thread, Site site, std::string_view condition) {
  sendError({RunRecord::Kind::Assertion,
             std::string(condition),
             {observe(Role::Event, thread.now(), site, "fails")}},
            std::array{thread.now()});
}

void Reporter::ending() {
  if (!deviations_.empty()) sendError({RunRecord::Kind::Ending}, {});
}

void Reporter::sendWaits(RunRecord::Kind kind) {
  RunRecord record{kind};
  for (const Thread* thread : runtime().scheduler.living()) {
    const bool waitsForGood = thread->state == Thread::State::Blocked && thread->wait.deadline == never;
    if (thread->hot == nullptr || (kind == RunRecord::Kind::Deadlock && !waitsForGood)) continue;
    Observation seen = observe(Role::Event, thread->now(), siteOfCall(thread->hot->calls, thread->lastCall),
                               waitText(*thread));
    if (thread->state == Thread::State::Blocked && thread->wait.what < Wait::For::Thread)
      describe(thread->wait.object, seen);
    record.observations.push_back(std::move(seen));
  }
  sendError(std::move(record), {});
}

void Reporter::sayIfOverdue() {
  if (overdueAt_ == never || realTime() < overdueAt_) return;
  overdueAt_ = never;
  sendWaits(RunRecord::Kind::Overdue);
}

void Reporter::deadlock() {
  sendWaits(RunRecord::Kind::Deadlock);
  endProcess(failureStatus);
}

void Reporter::giveUp(std::string_view why) {
  say(RunRecord::Kind::Limit, why);
  endProcess(failureStatus);
}

}  // namespace fencepost::native
