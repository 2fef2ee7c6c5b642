#include "native/runtime.hpp"

#include <cerrno>
#include <cstdlib>
#include <malloc.h>
#include <sys/syscall.h>

#include <climits>

#include "native/binaries.hpp"
#include "native/interpose.hpp"

namespace fencepost::native {
namespace {

constinit pthread_key_t endKey = 0;
constinit thread_local int destructorRounds = 0;

void goInside() {
  hot.isInside.store(true, std::memory_order_relaxed);
  std::atomic_signal_fence(std::memory_order_seq_cst);
  runtime().scheduler.lock.lock();
}

void goOutside() {
  runtime().scheduler.lock.unlock();
  std::atomic_signal_fence(std::memory_order_seq_cst);
  hot.isInside.store(false, std::memory_order_relaxed);
  std::atomic_signal_fence(std::memory_order_seq_cst);
  if (hot.signals.load(std::memory_order_relaxed) != 0) [[unlikely]]
    deliverSignals();
}

void endThread(void* /*value*/) {
  if (++destructorRounds < PTHREAD_DESTRUCTOR_ITERATIONS) {
    pthread_setspecific(endKey, &hot);
    return;
  }
  Runtime& state = runtime();
  Thread& thread = *hot.thread;
  goInside();
  state.scheduler.enter(thread);
  const CallStack calls = std::exchange(hot.calls, {});
  unreserve(bytesAt(calls.frames, CallStack::bytes));
  const stack_t none{.ss_flags = SS_DISABLE};
  if (sigaltstack(&none, nullptr) == 0) unreserve(thread.crashStack);
  thread.hot = nullptr;
  state.threads.retire(thread);
  state.scheduler.wake(addressOf(&thread));
  state.scheduler.finish(thread);
  // It stays inside for good.
  hot.thread = nullptr;
  if (thread.isDetached) state.threads.erase(thread);
  state.scheduler.lock.unlock();
}

Site siteOfFrames(const CallStack& calls, bool mayAdd) {
  const std::int32_t least = std::max(0, calls.depth - CallStack::capacity);
  std::int32_t known = calls.depth - 1;
  while (known > least && calls.at(known).site == Site::Unresolved) --known;
  Site site = calls.at(known).site == Site::Unresolved ? Site::Root : calls.at(known).site;
  while (++known < calls.depth && site != Site::Unresolved) {
    Frame& frame = calls.at(known);
    site = frame.site = mayAdd ? sites.intern(site, frame.caller) : sites.find(site, frame.caller);
  }
  return site;
}

/// The instrumented call that the thread is in, as far as its stack tells.
Pc pendingCall(const CallStack& calls) {
  if (calls.depth <= 1) return {};
  const Pc pc = *pointerTo<Pc>(calls.top().returnSlot);
  const Binary* binary = Binaries::holding(pc);
  constexpr std::size_t longestCall = 6;
  const Address start{static_cast<std::uintptr_t>(pc) - longestCall};
  if (binary == nullptr || !binary->isInstrumented || !binary->code.contains(start) ||
      !binary->code.contains(static_cast<Address>(pc)))
    return {};
  // A direct call, or one through the global offset table.
  const auto* code = pointerTo<const unsigned char>(start);
  return code[1] == 0xE8 || (code[0] == 0xFF && code[1] == 0x15) ? pc : Pc{};
}

void sayDefaults(RunRecord::Kind kind, const char* function) {
  const auto text = std::bit_cast<const char* (*)()>(dlsym(RTLD_DEFAULT, function));
  if (text != nullptr && text() != nullptr && *text() != '\0') runtime().reporter.say(kind, text());
}

[[gnu::constructor]] void startLibrary() {
  hot.isInside = true;
  Binaries::refresh();
  const Binary* first = Binaries::holding(addressOf(dlsym(RTLD_DEFAULT, "sem_clockwait")));
  if (first != Binaries::holding(addressOf(&shadow))) return Reporter().say(RunRecord::Kind::LoadedLate);
  // With one thread running at a time, more arenas would only cost memory.
  mallopt(M_ARENA_MAX, 1);
  shadow.start();
  const char* seed = std::getenv(run_variables::seed);
  const char* model = std::getenv(run_variables::model);
  theRuntime = new Runtime(seed == nullptr ? 1 : std::strtoull(seed, nullptr, 10),
                           model == nullptr || std::string_view(model) != "c11");
  pthread_key_create(&endKey, endThread);
  watchProcess();
  sayDefaults(RunRecord::Kind::Suppressions, "__tsan_default_suppressions");
  sayDefaults(RunRecord::Kind::Options, "__tsan_default_options");
  hot.isInside = false;
  noticeBinaries();
}

}  // namespace

constinit Runtime* theRuntime = nullptr;

void noticeBinaries() {
  static constinit bool isFirst = true;
  static constinit bool hasSaid = false;
  if (theRuntime == nullptr || hot.isInside) return;
  // The loader's lock must not be awaited under the scheduler's.
  const std::int32_t budget = hot.budget.exchange(0);
  hot.isInside = true;
  if (Binaries::refresh() || isFirst) wrapLibraryCalls();
  isFirst = false;
  hot.isInside = false;
  hot.budget = budget;
  const Entry entry({});
  if (std::ranges::any_of(Binaries::all(), &Binary::isInstrumented) && !std::exchange(hasSaid, true))
    runtime().reporter.say(RunRecord::Kind::Started, runtime().scheduler.strategyName());
}

void bind(Thread& thread) {
  hot.thread = &thread;
  hot.stamp = Shadow::stampOf(thread.now());
  hot.calls = CallStack::make();
  hot.calls.boundary = thread.library != Address{} ? 1 : 0;
  thread.hot = &hot;
  thread.handle = pthread_self();
  thread.kernelId = static_cast<pid_t>(systemCall(SYS_gettid));
  pthread_setspecific(endKey, &hot);
  // So that a stack overflow can be reported.
  constexpr std::size_t crashStackBytes = 256 << 10;
  thread.crashStack = {reserve(crashStackBytes), crashStackBytes};
  const stack_t spare{pointerTo<char>(thread.crashStack.start), 0, crashStackBytes};
  sigaltstack(&spare, nullptr);
  pthread_attr_t attributes;
  if (pthread_getattr_np(thread.handle, &attributes) != 0) return;
  void* start = nullptr;
  pthread_attr_getstack(&attributes, &start, &thread.stack.size);
  pthread_attr_destroy(&attributes);
  thread.stack.start = addressOf(start);
  // The stack and the thread-local data may have been another thread's.
  if (thread.number != 0) runtime().forget(thread.stack);
}

void Runtime::acquire(Thread& thread, Address object) {
  const SyncObject* known = objects.find(object);
  if (known != nullptr && thread.ignoresSync == 0) thread.clocks.clock.join(known->clock);
}

void Runtime::release(Thread& thread, Address object) { release(thread, objects[object].clock); }

void Runtime::release(Thread& thread, VectorClock& into) {
  if (thread.ignoresSync == 0) into.join(thread.clocks.clock);
  threads.tick(thread);
}

void Runtime::acquireLock(Thread& thread, Address lock, bool isForReading) {
  SyncObject& state = objects[lock];
  if (thread.ignoresSync == 0) thread.clocks.clock.join(state.clock);
  if (isForReading) return;
  if (thread.ignoresSync == 0) thread.clocks.clock.join(state.readers);
  state.depth = state.holder == thread.number ? state.depth + 1 : 1;
  state.holder = thread.number;
}

void Runtime::releaseLock(Thread& thread, Address lock, bool isForReading) {
  SyncObject& state = objects[lock];
  if (!isForReading && state.holder && --state.depth == 0) state.holder.reset();
  release(thread, isForReading ? state.readers : state.clock);
}

void Runtime::forgetObjects(Bytes bytes) {
  atomics.forget(bytes);
  objects.erase(bytes);
}

void Runtime::forget(Bytes bytes) {
  shadow.clear(bytes);
  forgetObjects(bytes);
  std::erase_if(sharedPages,
                [&](Bytes pages) { return bytes.contains(pages.start) && pages.end() <= bytes.end(); });
}

Inside::Inside() : isOutermost_(!hot.isInside.load(std::memory_order_relaxed)) {
  if (isOutermost_) goInside();
}

Inside::~Inside() {
  if (isOutermost_) goOutside();
}

Entry::Entry(Pc caller) {
  if (hot.isInside.load(std::memory_order_relaxed) || theRuntime == nullptr) return;
  errno_ = errno;
  goInside();
  Runtime& state = runtime();
  if (hot.thread == nullptr) [[unlikely]] {
    // The main thread, or one that libc has started by itself.
    Thread& adopted = state.threads.create(nullptr, Site::Root);
    adopted.isDetached = adopted.isForeign = adopted.number != 0;
    bind(adopted);
    state.scheduler.add(adopted);
  }
  thread_ = hot.thread;
  thread_->lastCall = caller;
  state.scheduler.enter(*thread_);
}

void Entry::leave() const {
  const std::int32_t budget = runtime().scheduler.leave(*thread_);
  hot.budget.store(thread_->ignoresAccesses > 0 ? 0 : budget, std::memory_order_relaxed);
  errno = errno_;
  goOutside();
}

Entry::~Entry() {
  if (thread_ != nullptr) leave();
}

Wake Entry::block(Wait wait) const {
  Scheduler& scheduler = runtime().scheduler;
  thread_->callFails = false;
  const Wake wake = scheduler.block(*thread_, std::move(wait));
  if (wake != Wake::Interrupted) return wake;
  const Pc call = thread_->lastCall;
  leave();
  goInside();
  thread_->lastCall = call;
  scheduler.enter(*thread_);
  return wake;
}

Site Entry::site() const { return siteOfCall(hot.calls, thread_->lastCall); }

void Entry::access(Bytes bytes, Use use) const {
  if (thread_->ignoresAccesses == 0 && isChecked(thread_->lastCall)) shadow.accessAll(bytes, use, site());
}

bool isChecked(Pc caller) {
  const Binary* binary = Binaries::holding(caller);
  return binary != nullptr && (binary->isInstrumented || binary->isStandardLibrary);
}

void accessFor(Pc caller, Bytes bytes, Use use) {
  if (bytes.size == 0 || hot.isInside.load(std::memory_order_relaxed) || !isChecked(caller)) return;
  const std::int32_t budget = hot.budget.load(std::memory_order_relaxed);
  constexpr std::size_t mostUnlocked = 4096;
  if (budget > 0 && bytes.size <= mostUnlocked) {
    // Short texts cost nothing, so that a number of another length does not change the schedule.
    hot.budget.store(budget - static_cast<std::int32_t>(bytes.size / 64), std::memory_order_relaxed);
    return shadow.accessAll(bytes, use, siteOfCall(hot.calls, caller));
  }
  // No step: the caller may hold a lock of libc's.
  if (const Entry entry{caller}) {
    entry.access(bytes, use);
    runtime().scheduler.spend(Duration(bytes.size / 64 * 16));
  }
}

[[gnu::noinline]] Site internSite(const CallStack& calls, Pc pc) {
  const Site site = sites.find(siteOfFrames(calls, false), pc);
  if (site != Site::Unresolved) return site;
  const Inside inside;
  return sites.intern(siteOfFrames(calls, true), pc);
}

Site siteOfCall(const CallStack& calls, Pc caller) {
  if (Binaries::isInstrumented(caller))
    return &calls == &hot.calls ? siteAt(caller) : internSite(calls, caller);
  const Pc pending = pendingCall(calls);
  const Inside inside;
  Site site = siteOfFrames(calls, true);
  for (const Pc pc : {pending, caller}) {
    if (pc != Pc{}) site = sites.intern(site, pc);
  }
  return site;
}

}  // namespace fencepost::native
