#include <fmt/format.h>

#include "cli/commands/commands.hpp"
#include "cli/inputs.hpp"
#include "cli/pictures.hpp"
#include "core-lang/display/naming.hpp"
#include "explorer/machine/beyond_machine.hpp"
#include "explorer/machine/random_check.hpp"
#include "report/json.hpp"
#include "report/reasons.hpp"
#include "report/scenes.hpp"
#include "report/text.hpp"

namespace fencepost {
namespace {

/// A difference, described.
struct DifferenceRows {
  AnnotatedExecution annotated;
  std::string side;
  std::vector<EventRow> trace;
  std::vector<std::string> seqCstOrder;
  std::optional<CycleRow> cycle;
};

DifferenceRows describe(const Program& program, const Difference& difference) {
  DifferenceRows rows{{difference.execution, {}, difference.violation, difference.seqCstOrder, {}},
                      difference.machineHasIt ? "operational" : "axiomatic",
                      {},
                      {},
                      {}};
  const std::string_view owner = difference.machineHasIt ? "the machine" : "the axioms";
  rows.annotated.caption = fmt::format("An execution of {} alone", owner);
  if (difference.fault) {
    rows.annotated.faults.push_back(*difference.fault);
    rows.annotated.caption = fmt::format("An error found by {} alone: {}", owner,
                                         faultText(program, difference.execution, *difference.fault));
  }
  rows.trace = traceOf(program, rows.annotated, difference.trace);
  if (!difference.seqCstOrder.empty()) {
    for (const EventRow& event : traceOf(program, rows.annotated, difference.seqCstOrder))
      rows.seqCstOrder.push_back(event.letter);
  }
  if (difference.violation) rows.cycle = cycleOf(program, rows.annotated);
  return rows;
}

std::string textOf(const DifferenceRows& rows) {
  const bool machine = rows.side == "operational";
  std::string text =
      fmt::format("  {}. {}\n", rows.annotated.caption, machine ? "The machine's trace:" : "Its events:") +
      traceText(rows.trace);
  if (!rows.seqCstOrder.empty())
    text += fmt::format("  Its seq_cst order: {}\n", fmt::join(rows.seqCstOrder, ", "));
  if (rows.cycle) return text + cycleText(*rows.cycle);
  if (!rows.annotated.faults.empty()) return text;
  return text + (machine ? "  The axioms allow these events, but not in this seq_cst order.\n"
                         : "  It satisfies every axiom, but no trace of the machine gives it.\n");
}

std::vector<Correction> correctionsOff(const Rules& rules) {
  std::vector<Correction> off;
  for (std::size_t i = 0; i < correctionNames.size(); ++i) {
    if (rules.asPrinted(static_cast<Correction>(i))) off.push_back(static_cast<Correction>(i));
  }
  return off;
}

std::vector<std::string> namesOf(const std::vector<Correction>& corrections) {
  std::vector<std::string> names;
  names.reserve(corrections.size());
  for (const Correction correction : corrections)
    names.emplace_back(correctionNames.at(static_cast<std::size_t>(correction)));
  return names;
}

/// What is the same for every program.
std::string scopeText(const Options& options) {
  std::string text = fmt::format(
      "Compared: the executions (events, rf{}) and the kinds of error of the store-buffer machine,\n"
      "with those of restricted, which is c11 with one order in which all events are committed.\n",
      options.seqCstOrder ? ", mo and the seq_cst order" : " and mo");
  if (const std::vector<Correction> off = correctionsOff(options.rules); !off.empty())
    text +=
        fmt::format("The machine is as the paper prints it in these places, where a correction is off: {}.\n",
                    fmt::join(namesOf(off), ", "));
  return text;
}

class DiffRun {
 public:
  explicit DiffRun(const Options& options) : options_(options), paint_(terminalPalette()) {}

