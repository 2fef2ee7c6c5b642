#include "explorer/shard_fingerprint.hpp"

namespace fencepost {

Fingerprint shardFingerprint(std::string_view release, const Program& program, const SearchOptions& options) {
  Fingerprint print;
  const auto addAll = [&](const auto& items) {
    for (const auto item : items) print.add(static_cast<std::uint64_t>(item));
    print.add(items.size());
  };
  addAll(release);
  for (const SourceFile& file : program.files) addAll(file.text());
  for (const Instruction& in : program.code) {
    addAll(std::array<Value, 6>{static_cast<Value>(in.opcode), static_cast<Value>(in.order),
                                static_cast<Value>(in.failureOrder), in.a.constant, in.b.constant,
                                in.c.constant});
  }
  for (const Global& global : program.globals) addAll(global.initial);

  // Every field is bound, so that a new one cannot be forgotten. Deep threads only move objects to other
  // addresses, and a search with reuses or another delay is never divided.
  const auto& [boundaries, enclosingAtomics, deepThreads, joinedElsewhere, reuses, observedSpins, racyStores,
               exactRetryLoops, delay] = options.assumptions;
  addAll(boundaries);
  for (const auto& [key, width] : enclosingAtomics) print.add(key + width);
  const bool counts = options.reductions == Reductions::counting();
  if (!program.asksForCounts()) {
    print.add(counts ? 0U : 1U);
    for (const InstructionId spin : observedSpins) print.add(spin.get());
    for (const InstructionId store : racyStores) print.add(store.get());
    print.add(static_cast<std::uint64_t>(options.engine));
    for (const LoopId loop : program.loops.ids())
      print.add(exactRetryLoops.contains(loop) ? 0 : program.loops[loop].retryCounters);
  }
  for (const std::string& entry : program.acceptedRaces) addAll(entry);
  for (const ThreadName thread : joinedElsewhere) print.add(thread.code);
  addAll(std::array<Value, 3>{static_cast<Value>(options.model),
                              options.engine == Engine::Enumerate ? 1U : 0U, options.unroll});
  for (const ReductionName& each : reductionNames) {
    if (!counts && !options.uses(each.reduction)) addAll(each.name);
  }
  return print;
}

}  // namespace fencepost
