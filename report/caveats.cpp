#include "report/caveats.hpp"

#include <fmt/format.h>

#include "core-lang/display/naming.hpp"

namespace fencepost {
namespace {

/// The kind and the message.
std::pair<std::string, std::string> wordsFor(Caveat caveat) {
  switch (caveat) {
    case Caveat::LoadBuffering: return {"load-buffering", "C++ allows load buffering, which rc11 does not"};
    case Caveat::ReleaseSequence:
      return {"release-sequence",
              "since C++20, a thread's later store does not continue its release sequence"};
    case Caveat::AssertionsOff:
      return {"assertions-off", "NDEBUG is defined, so this assertion was not checked"};
    case Caveat::CompilerWarning:
      return {"compiler-warning", "Clang warns of behaviour that is not checked here"};
    case Caveat::Addresses:
      return {
          "addresses",
          "the bits of a pointer chose a branch or an index, and only one placement of objects was tried"};
    case Caveat::SignedOverflow:
      return {"signed-overflow", "signed arithmetic overflowed, which is undefined; it was taken to wrap"};
    case Caveat::SpuriousWakeUps:
      return {"spurious-wake-ups", "a thread waits more than once, and was woken spuriously at most once"};
    case Caveat::TryLock:
      return {"try-lock",
              "an attempt to lock or acquire may fail spuriously, but here it succeeds whenever it can"};
    case Caveat::AllocationFailure:
      return {"allocation-failure", "allocation never fails here, so the code for that case was not checked"};
    case Caveat::UnsetArgument:
      return {"uninitialised-copy",
              "a value with uninitialised bits was passed or returned in registers, and then counts as "
              "initialised"};
    case Caveat::BlockScope:
      return {"block-scope",
              "a compound literal, or a variable after a label or skipped by a jump, was taken to live until "
              "its function returns"};
    case Caveat::StrongerOrder:
      return {"stronger-order",
              "an atomic that is built on a lock was taken to synchronise, though its order does not promise "
              "that"};
    case Caveat::AsyncPolicy:
      return {"async-policy",
              "std::async without a policy may defer its task, but here it always starts a thread"};
    case Caveat::SharedStreams:
      return {
          "unsynchronised-streams",
          "after sync_with_stdio(false), threads that share a standard stream race, which was not checked"};
    case Caveat::Environment:
      return {"environment",
              "a random number, or a fact about the machine or its environment, was given one fixed value"};
    case Caveat::Time:
      return {"time", "the program tests this reading of a clock, and only some lengths of time were tried"};
    case Caveat::Livelock:
      return {"livelock", "a fair schedule keeps this loop going for ever, though another would end it"};
    case Caveat::ThreadIds:
      return {"thread-ids",
              "the bits of a thread's id chose a branch or an index, and only one numbering of threads was "
              "tried"};
    case Caveat::MixedSizes:
      return {"mixed-sizes",
              "atomics of different sizes race, which C and C++ leave undefined; this access was taken to be "
              "one to the whole of the widest"};
    case Caveat::ChosenNumbers:
      return {"chosen-numbers", "only a few values of this nondeterministic number were tried"};
    case Caveat::ParallelAlgorithm:
      return {"parallel-algorithm",
              "some elements of this parallel algorithm shared a thread, so a race between those was not "
              "looked for"};
    case Caveat::Arguments:
      return {"arguments",
              "the program looked for arguments or input, and ended before it started a thread; give them "
              "with --arg and --input"};
    case Caveat::UnjoinedThread: break;
  }
  return {"unjoined-thread", "a thread is never joined nor detached, and was taken to end before main does"};
}

CaveatRow rowAt(Caveat caveat, const Diagnostic& place) {
  auto [kind, message] = wordsFor(caveat);
  return {std::move(kind), place.line == 0 ? "" : place.path, place.line, std::move(message)};
}

}  // namespace

std::vector<CaveatRow> caveatRowsOf(const Program& program, const Result& result) {
  std::vector<CaveatRow> rows;
  for (const auto& [caveat, place] : program.staticCaveats) {
    rows.push_back(rowAt(caveat, place));
    if (caveat == Caveat::CompilerWarning) rows.back().message += ": " + place.message;
  }
  for (const auto& [caveat, position] : result.caveats)
    rows.push_back(rowAt(caveat, program.diagnose(position, {})));
  return rows;
}

CaveatRow caveatRowOf(const Program& program, const Cxx20Recheck& recheck) {
  const Fault& fault = recheck.finding.fault;
  CaveatRow row =
      rowAt(recheck.cause, program.diagnose(program.code[fault.sites.back().origin].position, {}));
  row.message += fmt::format(", and '--model c20' shows an error: {}",
                             faultText(program, recheck.finding.witness, fault));
  return row;
}

bool isFromRecheck(const CaveatRow& row) {
  return row.kind == wordsFor(Caveat::LoadBuffering).first ||
         row.kind == wordsFor(Caveat::ReleaseSequence).first;
}

}  // namespace fencepost