  Exit files() {
    const BatchCounts batch = forEachProgram(options_, [&](Program& program) {
      protectInput(program, options_.output);
      Json json = jsonHead(program);
      std::string text =
          titleText(program.name, program.file().path(), "the machine against restricted", paint_);
      const Exit exit = compare(program, json, text);
      if (exits_.empty()) text += scopeText(options_);
      addLeftOut(program, exit != Exit::Found, json, text);
      writeOut(options_.json() ? lineOf(json) : (exits_.empty() ? "" : "\n") + text);
      ++exits_[exit];
      return exit;
    });
    if (batch.files > 1 && !options_.json()) {
      writeOut(fmt::format("\n{}: {} equivalent, {} different, {} incomplete{}\n",
                           counted(batch.files, "file"), exits_[Exit::Ok], exits_[Exit::Found],
                           exits_[Exit::Incomplete], batch.leftovers()));
    }
    draw();
    return batch.exit;
  }

  Exit random(std::uint64_t count) {
    Monitor monitor(watching(options_.timeout, "programs"));
    const RandomCheck check = crossCheckRandomPrograms(count, options_.seed, settings(monitor));
    const std::vector<IncompleteRow> incomplete = incompleteRowsOf(nullptr, check.incomplete);
    Json json{{"schema", jsonSchema},  {"programs", check.programs},
              {"racy", check.racy},    {"executions", check.executions},
              {"seed", options_.seed}, {"as_printed", namesOf(correctionsOff(options_.rules))}};
    if (!check.failure) {
      json["equivalent"] = incomplete.empty() ? Json(true) : Json();
      addCompleteness(json, incomplete);
      const std::string line =
          fmt::format("No difference in {} ({} racy, {}).", counted(check.programs, "random program"),
                      grouped(check.racy), counted(check.executions, "execution"));
      writeOut(options_.json() ? lineOf(json)
                               : paint_(incomplete.empty() ? Tone::Good : Tone::Open, line) + '\n' +
                                     gapsText(incomplete, paint_) + scopeText(options_));
      return incomplete.empty() ? Exit::Ok : Exit::Incomplete;
    }
    // Standard output gets only the program, so that it can be saved and given to `diff`.
    Program program = check.failure->shrunk.parse();
    std::string text = fmt::format("Random program {} (seed {}) differs. Shrunk:\n", grouped(check.programs),
                                   check.failure->seed);
    json.update({{"file", program.file().path()},
                 {"failing_seed", check.failure->seed},
                 {"program", check.failure->shrunk.text()}});
    compare(program, json, text);
    writeOut(options_.json() ? lineOf(json) : check.failure->shrunk.text());
    if (!options_.json()) writeError(text);
    draw();
    return Exit::Found;
  }

 private:
  CrossCheckOptions settings(Monitor& monitor) const {
    return {{.engine = options_.engine,
             .unroll = options_.unroll.value_or(limits::defaultUnroll),
             .jobs = options_.jobs,
             .monitor = &monitor},
            options_.rules,
            options_.seqCstOrder};
  }

  /// Of those that are off: some with which the two sides agree, and none of which can be spared.
  std::vector<Correction> neededCorrections(const Program& program) const {
    std::vector<Correction> needed = correctionsOff(options_.rules);
    Monitor monitor(watching(options_.timeout));
    const auto agreeWith = [&](const std::vector<Correction>& on) {
      CrossCheckOptions corrected = settings(monitor);
      for (const Correction correction : on) corrected.rules.correct(correction);
      const CrossCheck check = crossCheck(program, corrected);
      return !check.difference && (check.racy || check.incomplete.empty());
    };
    if (needed.empty() || !agreeWith(needed)) return {};
    for (const Correction correction : correctionsOff(options_.rules)) {
      std::vector<Correction> fewer = needed;
      std::erase(fewer, correction);
      if (!fewer.empty() && agreeWith(fewer)) needed = fewer;
    }
    return needed;
  }

  void addLeftOut(const Program& program, bool showsCycle, Json& json, std::string& text) const {
    Monitor monitor(watching(options_.timeout == 0 ? 0 : std::max(options_.timeout / 10, 0.1)));
    const BeyondMachine beyond = executionsBeyondMachine(program, settings(monitor).search);
    const std::optional<CycleRow> cycle = beyond.example && beyond.example->violation
                                              ? std::optional(cycleOf(program, *beyond.example))
                                              : std::nullopt;
    json["left_out"] = {{"executions", beyond.executions},
                        {"complete", beyond.complete},
                        {"cycle", cycle ? jsonOf(*cycle) : Json()}};
    if (beyond.executions == 0) {
      text +=
          beyond.complete
              ? "Left out: nothing. Here c11 allows no execution that restricted does not.\n"
              : "Left out: any execution of c11 that has no commit order. An incomplete search found none.\n";
      return;
    }
    text += paint_(Tone::Open,
                   fmt::format(
                       "Left out: c11 allows {}{} that the machine lacks, and that 'check' does explore.",
                       beyond.complete ? "" : "at least ", counted(beyond.executions, "more execution"))) +
            '\n';
    if (cycle && showsCycle) text += cycleText(*cycle);
  }

