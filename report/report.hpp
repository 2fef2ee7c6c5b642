// The answer of `check` as plain data, with no reference to a program. Every format is written from this,
// and `merge` reads it back from JSON.
#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "axiomatic/annotated_execution.hpp"
#include "explorer/search.hpp"
#include "report/status.hpp"

namespace fencepost {

/// A number, or the name of the location that a pointer holds.
using ShownValue = std::variant<std::int64_t, std::uint64_t, std::string>;

std::string textOf(const ShownValue& value);

struct StateRow {
  std::vector<ShownValue> values;
  std::uint64_t executions = 0;
  bool satisfies = false;
  bool byInterleaving = false;
};

struct FrameRow {
  std::string function;
  std::string file;
  std::uint32_t line = 0;
};

/// An event, or the place where a thread stopped.
struct EventRow {
  std::string letter;
  std::uint32_t thread = 0;
  std::string threadName;
  std::string file;
  std::uint32_t line = 0;
  std::uint32_t column = 0;
  std::string text;
  std::string readsFrom;  ///< The letter of its write, `init`, or nothing.
  std::string source;
  std::vector<FrameRow> stack;  ///< Innermost first. Only the events of a diagnosis have one.
};

/// See `Diagnosis`. Its execution may be another than that of its error.
struct DiagnosisRow {
  std::string message;
  std::string cause;
  std::vector<std::string> changes;
  std::uint64_t wholeRepair = 0;
  std::vector<EventRow> events;
  std::vector<EventRow> trace;
  std::vector<std::string> earlierRaces;  ///< As `linesOf` gives them.
  std::string root;
};

struct ErrorRow {
  std::string kind;
  std::string message;
  std::string location;
  std::vector<EventRow> events;
  std::vector<EventRow> trace;
  std::uint64_t omitted = 0;  ///< Earlier events that the trace leaves out.
  /// Tells errors apart and orders them.
  std::vector<std::uint64_t> key;
  SearchPath path;
  std::optional<DiagnosisRow> diagnosis;
  std::string note;  ///< Of a race that another model does not have: why.

  DiagnosisRow shown() const {
    return diagnosis.value_or(DiagnosisRow{.message = message, .events = events, .trace = trace});
  }
};

struct IncompleteRow {
  std::string reason;
  std::string file;
  std::uint32_t line = 0;
  std::string message;
  auto operator<=>(const IncompleteRow&) const = default;
};

struct CaveatRow {
  std::string kind;
  std::string file;
  std::uint32_t line = 0;
  std::string message;
  auto operator<=>(const CaveatRow&) const = default;
};

/// An entry of `--ignore-race`.
struct AcceptedRow {
  std::string where;
  std::set<std::string> variables;  ///< On which it matched a race.
};

/// Why the model forbids one candidate execution.
struct CycleRow {
  std::string axiom;
  std::string state;
  std::vector<EventRow> events;
  std::vector<std::string> edges;  ///< From each event to the next, and from the last to the first.

  /// See axiomatic/steps.hpp.
  struct Step {
    std::size_t first = 0;  ///< Its place in `events`. It ends where the next step begins.
    std::string relation;
  };
  std::vector<Step> steps;
  std::vector<std::string> reasons;  ///< Sentences.
};

struct Explanation {
  std::string summary;
  std::vector<CycleRow> cycles;
};

struct OutputRow {
  std::string text;
  bool byInterleaving = false;
};

/// Of a source that prints.
struct OutputsRow {
  std::vector<OutputRow> texts;
  std::string skipped;  ///< Why they are not listed.
};

struct ShardTag {
  Shard shard;
  /// Equal for the shards of one search.
  std::string fingerprint;
};

struct Report {
  std::string file;
  std::string name;
  std::string model;
  std::string condition;  ///< Empty if the test has none.
  Quantifier quantifier = Quantifier::Forall;
  std::vector<std::string> names;
  std::vector<StateRow> states;
  std::vector<ErrorRow> errors;
  std::vector<IncompleteRow> incomplete;
  std::vector<CaveatRow> caveats;
  std::vector<AcceptedRow> accepted;
  std::vector<std::string> warnings;
  /// Of a cat model. See `Result`.
  std::set<std::string> flags;
  std::set<std::string> undefinedBy;
  bool looksForRaces = true;
  std::string processor;  ///< If the model is of one.
  bool pinsValues = false;
  std::optional<std::string> expectation;
  std::optional<Explanation> explanation;
  std::optional<ShardTag> shard;
  std::optional<OutputsRow> outputs;
  std::string coverage;  ///< Of a search that could not finish: what it did see, and what to try.
  bool reduced = false;  ///< See `Result`.
  std::uint64_t mergedStates = 0;
  double seconds = 0;

  bool complete() const { return incomplete.empty(); }
  bool hasError(ErrorCategory kind) const;
  /// Has it an error that the standard calls undefined behaviour?
  bool isUndefined() const;
  std::uint64_t executions() const;
  std::uint64_t satisfying() const;
  /// `never`, `sometimes` or `always`, of the executions that were found.
  std::string_view observation() const;
  /// Is there a witness of `exists`, or no counterexample to the other clauses?
  bool conditionHolds() const;
  /// Those of the program, and one for each accepted race that a whole search did not meet.
  std::vector<std::string> allWarnings() const;
  /// Without regard to any expectation.
  Status status() const;
  /// Puts the rows in their one order, and keeps the first caveat of each kind.
  void sort();
};

Report reportOf(const Program& program, Model model, const Result& result);
Report reportOf(const Program& program, const SearchOptions& search, const Result& result);

std::vector<std::uint64_t> numbersOf(const FaultKey& key);
std::vector<ShownValue> shownValues(const Program& program, const FinalState& state);
ErrorRow errorRowOf(const Program& program, const AnnotatedExecution& annotated);
/// The shown events of `annotated`, in the given order or else in story order.
std::vector<EventRow> traceOf(const Program& program, const AnnotatedExecution& annotated,
                              std::vector<EventId> order = {});
std::vector<IncompleteRow> incompleteRowsOf(const Program* program,
                                            const std::set<IncompleteReason>& incomplete);

}  // namespace fencepost
