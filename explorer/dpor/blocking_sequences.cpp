#include "explorer/dpor/blocking_sequences.hpp"

#include <map>

#include "explorer/dpor/graph.hpp"

namespace fencepost::dpor {

Table<InstructionId, bool> unblockableStores(const Program& program) {
  Table<InstructionId, bool> found(program.code.size());
  if (!program.runsEachFunctionOnce()) return found;
  std::map<Value, FunctionId> storers;  // none if there are several, or a plain store
  for (const FunctionId function : program.functions.ids()) {
    for (const InstructionId id : program.functions[function].body) {
      const Instruction& in = program.code[id];
      if (in.opcode != Opcode::Store && in.opcode != Opcode::Unlock) continue;
      if (!in.a.isConstant()) return found;
      FunctionId& storer = storers.try_emplace(in.a.constant, function).first->second;
      if (storer != function || in.order == Order::Plain) storer = {};
    }
  }
  for (const InstructionId id : program.code.ids())
    found[id] = program.code[id].opcode == Opcode::Store && storers.at(program.code[id].a.constant);
  return found;
}

void BlockingSequences::join(Epochs into, std::size_t from) {
  std::ranges::transform(into, row(from), into.begin(), [](Epoch a, Epoch b) { return std::max(a, b); });
}

void BlockingSequences::joinClockOf(Epochs into, const EventNode* node) {
  if (node != nullptr && node->epoch != 0) join(into, node->scratch);
}

void BlockingSequences::acquireFrom(const EventNode& source, Epochs into) {
  const EventNode* store = nullptr;  // the latest, which only its own thread's sequences pass
  for (std::size_t i = source.position; i > 0; --i) {
    const EventNode& write = *source.location->mo[i];
    const bool isOwn = store == nullptr || write.slot == store->slot;
    if (!isOwn && write.kind != EventKind::Update) return;
    if (store == nullptr && write.kind != EventKind::Update) store = &write;
    const EventNode* head = releases(write.order) ? &write : write.releaseFence;
    if (isOwn && write.order != Order::Plain) joinClockOf(into, head);
  }
}

bool BlockingSequences::isCoherent(const EventNode& access) {
  const Epochs hb = row(access.scratch);
  for (const ThreadIndex other : access.location->accessors) {
    const EventNode* last = access.location->lastAccessUpTo(other, hb[other]);
    if (last != nullptr && last->rank() > access.rank()) return false;
  }
  return true;
}

bool BlockingSequences::areCoherent(Graph& graph) {
  for (const ThreadIndex slot : graph.threads()) threads_ = std::max<std::size_t>(threads_, slot + 1U);
  waiting_.clear();
  for (EventNode* node = graph.oldest(); node != graph.origin(); node = node->newer) {
    node->scratch = static_cast<std::uint32_t>(threads_ + waiting_.size());
    waiting_.push_back(node);
  }
  epochs_.assign((threads_ + waiting_.size()) * threads_, 0);
  // A revisited read is older than its write, so it may have to wait for another pass.
  const auto isDone = [&](const EventNode* node) {
    return node == nullptr || node->epoch == 0 || row(node->scratch)[node->slot] != 0;
  };
  while (!waiting_.empty()) {
    std::size_t kept = 0;
    for (EventNode* node : waiting_) {
      const EventNode* joined = node->kind == EventKind::Join ? graph.thread(node->peer).last : nullptr;
      if (!isDone(node->previous) || !isDone(joined) || (node->reads() && !isDone(node->source))) {
        waiting_[kept++] = node;
        continue;
      }
      const Epochs hb = row(node->scratch);
      joinClockOf(hb, node->previous);
      joinClockOf(hb, joined);
      if (node->reads() && node->order != Order::Plain)
        acquireFrom(*node->source, acquires(node->order) ? hb : row(node->slot));
      if (node->kind == EventKind::Fence && acquires(node->order)) join(hb, node->slot);
      hb[node->slot] = node->epoch;
      if (node->location != nullptr && !isCoherent(*node)) return false;
    }
    waiting_.resize(kept);
  }
  return true;
}

}  // namespace fencepost::dpor
