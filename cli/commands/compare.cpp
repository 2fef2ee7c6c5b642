#include <fmt/format.h>

#include "analysis/comparison.hpp"
#include "analysis/distinction.hpp"
#include "cli/commands/commands.hpp"
#include "cli/inputs.hpp"
#include "cli/pictures.hpp"
#include "core-lang/display/naming.hpp"
#include "explorer/annotated_executions.hpp"
#include "report/json.hpp"
#include "report/reasons.hpp"
#include "report/scenes.hpp"
#include "report/text.hpp"

namespace fencepost {
namespace {

struct Side {
  std::string label;
  Program program;
  SearchOptions search;
  Result result;
};

SearchOptions under(const ModelChoice& model, SearchOptions search) {
  search.model = model.builtIn;
  search.cat = model.cat;
  return search;
}

class CompareRun {
 public:
  /// Adds what it draws to `scenes`.
  CompareRun(const Options& options, Program first, std::vector<Scene>& scenes)
      : options_(options), scenes_(scenes), paint_(terminalPalette()), byModel_(!options.models.empty()) {
    first_.program = std::move(first);
    second_.program = byModel_ ? first_.program : readProgram(options.paths.back(), options);
    alignObservables(first_.program, second_.program);
    for (Side* side : {&first_, &second_}) {
      const std::size_t index = side == &first_ ? 0 : 1;
      protectInput(side->program, options.output);
      Monitor monitor(watching(options.timeout));
      side->search = options.searchFor(first_.program, monitor);
      if (byModel_) side->search = under(options.models[index], side->search);
      side->label = printable(byModel_ ? side->search.modelName() : side->program.file().path());
      side->result = search(side->program, searchFor(*side, monitor));
      side->search.assumptions = side->result.assumptions;
    }
  }

  /// Adds to `json`, and gives the text to `write`.
  Exit run(Json json, void (&write)(std::string_view)) {
    json.update(jsonHead(first_.program));
    json["first"] = describe(first_, second_, byModel_);
    json["second"] = describe(second_, first_, true);
    std::vector<IncompleteRow> incomplete = incompleteRowsOf(&first_.program, first_.result.incomplete);
    for (const IncompleteRow& row : incompleteRowsOf(&second_.program, second_.result.incomplete)) {
      if (std::ranges::count(incomplete, row) == 0) incomplete.push_back(row);
    }
    Exit exit = incomplete.empty() ? Exit::Ok : Exit::Incomplete;
    if (differs_) exit = Exit::Found;
    json["differs"] = exit == Exit::Incomplete ? Json() : Json(differs_);
    addCompleteness(json, incomplete);
    const std::string detail =
        byModel_ ? fmt::format("{} against {}", first_.label, second_.label)
                 : fmt::format("against {}, model {}", first_.label, first_.search.modelName());
    options_.json() ? writeOut(lineOf(json))
                    : write(titleText(second_.program.name, second_.program.file().path(), detail, paint_) +
                            answer(exit) + gapsText(incomplete, paint_) + details_);
    return exit;
  }

 private:
  static SearchOptions searchFor(const Side& side, Monitor& monitor) {
    SearchOptions search = side.search;
    search.monitor = &monitor;
    return search;
  }

  std::string answer(Exit exit) const {
    std::string text;
    if (exit == Exit::Found) {
      text = paint_(Tone::Bad,
                    byModel_
                        ? "Different: one model has an outcome or error that the other lacks."
                        : "New behaviour: the second program has an outcome or error that the first lacks.");
    } else if (exit == Exit::Incomplete) {
      text = paint_(Tone::Open, "Not settled: a search is incomplete.");
    } else {
      text = paint_(Tone::Good,
                    byModel_ ? "The same: both models have the same outcomes and errors."
                             : "Nothing new: the first program has every outcome and error of the second.");
    }
    if (first_.program.condition.shown == 0)
      text += "\nThe programs observe no values, so only their errors are compared.";
    if (!byModel_ && first_.result.has(ErrorCategory::DataRace))
      text += "\nThe first program races, so the standard allows it any behaviour.";
    return text + '\n';
  }

  /// What `own` has and `other` lacks. It `counts` unless it is what the new program has lost.
  Json describe(const Side& own, const Side& other, bool counts) {
    const Extras extras = extrasOf(own.program, own.result, other.program, other.result);
    const Report report = reportOf(own.program, own.search, own.result);
    Json json{{"file", report.file},
              {"model", report.model},
              {"executions", own.result.executions},
              {"only_states", Json::array()},
              {"only_errors", Json::array()}};
    const std::vector<std::string> flags = extraFlags(own.search, own.result, other.search, other.result);
    if (!flags.empty()) json["only_flags"] = flags;
    if (extras.states.empty() && extras.findings.empty() && flags.empty()) return json;
    // What an incomplete search lacks, it may simply not have reached.
    differs_ = differs_ || (counts && other.result.complete());
    details_ += fmt::format("\n{} {}:\n", other.result.complete() ? "Only" : "So far only",
                            (byModel_ ? "under " : "in ") + own.label);
    for (const std::string& flag : flags) details_ += fmt::format("  the flag {}\n", printable(flag));
    Quotas toDraw;
    for (const FinalState& state : extras.states) {
      const std::uint64_t executions = own.result.outcomes.at(state).executions;
      json["only_states"].push_back({{"values", valuesJson(report.names, shownValues(own.program, state))},
                                     {"executions", executions}});
      details_ +=
          fmt::format("  {}  ({})\n", state.empty() ? "all threads end" : stateText(own.program, state),
                      counted(executions, "execution"));
      if (toDraw.size() < options_.most) toDraw[state] = 1;
    }
    if (byModel_ && !extras.states.empty()) explainLack(own, extras.states.front(), other, json);
    const bool draws = counts && !options_.output.empty();
    for (const Finding* finding : extras.findings) {
      const AnnotatedExecution annotated = annotate(own.program, *finding);
      ErrorRow error = errorRowOf(own.program, annotated);
      if (byModel_ && !own.search.cat)
        error.note = releaseSequenceNote(own.program, annotated, own.search.model);
      json["only_errors"].push_back(jsonOf(error));
      details_ += errorText(error, paint_);
      if (draws) draw(own, annotated);
    }
    if (!draws) return json;
    Monitor monitor(watching(options_.timeout));
    for (const auto& [state, executions] : executionsOf(own.program, searchFor(own, monitor), toDraw))
      draw(own, executions.front());
    return json;
  }

