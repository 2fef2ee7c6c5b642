// What a verdict rests on: the simplifications of the model that a program can meet.
#pragma once

#include <cstdint>

namespace fencepost {

enum class Caveat : std::uint8_t {
  LoadBuffering,
  ReleaseSequence,
  AssertionsOff,
  CompilerWarning,
  Addresses,
  SignedOverflow,
  SpuriousWakeUps,
  TryLock,
  AllocationFailure,
  UnsetArgument,
  BlockScope,
  StrongerOrder,
  AsyncPolicy,
  SharedStreams,
  Environment,
  UnjoinedThread,
  Time,
  Livelock,
  ThreadIds,
  MixedSizes,
  ChosenNumbers,
  ParallelAlgorithm,
  Arguments,
};

}  // namespace fencepost
