// The events and locations of the graph that the DPOR search edits in place.
#pragma once

#include <vector>

#include "core-lang/execution/execution.hpp"
#include "explorer/dpor/clock.hpp"

namespace fencepost::dpor {

struct Location;
struct LocalState;

/// An event. Starts and ends of threads have no node: a thread's first event follows its fork, and a
/// join sees one epoch past the joined thread's last event.
struct EventNode {
  EventKind kind = EventKind::Initial;
  Order order = Order::Plain;
  ThreadIndex slot = 0;
  ThreadIndex peer = 0;  ///< The thread forked or joined.
  Epoch epoch = 0;
  bool spurious = false;
  bool overlaid = false;  ///< It reads bytes of a later write to a location that overlaps its own.
  /// No revisit may remove it: it is not its step's canonical choice, or it has revisited a read itself.
  bool nonMaximal = false;
  /// It raced or misused memory when it was added, so the execution needs a closer look.
  bool suspect = false;
  /// It may continue a blocking release sequence in a way that the clocks do not show.
  bool extendsSequence = false;
  IndeterminateBits uninitialised;    ///< Of what it writes.
  std::uint32_t stamp = 0;            ///< The order of addition. A revisited read keeps its stamp.
  std::uint32_t position = 0;         ///< Of a write, in `mo`.
  std::uint32_t branchingFactor = 1;  ///< How many choices it was made among.
  Value value = 0;                    ///< Written or chosen.
  Value found = 0;                    ///< By a read: the value of its source, unless `overlaid`.

  Location* location = nullptr;
  EventNode* source = nullptr;              ///< `rf`
  EventNode* ranked = nullptr;              ///< A write itself, or a read's source.
  EventNode* previous = nullptr;            ///< In `sb`, or the fork.
  EventNode* previousAtLocation = nullptr;  ///< The thread's last access to the location before this one.
  EventNode* older = nullptr;               ///< By stamp.
  EventNode* newer = nullptr;
  LocalState* before = nullptr;
  LocalState* after = nullptr;

  const EventNode* releaseFence = nullptr;  ///< The thread's last one so far.
  const EventNode* releaseWrite = nullptr;  ///< The thread's last one so far at this cell.
  const Clock* released = nullptr;          ///< What an acquire gets from reading this write.
  std::uint32_t scratch = 0;                ///< For whichever walk over the graph is running.

  Clock hb;      ///< What happens before it, and itself.
  Clock porf;    ///< The same for `sb ∪ asw ∪ rf`.
  Clock merged;  ///< Storage for `released`, where an update joins two release sequences.

  bool reads() const { return kind == EventKind::Read || kind == EventKind::Update; }
  bool writes() const { return kind == EventKind::Write || kind == EventKind::Update; }
  bool isIn(const Clock& clock) const { return epoch <= clock[slot]; }
  /// `eco` runs from each access of a cell to those of higher rank.
  std::uint32_t rank() const { return 2 * ranked->position + (kind == EventKind::Read ? 1 : 0); }
};

/// An object that can die.
struct Object {
  const EventNode* allocation = nullptr;
  const EventNode* free = nullptr;  ///< Its free, if it has just one and that is known.
  std::vector<const EventNode*> notifications;
  unsigned frees = 0;
  unsigned childAccesses = 0;  ///< By all threads but the first.
  std::vector<Location*> locations;
};

/// A location. It stays in its table when no event of the graph uses it.
struct Location {
  Address address;
  unsigned width = 0;
  std::vector<EventNode*> mo;
  ThreadSet accessors;
  std::vector<EventNode*> last;  ///< Each accessor's last access.
  unsigned reads = 0;
  unsigned plainAccesses = 0;
  Object* object = nullptr;
  std::vector<Location*> overlapping;

  std::uint64_t visit = 0;  ///< The walk to which `scratch` belongs.
  std::uint32_t scratch = 0;
  EventNode initial;

  /// The last access that one of the `accessors` has made up to `epoch`, if any. For a thread's entry in the
  /// `hb` of an event, it is the access by that thread which bounds the event's place in `eco`.
  const EventNode* lastAccessUpTo(ThreadIndex thread, Epoch epoch) const {
    const EventNode* access = last[thread];
    while (access != nullptr && access->epoch > epoch) access = access->previousAtLocation;
    return access;
  }
};

}  // namespace fencepost::dpor