  /// Why the other model lacks a state.
  void explainLack(const Side& own, const FinalState& state, const Side& other, Json& json) {
    Monitor monitor(watching(options_.timeout));
    for (auto& [same, executions] : executionsOf(own.program, searchFor(own, monitor), {{state, 1}})) {
      AnnotatedExecution& annotated = executions.front();
      annotated.violation = violationUnder(other.search, own.program, annotated.execution);
      if (!annotated.violation) continue;
      const CycleRow cycle = cycleOf(own.program, annotated);
      json["forbidden_by_other"] = jsonOf(cycle);
      details_ += fmt::format("Under {}:\n{}", other.label, cycleText(cycle));
    }
  }

  void draw(const Side& side, const AnnotatedExecution& annotated) {
    if (scenes_.size() == options_.most) return;
    scenes_.push_back(sceneUnder(side.program, annotated, side.search, options_.scenes));
    scenes_.back().caption =
        fmt::format("{}, only {}: {}", printable(side.program.name), side.label, scenes_.back().caption);
  }

  const Options& options_;
  std::vector<Scene>& scenes_;
  Palette paint_;
  bool byModel_;
  Side first_;
  Side second_;
  bool differs_ = false;
  std::string details_;
};

Exit comparePaths(const Options& options, std::vector<Scene>& scenes) {
  std::map<Exit, std::size_t> exits;
  const BatchCounts batch = forEachProgram(options, [&](Program& program) {
    if (!exits.empty() && !options.json()) writeOut("\n");
    const Exit exit = CompareRun(options, std::move(program), scenes).run(Json::object(), writeOut);
    ++exits[exit];
    return exit;
  });
  if (batch.files > 1 && !options.json()) {
    writeOut(fmt::format("\n{}: {} the same, {} different, {} incomplete{}\n", counted(batch.files, "file"),
                         exits[Exit::Ok], exits[Exit::Found], exits[Exit::Incomplete], batch.leftovers()));
  }
  return batch.exit;
}

Exit compareOnRandomTests(const Options& options, std::uint64_t count, std::vector<Scene>& scenes) {
  Monitor monitor(watching(options.timeout, "programs"));
  const SearchOptions search = options.searchFor({}, monitor);
  const Distinction found = distinguish(under(options.models.front(), search),
                                        under(options.models.back(), search), count, options.seed);
  Json json{{"schema", jsonSchema},
            {"programs", found.programs},
            {"unsettled", found.unsettled},
            {"seed", options.seed}};
  if (found.shrunk) {
    // Standard output gets only the test, so that it can be saved.
    const std::uint64_t seed = options.seed + found.programs - 1;
    json.update({{"failing_seed", seed}, {"program", found.shrunk->text()}});
    if (!options.json()) {
      writeError(fmt::format("Random program {} (seed {}) tells them apart. Shrunk:\n",
                             grouped(found.programs), seed));
      writeOut(found.shrunk->text());
    }
    return CompareRun(options, found.shrunk->parse(), scenes).run(json, writeError);
  }
  const std::vector<IncompleteRow> incomplete = incompleteRowsOf(nullptr, found.incomplete);
  json["differs"] = incomplete.empty() ? Json(false) : Json();
  addCompleteness(json, incomplete);
  std::string text = fmt::format("No difference in {}. Another test may show one.\n",
                                 counted(found.programs - found.unsettled, "random program"));
  if (found.firstUnsettled) {
    json["unsettled_program"] = found.firstUnsettled->text();
    text += fmt::format("Not settled: {} more had an incomplete search. The first:\n\n{}\n",
                        grouped(found.unsettled), found.firstUnsettled->text());
  }
  writeOut(options.json() ? lineOf(json) : text + gapsText(incomplete, terminalPalette()));
  return incomplete.empty() ? Exit::Ok : Exit::Incomplete;
}

}  // namespace

Exit runCompare(const Options& options) {
  const bool usable = options.models.empty()
                          ? options.paths.size() == 2 && !options.randomPrograms
                          : options.models.size() == 2 &&
                                options.paths.empty() == options.randomPrograms.has_value() && !options.model;
  if (!usable)
    throw CommandError(
        "write either 'compare --models A,B PATH...' or 'compare [--model M] OLD NEW'; --random COUNT can "
        "stand "
        "for PATH");
  if (pictureSuffix(options) == ".html") throw CommandError("only render writes .html");
  std::vector<Scene> scenes;
  const Exit exit = options.randomPrograms ? compareOnRandomTests(options, *options.randomPrograms, scenes)
                    : !options.models.empty()
                        ? comparePaths(options, scenes)
                        : CompareRun(options, readProgram(options.paths.front(), options), scenes)
                              .run(Json::object(), writeOut);
  if (!options.output.empty() && scenes.empty()) writeError("There is no difference to draw.\n");
  if (!scenes.empty())
    writePictures(options,
                  fmt::format("{}", fmt::join(options.models.empty() ? options.paths : options.modelNames,
                                              " against ")),
                  scenes);
  return exit;
}

}  // namespace fencepost
