#include "explorer/footprints.hpp"

namespace fencepost {
namespace {

/// Calls `visit` with the first instruction of each function that a call or fork may run.
template <class Visit>
void forEachCallee(const Program& program, const Instruction& call, Visit visit) {
  const Global* direct = call.a.isConstant() ? program.globalAt(Address{call.a.constant}) : nullptr;
  if (direct != nullptr && direct->function) return visit(program.functions[direct->function].body.first);
  for (const Function& function : program.functions) {
    if (function.body.first != program.functions[program.roots.front()].body.first)
      visit(function.body.first);
  }
}

/// Solves a backward data-flow problem. `transfer` gets an instruction and the union over its successors.
template <class Value, class Transfer>
void solveBackwards(const Code& code, Table<InstructionId, Value>& values, Transfer transfer) {
  values.resize(code.size());
  for (bool changed = true; changed;) {
    changed = false;
    for (std::size_t i = code.size(); i-- > 0;) {
      const InstructionId id(i);
      const Instruction& in = code[id];
      Value value = in.endsBlock() ? Value{} : values[id.next()];
      if (in.target) value |= values[in.target];
      if (in.otherwise) value |= values[in.otherwise];
      changed = transfer(in, value) || changed || value != values[id];
      values[id] = value;
    }
  }
}

/// The writes that may follow a read, by how far the thread has come in ordering them after it.
///
/// A cycle of `sb ∪ rf` is a ring of stretches from a read to a later write. If every stretch acquires
/// and then releases, the ring is a cycle of `hb`, which coherence forbids.
struct LaterWrites {
  enum Stage { Unordered, Acquired, Released, Any };
  /// For the first three stages, only the writes that will not be ordered.
  std::array<LocationSet, 4> at;

  LaterWrites& operator|=(const LaterWrites& other) {
    for (std::size_t stage = 0; stage < at.size(); ++stage) at[stage] |= other.at[stage];
    return *this;
  }
  bool operator==(const LaterWrites&) const = default;

  /// As seen from another thread, whose fences do not order these writes.
  LaterWrites acrossThreads() const { return {{at[Any], at[Acquired], at[Acquired], at[Any]}}; }
};

Table<InstructionId, LaterWrites> laterWrites(const Program& program, const Footprints& footprints) {
  using enum LaterWrites::Stage;
  Table<InstructionId, LaterWrites> later;
  LaterWrites afterReturn;
  solveBackwards(program.code, later, [&](const Instruction& in, LaterWrites& value) {
    const LaterWrites known = afterReturn;
    if (in.opcode == Opcode::Join) afterReturn |= value.acrossThreads();
    if (in.opcode == Opcode::Call) afterReturn |= value;
    if (in.opcode == Opcode::Return || in.opcode == Opcode::Exit) value = afterReturn;
    if (in.opcode == Opcode::Call || in.opcode == Opcode::Fork) {
      forEachCallee(program, in, [&](InstructionId entry) {
        value |= in.opcode == Opcode::Call ? later[entry] : later[entry].acrossThreads();
      });
    }
    if (in.opcode == Opcode::Fence && releases(in.order)) value.at[Acquired] = value.at[Released];
    if (in.opcode == Opcode::Fence && acquires(in.order)) value.at[Unordered] = value.at[Acquired];
    if (in.writes()) {
      const std::size_t bit = footprints.bitOf(in);
      value.at[Any].set(bit);
      value.at[Unordered].set(bit);
      if (!releases(in.order)) value.at[Acquired].set(bit);
      if (in.order == Order::Plain) value.at[Released].set(bit);
    }
    return afterReturn != known;
  });
  return later;
}

bool acquiresAlways(const Instruction& read) {
  const bool mayFail = read.opcode == Opcode::CompareExchange || read.opcode == Opcode::TryLock;
  return acquires(read.order) && (!mayFail || acquires(read.failureOrder));
}

}  // namespace

Footprints::Future& Footprints::Future::operator|=(const Future& other) {
  *this = {reads | other.reads, writes | other.writes, forks || other.forks, joins || other.joins};
  return *this;
}

Footprints::Footprints(const Program& program) {
  const Table<GlobalId, bool> escaped = program.escapedGlobals();
  std::map<Address, unsigned> widths;
  for (const Instruction& in : program.code) {
    const Address address{in.a.constant};
    if (!in.isAccess() || !address.isGlobal() || program.globalAt(address) == nullptr ||
        escaped[address.global()])
      continue;
    widths[address] = std::max(widths[address], program.addressesBytes() ? in.type.bits / 8U : 1U);
  }
  // Accesses that overlap share bit 0, since their parts are locations of their own.
  Address end;
  for (auto access = widths.begin(); access != widths.end(); ++access) {
    const auto next = std::next(access);
    const bool alone =
        end <= access->first && (next == widths.end() || access->first + access->second <= next->first);
    if (alone && bits_.size() + 1 < LocationSet{}.size()) bits_.emplace(access->first, bits_.size() + 1);
    end = std::max(end, access->first + access->second);
  }
  solveBackwards(program.code, futures_, [&](const Instruction& in, Future& future) {
    if (in.opcode == Opcode::Call || in.opcode == Opcode::Fork)
      forEachCallee(program, in, [&](InstructionId entry) { future |= futures_[entry]; });
    if (in.reads()) future.reads.set(bitOf(in));
    if (in.writes()) future.writes.set(bitOf(in));
    future.forks = future.forks || in.opcode == Opcode::Fork;
    future.joins = future.joins || in.opcode == Opcode::Join;
    return false;
  });
}

std::size_t Footprints::bitOf(Address address) const {
  const auto found = bits_.find(address);
  return found == bits_.end() ? 0 : found->second;
}

bool mayBufferLoads(const Program& program) {
  using enum LaterWrites::Stage;
  const Footprints footprints(program);
  const Table<InstructionId, LaterWrites> later = laterWrites(program, footprints);
  // A plain read on a cycle reads a write that happens before it, however that write is ordered.
  LocationSet readAtomically;
  for (const Instruction& in : program.code) {
    if (in.reads() && in.order != Order::Plain) readAtomically.set(footprints.bitOf(in));
  }
  std::vector<LocationSet> reaches(readAtomically.size());
  std::vector<LocationSet> unordered(readAtomically.size());
  for (const InstructionId id : program.code.ids()) {
    const Instruction& in = program.code[id];
    if (!in.reads()) continue;
    const LaterWrites& next = later[id.next()];
    const bool acquired = in.order == Order::Plain || acquiresAlways(in);
    reaches[footprints.bitOf(in)] |= next.at[Any];
    unordered[footprints.bitOf(in)] |= acquired ? next.at[Acquired] & readAtomically : next.at[Unordered];
  }
  std::vector<std::size_t> read;
  for (std::size_t bit = 0; bit < reaches.size(); ++bit) {
    // Coherence forbids a cycle within one location.
    if (bit != 0) reaches[bit].reset(bit);
    if (reaches[bit].any()) read.push_back(bit);
  }
  for (const std::size_t middle : read) {
    for (const std::size_t from : read) {
      if (reaches[from][middle]) reaches[from] |= reaches[middle];
    }
  }
  for (const std::size_t from : read) {
    for (const std::size_t to : read) {
      if (unordered[from][to] && reaches[to][from]) return true;
    }
  }
  return false;
}

}  // namespace fencepost
