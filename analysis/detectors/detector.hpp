// A dynamic race detector watches one trace, one operation at a time.
#pragma once

#include <array>
#include <memory>

#include "operational/machine.hpp"

namespace fencepost {

struct Operation {
  enum class Kind : std::uint8_t {
    PlainRead,
    PlainWrite,
    Load,
    Store,
    Update,
    Lock,
    Unlock,
    Fence,
    Fork,
    Join
  };
  Kind kind = Kind::Fence;
  Order order = Order::Plain;
  ThreadId thread;
  LocationId location;
  ThreadId peer;  ///< Forked or joined.
  const TraceStep* step = nullptr;

  bool isPlain() const { return kind <= Kind::PlainWrite; }
  bool isAccess() const { return kind <= Kind::Update; }
  bool writes() const { return kind == Kind::PlainWrite || kind == Kind::Store || kind == Kind::Update; }
  /// The classic detectors know no memory orders. They take every atomic for a Java volatile.
  bool acquiresAsVolatile() const { return kind == Kind::Load || kind == Kind::Update || kind == Kind::Lock; }
  bool releasesAsVolatile() const {
    return kind == Kind::Store || kind == Kind::Update || kind == Kind::Unlock;
  }
};

class Detector {
 public:
  Detector() = default;
  Detector(const Detector&) = delete;
  Detector& operator=(const Detector&) = delete;
  virtual ~Detector() = default;

  /// Returns whether it reports a race on the operation's location.
  virtual bool observe(const Operation& operation) = 0;
};

std::unique_ptr<Detector> makeVectorClockDetector();
std::unique_ptr<Detector> makeFastTrack();
std::unique_ptr<Detector> makeEraser();
std::unique_ptr<Detector> makeGoldilocks();
std::unique_ptr<Detector> makeTsan03();
std::unique_ptr<Detector> makeTsan11();

struct DetectorKind {
  std::string_view name;
  std::unique_ptr<Detector> (*make)();
  bool seesStaleReads =
      true;  ///< Otherwise it only ever runs on traces in which each load reads the last store.
};

inline constexpr std::array<DetectorKind, 6> detectorKinds{{
    {"vector-clock", makeVectorClockDetector},
    {"fasttrack", makeFastTrack},
    {"eraser", makeEraser},
    {"goldilocks", makeGoldilocks},
    {"tsan03", makeTsan03, false},
    {"tsan11", makeTsan11},
}};

/// What a detector sees of `trace`. Freeing an object is a plain write to each of its locations.
std::vector<Operation> operationsOf(const Program& program, const Trace& trace);

}  // namespace fencepost
