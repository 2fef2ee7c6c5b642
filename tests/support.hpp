#pragma once

#include <cstdlib>
#include <set>
#include <string>

#if __has_include(<catch2/catch_all.hpp>)
#include <catch2/catch_all.hpp>
#else
#include <catch2/catch.hpp>
#endif

#include "core-lang/display/naming.hpp"
#include "core-lang/text/parse.hpp"
#include "explorer/search.hpp"

namespace fencepost::test {

/// `threads` is a litmus test from its initial state on.
inline Program litmus(const std::string& threads) {
  return parseLitmus({"test.litmus", "C test\n" + threads});
}
inline Program core(const std::string& text) { return parseCore({"test.core", text}); }

inline bool contains(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}

using Texts = std::set<std::string>;

inline Texts statesOf(const Program& program, const Result& result) {
  Texts states;
  for (const auto& [state, outcome] : result.outcomes) states.insert(stateText(program, state));
  return states;
}

inline std::map<FinalState, std::uint64_t> countsOf(const Result& result) {
  std::map<FinalState, std::uint64_t> counts;
  for (const auto& [state, outcome] : result.outcomes) counts[state] = outcome.executions;
  return counts;
}

inline Texts errorsOf(const Program& program, const Result& result) {
  Texts errors;
  for (const auto& [key, finding] : result.findings)
    errors.insert(faultText(program, finding.witness, finding.fault));
  return errors;
}

inline std::set<Limit> limitsOf(const Result& result) {
  std::set<Limit> limits;
  for (const IncompleteReason& reason : result.incomplete) limits.insert(reason.limit);
  return limits;
}

/// How many seeds a property test tries. `FENCEPOST_TEST_SCALE` multiplies it, for a long run.
inline std::uint64_t seeds(double usual) {
  const char* scale = std::getenv("FENCEPOST_TEST_SCALE");
  return static_cast<std::uint64_t>(usual * (scale == nullptr ? 1 : std::strtod(scale, nullptr)));
}

}  // namespace fencepost::test