  /// Adds the result to `json` and to `text`.
  Exit compare(Program& program, Json& json, std::string& text) {
    Monitor monitor(watching(options_.timeout));
    const CrossCheck check = crossCheck(program, settings(monitor));
    const std::vector<IncompleteRow> incomplete = incompleteRowsOf(&program, check.incomplete);
    const bool settled = check.difference || check.racy || incomplete.empty();
    json.update({{"model", "restricted"},
                 {"equivalent", settled ? Json(!check.difference) : Json()},
                 {"operational", check.operational},
                 {"axiomatic", check.axiomatic},
                 {"racy", check.racy},
                 {"sc_order", options_.seqCstOrder},
                 {"as_printed", namesOf(correctionsOff(options_.rules))}});
    addCompleteness(json, incomplete);
    const std::string counts = fmt::format("the machine has {}, and the axioms allow {}",
                                           counted(check.operational, "execution"), grouped(check.axiomatic));
    if (check.racy) {
      text +=
          paint_(Tone::Good, "Equivalent: both find a data race, so their values are not compared.") + '\n';
      return Exit::Ok;
    }
    if (!check.difference) {
      const std::string line =
          settled ? fmt::format("Equivalent: both have the same {}.", counted(check.axiomatic, "execution"))
                  : fmt::format("Not settled: so far {}.", counts);
      text += paint_(settled ? Tone::Good : Tone::Open, line) + '\n' + gapsText(incomplete, paint_);
      return settled ? Exit::Ok : Exit::Incomplete;
    }
    const DifferenceRows rows = describe(program, *check.difference);
    text += paint_(Tone::Bad, fmt::format("Different: {}.", counts)) + '\n' + gapsText(incomplete, paint_) +
            textOf(rows);
    json["difference"] = {{"side", rows.side},
                          {"message", rows.annotated.caption},
                          {"trace", jsonOf(rows.trace)},
                          {"sc_order", rows.seqCstOrder},
                          {"cycle", rows.cycle ? jsonOf(*rows.cycle) : Json()}};
    const std::vector<std::string> needed = namesOf(neededCorrections(program));
    json["difference"]["corrections"] = needed;
    if (!needed.empty())
      text +=
          fmt::format("  The cause is that {} off: with {}, the two agree.\n",
                      needed.size() == 1 ? "a correction is" : "corrections are", fmt::join(needed, " and "));
    if (!options_.output.empty() && scenes_.size() < options_.most) {
      scenes_.push_back(sceneUnder(program, rows.annotated, {.model = Model::Restricted}, options_.scenes));
      scenes_.back().caption = printable(program.name) + ": " + scenes_.back().caption;
    }
    return Exit::Found;
  }

  void draw() const {
    if (options_.output.empty()) return;
    if (scenes_.empty()) return writeError("There is no difference to draw.\n");
    writePictures(options_, "The machine against restricted", scenes_);
  }

  const Options& options_;
  Palette paint_;
  std::map<Exit, std::size_t> exits_;
  std::vector<Scene> scenes_;
};

}  // namespace

Exit runDiff(const Options& options) {
  if (options.randomPrograms.has_value() == !options.paths.empty())
    throw CommandError("diff takes either paths or --random COUNT");
  if (options.engine == Engine::Operational)
    throw CommandError("--engine chooses the axiomatic side of diff, so it cannot be operational");
  if (pictureSuffix(options) == ".html") throw CommandError("only render writes .html");
  DiffRun run(options);
  return options.randomPrograms ? run.random(*options.randomPrograms) : run.files();
}

}  // namespace fencepost
