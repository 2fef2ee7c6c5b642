#include "explorer/dpor/seq_cst.hpp"

namespace fencepost::dpor {
namespace {

bool isFence(const EventNode& node) { return node.kind == EventKind::Fence; }
/// `mo ∪ rb`, for accesses of one cell.
bool overwrites(const EventNode& a, const EventNode& b) { return b.writes() && a.rank() < b.rank(); }

template <class Test>
bool anyAccess(const Location& location, Test test) {
  for (const ThreadIndex slot : location.accessors) {
    for (const EventNode* access = location.last[slot]; access != nullptr;
         access = access->previousAtLocation) {
      if (test(*access)) return true;
    }
  }
  return false;
}

/// Tests the events of a thread that `a` happens before.
template <class Test>
bool anyAfter(const Graph& graph, const EventNode& a, ThreadIndex slot, Test test) {
  const EventNode* node = graph.thread(slot).last;
  for (Epoch left = graph.thread(slot).events; left > 0 && a.isIn(node->hb); --left, node = node->previous) {
    if (node->location != nullptr && test(*node)) return true;
  }
  return false;
}

/// Is `access` before, in `mo ∪ rb`, the write `b` or a write that is sequenced before the fence `b`?
bool overwrittenBy(const EventNode& access, const EventNode& b) {
  if (!isFence(b)) return access.location == b.location && overwrites(access, b);
  if (!access.location->accessors.contains(b.slot)) return false;
  const EventNode* write = access.location->last[b.slot];
  while (write != nullptr && (write->epoch > b.epoch || !write->writes())) write = write->previousAtLocation;
  return write != nullptr && overwrites(access, *write);
}

/// `apart ; hb ; apart` between two accesses.
bool apartThenApart(const Graph& graph, const EventNode& a, const EventNode& b) {
  const EventNode* entry = b.previous;
  while (entry->location == b.location) entry = entry->previous;
  if (entry->hb[a.slot] <= a.epoch) return false;
  // The accesses that follow `a` at its own cell, without a gap, are not apart from it.
  const Epoch seen = std::min(entry->hb[a.slot], static_cast<Epoch>(graph.thread(a.slot).events + 1));
  int sameCell = 0;
  for (const EventNode* later = a.location->last[a.slot]; later != &a; later = later->previousAtLocation)
    sameCell += later->epoch <= seen ? 1 : 0;
  return seen - a.epoch > sameCell;
}

/// `hb ; eco ; hb` between two fences.
bool coherenceBetween(const Graph& graph, const EventNode& a, const EventNode& b) {
  const auto precedesB = [&](const EventNode& access) {
    const std::uint32_t rank = access.rank();
    for (const ThreadIndex slot : access.location->accessors& b.hb.known()) {
      const EventNode* other = access.location->last[slot];
      while (other != nullptr && !other->isIn(b.hb)) other = other->previousAtLocation;
      if (other != nullptr && other->rank() > rank) return true;
    }
    return false;
  };
  for (const ThreadIndex slot : graph.threads()) {
    if (anyAfter(graph, a, slot, precedesB)) return true;
  }
  return false;
}

}  // namespace

bool inScr(const Graph& graph, const EventNode& a, const EventNode& b) {
  if (a.isIn(b.hb)) return true;
  if (isFence(a))
    return anyAfter(graph, a, a.slot, [&](const EventNode& access) { return overwrittenBy(access, b); });
  if (!overwrittenBy(a, b)) return false;
  return isFence(b) || a.writes() || a.source->order == Order::SeqCst || a.source->isIn(b.hb);
}

bool inPsc(const Graph& graph, const EventNode& a, const EventNode& b) {
  if (a.slot == b.slot && a.epoch < b.epoch) return true;
  if (isFence(a) && isFence(b)) return a.isIn(b.hb) || coherenceBetween(graph, a, b);
  if (isFence(a)) {
    return a.isIn(b.previous->hb) || anyAccess(*b.location, [&](const EventNode& c) {
             return &c != &b && a.isIn(c.hb) && (c.isIn(b.hb) || overwrites(c, b));
           });
  }
  if (isFence(b)) {
    return a.epoch < b.hb[a.slot] || anyAccess(*a.location, [&](const EventNode& c) {
             return &c != &a && c.isIn(b.hb) && (a.isIn(c.hb) || overwrites(a, c));
           });
  }
  return (a.location == b.location && (a.isIn(b.hb) || overwrites(a, b))) || apartThenApart(graph, a, b);
}

}  // namespace fencepost::dpor
