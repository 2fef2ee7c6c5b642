#include "explorer/enumerate/load_buffering.hpp"

#include "explorer/data_flow.hpp"

namespace fencepost {
namespace {

Table<InstructionId, LaterWrites> laterWrites(const Program& program, const Footprints& footprints) {
  using enum LaterWrites::Stage;
  Table<InstructionId, LaterWrites> later;
  LaterWrites afterReturn;
  solveBackwards(program.code, later, [&](const Instruction& in, LaterWrites& value) {
    const LaterWrites known = afterReturn;
    if (in.opcode == Opcode::Join || in.opcode == Opcode::JoinUnjoined) afterReturn |= value.acrossThreads();
    if (in.opcode == Opcode::Call) afterReturn |= value;
    if (in.opcode == Opcode::Return || in.opcode == Opcode::Unwind || in.opcode == Opcode::Exit)
      value = afterReturn;
    if (in.opcode == Opcode::Call || in.opcode == Opcode::Fork) {
      forEachCallee(program, in, [&](InstructionId entry) {
        value |= in.opcode == Opcode::Call ? later[entry] : later[entry].acrossThreads();
      });
    }
    if (in.opcode == Opcode::Fence && releases(in.order)) value.at[Acquired] = value.at[Released];
    if (in.opcode == Opcode::Fence && acquires(in.order)) value.at[Unordered] = value.at[Acquired];
    // A cell that one thread alone uses adds nothing to `sb`.
    if (footprints.writesMemory(in) && !in.isMirrored()) {
      const std::size_t bit = footprints.bitOf(in);
      value.at[Any].set(bit);
      value.at[Unordered].set(bit);
      if (in.isAccess() && !releases(in.order)) value.at[Acquired].set(bit);
      if (in.isAccess() && in.order == Order::Plain) value.at[Released].set(bit);
    }
    return afterReturn != known;
  });
  return later;
}

/// The model of a blocking object is no program for the compiler to reorder. But an attempt to lock that
/// fails orders nothing.
bool mayReadAhead(const Instruction& read) {
  return read.order != Order::Plain &&
         (!read.modelled || read.beginsWait() || read.sleeps() || read.opcode == Opcode::TryLock);
}

bool acquiresAlways(const Instruction& read) {
  const bool mayFail = read.opcode == Opcode::CompareExchange || read.opcode == Opcode::TryLock;
  return acquires(read.order) && (!mayFail || acquires(read.failureOrder));
}

/// For each location, those with which it can share a `porf` cycle.
std::vector<LocationSet> cyclesOf(const Program& program, const Footprints& footprints,
                                  const std::vector<InstructionId>& reads,
                                  const Table<InstructionId, LaterWrites>& later) {
  std::vector<LocationSet> reaches(LocationSet{}.size());
  std::set<std::size_t> read;
  for (const InstructionId id : reads) {
    const std::size_t bit = footprints.bitOf(program.code[id]);
    reaches[bit] |= later[id.next()].at[LaterWrites::Any];
    read.insert(bit);
  }
  for (const std::size_t middle : read) {
    for (const std::size_t from : read) {
      if (reaches[from][middle]) reaches[from] |= reaches[middle];
    }
  }
  std::vector<LocationSet> cycles(reaches.size());
  for (const std::size_t from : read) {
    for (const std::size_t to : read) cycles[from][to] = reaches[from][to] && reaches[to][from];
  }
  return cycles;
}

std::set<InstructionId> readsOnCycles(const Program& program, const Footprints& footprints,
                                      const Table<InstructionId, LaterWrites>& later) {
  using enum LaterWrites::Stage;
  std::vector<InstructionId> reads;
  LocationSet readAtomically;
  for (const InstructionId id : program.code.ids()) {
    const Instruction& in = program.code[id];
    if (!footprints.readsMemory(in) || in.isMirrored()) continue;
    reads.push_back(id);
    if (mayReadAhead(in)) readAtomically.set(footprints.bitOf(in));
  }
  const std::vector<LocationSet> cycle = cyclesOf(program, footprints, reads, later);
  LocationSet unsynchronised;
  for (const InstructionId id : reads) {
    const Instruction& in = program.code[id];
    const LaterWrites& next = later[id.next()];
    const std::size_t bit = footprints.bitOf(in);
    // A plain read on a cycle reads a write that happens before it, however that write is ordered.
    if (mayReadAhead(in) && !acquiresAlways(in) && (next.at[Unordered] & cycle[bit]).any())
      unsynchronised.set(bit);
    unsynchronised |= next.at[Acquired] & cycle[bit] & readAtomically;
  }
  std::set<InstructionId> found;
  for (const InstructionId id : reads) {
    const LocationSet& own = cycle[footprints.bitOf(program.code[id])];
    const LocationSet unsynchronisedHere = own & unsynchronised;
    if (((unsynchronisedHere & footprints.shared()).any() || unsynchronisedHere.count() >= 2) &&
        (later[id].at[Any] & own).any())
      found.insert(id);
  }
  return found;
}

}  // namespace

LaterWrites& LaterWrites::operator|=(const LaterWrites& other) {
  for (std::size_t stage = 0; stage < at.size(); ++stage) at[stage] |= other.at[stage];
  return *this;
}

PossibleCycles::PossibleCycles(const Program& program, const Footprints& footprints, Reductions reductions)
    : program_(program),
      filters_(reductions.has(Reduction::CycleFilter)),
      footprints_(footprints),
      later_(laterWrites(program, footprints)),
      reads_(readsOnCycles(program, footprints, later_)) {}

bool PossibleCycles::mayRunAhead(InstructionId read) const {
  const Instruction& in = program_.code[read];
  return (!filters_ || reads_.contains(read)) && in.order != Order::Plain && in.opcode != Opcode::Lock;
}

ThreadId PossibleCycles::unsynchronisedAmong(std::span<const WaitingRead> waiting) const {
  using enum LaterWrites::Stage;
  if (!filters_) {
    const auto first = std::ranges::find_if(waiting, [&](const WaitingRead& read) {
      return mayReadAhead(program_.code[read.instruction]) && mayRunAhead(read.instruction);
    });
    return first == waiting.end() ? ThreadId{} : first->thread;
  }
  LocationSet awaited;
  LocationSet unreleased;
  std::set<LocationId> awaitedPlainly;
  for (const WaitingRead& read : waiting) {
    const Instruction& in = program_.code[read.instruction];
    awaited.set(footprints_.bitOf(in));
    unreleased |= later_[read.instruction.next()].at[Acquired];
    if (in.order == Order::Plain) awaitedPlainly.insert(read.location);
  }
  const WaitingRead* first = nullptr;
  for (const WaitingRead& read : waiting) {
    const Instruction& in = program_.code[read.instruction];
    // Where a cycle passes through an update alone, a release sequence spans it, but not to a plain read.
    const bool passesOn = (later_[read.instruction.next()].at[Unordered] & awaited).any() ||
                          (in.writes() && awaitedPlainly.contains(read.location));
    const bool isUnsynchronised = unreleased[footprints_.bitOf(in)] || (!acquiresAlways(in) && passesOn);
    if (!isUnsynchronised || !mayReadAhead(in) || !mayRunAhead(read.instruction)) continue;
    if (first != nullptr && first->location != read.location) return first->thread;
    if (first == nullptr) first = &read;
  }
  return {};
}

}  // namespace fencepost
