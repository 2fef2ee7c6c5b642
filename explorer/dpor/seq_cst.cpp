#include "explorer/dpor/seq_cst.hpp"

namespace fencepost::dpor {
namespace {

bool isFence(const Node& node) { return node.kind == EventKind::Fence; }
/// `mo ∪ rb`, for accesses of one cell.
bool overwrites(const Node& a, const Node& b) { return b.writes() && a.rank() < b.rank(); }

template <class Test>
bool anyAccess(const Cell& cell, Test test) {
  for (const Slot slot : cell.accessors) {
    for (const Node* access = cell.last[slot]; access != nullptr; access = access->previousAtCell) {
      if (test(*access)) return true;
    }
  }
  return false;
}

/// Tests the events of a thread that `a` happens before.
template <class Test>
bool anyAfter(const Graph& graph, const Node& a, Slot slot, Test test) {
  const Node* node = graph.thread(slot).last;
  for (Epoch left = graph.thread(slot).events; left > 0 && a.isIn(node->hb); --left, node = node->previous) {
    if (node->cell != nullptr && test(*node)) return true;
  }
  return false;
}

/// Is `access` before, in `mo ∪ rb`, the write `b` or a write that is sequenced before the fence `b`?
bool overwrittenBy(const Node& access, const Node& b) {
  if (!isFence(b)) return access.cell == b.cell && overwrites(access, b);
  if (!access.cell->accessors.contains(b.slot)) return false;
  const Node* write = access.cell->last[b.slot];
  while (write != nullptr && (write->epoch > b.epoch || !write->writes())) write = write->previousAtCell;
  return write != nullptr && overwrites(access, *write);
}

/// `apart ; hb ; apart` between two accesses.
bool apartThenApart(const Graph& graph, const Node& a, const Node& b) {
  const Node* entry = b.previous;
  while (entry->cell == b.cell) entry = entry->previous;
  if (entry->hb[a.slot] <= a.epoch) return false;
  // The accesses that follow `a` at its own cell, without a gap, are not apart from it.
  const Epoch seen = std::min(entry->hb[a.slot], static_cast<Epoch>(graph.thread(a.slot).events + 1));
  int sameCell = 0;
  for (const Node* later = a.cell->last[a.slot]; later != &a; later = later->previousAtCell)
    sameCell += later->epoch <= seen ? 1 : 0;
  return seen - a.epoch > sameCell;
}

/// `hb ; eco ; hb` between two fences.
bool coherenceBetween(const Graph& graph, const Node& a, const Node& b) {
  const auto precedesB = [&](const Node& access) {
    const std::uint32_t rank = access.rank();
    for (const Slot slot : access.cell->accessors& b.hb.known()) {
      const Node* other = access.cell->last[slot];
      while (other != nullptr && !other->isIn(b.hb)) other = other->previousAtCell;
      if (other != nullptr && other->rank() > rank) return true;
    }
    return false;
  };
  for (const Slot slot : graph.threads()) {
    if (anyAfter(graph, a, slot, precedesB)) return true;
  }
  return false;
}

}  // namespace

bool inScr(const Graph& graph, const Node& a, const Node& b) {
  if (a.isIn(b.hb)) return true;
  if (isFence(a))
    return anyAfter(graph, a, a.slot, [&](const Node& access) { return overwrittenBy(access, b); });
  if (!overwrittenBy(a, b)) return false;
  return isFence(b) || a.writes() || a.source->order == Order::SeqCst || a.source->isIn(b.hb);
}

bool inPsc(const Graph& graph, const Node& a, const Node& b) {
  if (a.slot == b.slot && a.epoch < b.epoch) return true;
  if (isFence(a) && isFence(b)) return a.isIn(b.hb) || coherenceBetween(graph, a, b);
  if (isFence(a)) {
    return a.isIn(b.previous->hb) || anyAccess(*b.cell, [&](const Node& c) {
             return &c != &b && a.isIn(c.hb) && (c.isIn(b.hb) || overwrites(c, b));
           });
  }
  if (isFence(b)) {
    return a.epoch < b.hb[a.slot] || anyAccess(*a.cell, [&](const Node& c) {
             return &c != &a && c.isIn(b.hb) && (a.isIn(c.hb) || overwrites(a, c));
           });
  }
  return (a.cell == b.cell && (a.isIn(b.hb) || overwrites(a, b))) || apartThenApart(graph, a, b);
}

}  // namespace fencepost::dpor
