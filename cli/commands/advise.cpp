#include "analysis/advice/advise.hpp"

#include <fmt/format.h>

#include "analysis/advice/rewrite.hpp"
#include "cli/commands/commands.hpp"
#include "cli/inputs.hpp"
#include "report/expectation.hpp"
#include "report/json.hpp"
#include "report/text.hpp"

namespace fencepost {
namespace {

using Verdict = Advice::Verdict;

class AdviseRun {
 public:
  explicit AdviseRun(const Options& options)
      : options_(options),
        paint_(terminalPalette()),
        program_(readProgram(options.paths.front(), options)),
        monitor_(watching(options.timeout)),
        search_(options.reducedSearchFor(program_, monitor_)),
        json_(jsonHead(program_)) {
    protectInput(program_, options.output);
    // Unless the user chose, a source is judged with load buffering, and without only if that cannot be
    // explored.
    const bool choosesModel = !options.model && program_.language == Language::Source;
    if (choosesModel) search_.model = Model::C20;
    advice_ = advise(program_, search_);
    if (choosesModel &&
        std::ranges::count(advice_.incomplete, Limit::LoadBuffering, &IncompleteReason::limit) != 0) {
      notes_.emplace_back(
          "Load buffering could not be explored in this program, so the model is rc11, which has none. "
          "Release "
          "sequences were still judged by C++20's stricter rule.");
      // What passes this way passes under rc11, whose release sequences are longer.
      search_.skipsLoadBuffering = true;
      advice_ = advise(program_, search_);
      advice_.model = Model::Rc11;
    }
    if (program_.condition.stated && program_.condition.quantifier == Quantifier::Exists) {
      notes_.emplace_back(
          "An 'exists' clause is a question, not a goal. Write '~exists' to have the outcome ruled out.");
    }
  }

  Exit run() {
    constexpr std::array verdicts{"repaired", "passes", "logic-fault", "unknown"};
    json_.update({{"model", nameOf(advice_.model)},
                  {"verdict", verdicts.at(static_cast<std::size_t>(advice_.verdict))},
                  {"failure", advice_.failure ? Json(advice_.failure->text) : Json()},
                  {"orders", Json::array()},
                  {"diff", ""},
                  {"errors", Json::array()}});
    std::string text;
    if (advice_.verdict == Verdict::Unknown) {
      text = paint_(Tone::Open,
                    "No advice: the search is incomplete, and what it left out may need any of the orders.") +
             '\n';
    } else {
      text =
          advice_.verdict == Verdict::LogicFault ? logicFault(advice_.failure.value_or(Failure{})) : orders();
    }
    const std::vector<IncompleteRow> incomplete = incompleteRowsOf(&program_, advice_.incomplete);
    addCompleteness(json_, incomplete);
    json_["notes"] = notes_;
    text += gapsText(incomplete, paint_);
    for (const std::string& note : notes_) text += note + '\n';
    writeOut(options_.json() ? lineOf(json_)
                             : titleText(program_.name, program_.file().path(),
                                         fmt::format("model {}", nameOf(advice_.model)), paint_) +
                                   text);
    if (advice_.verdict == Verdict::LogicFault) return Exit::Found;
    return incomplete.empty() ? Exit::Ok : Exit::Incomplete;
  }

 private:
  std::string logicFault(const Failure& failure) {
    std::string text =
        paint_(Tone::Bad,
               fmt::format(
                   "No choice of orders helps. Even with seq_cst everywhere: {}. The fault is in the logic.",
                   printable(failure.text))) +
        "\n\n";
    if (!failure.annotated) return text;
    if (failure.annotated->faults.empty()) {
      json_["trace"] = jsonOf(traceOf(program_, *failure.annotated));
      return text + "  One execution that leads to it:\n" + traceText(traceOf(program_, *failure.annotated));
    }
    const ErrorRow error = errorRowOf(program_, *failure.annotated);
    json_["errors"].push_back(jsonOf(error));
    return text + errorText(error, paint_);
  }

  /// Searches the whole of the changed program: from its new text, if that holds every change.
  std::uint64_t recheck(const Rewrite& change) {
    Program changed = program_;
    if (change.manual.empty()) {
      changed = programOf({program_.file().path(), change.text(program_.file())}, options_);
    } else {
      assign(changed, advice_.sites, advice_.orders);
    }
    const Result result = search(changed, search_);
    if (!result.findings.empty() || result.breaks(changed.condition))
      throw CommandError("the changed text does not pass its re-check, so no advice is given");
    advice_.incomplete = result.incomplete;
    return result.executions;
  }

  std::string orders() {
    Rewrite change = rewrite(program_, advice_.sites, advice_.orders);
    // What the test said of its old result no longer holds.
    if (change.manual.empty() && !change.diff(program_.file()).empty()) {
      for (std::optional<std::string>& line : change.lines) {
        if (line) expectNoErrors(*line);
      }
    }
    const std::uint64_t executions = recheck(change);
    const std::string diff = change.diff(program_.file());
    json_.update({{"diff", diff}, {"executions", executions}, {"searches", advice_.searches}});
    std::vector<std::vector<std::string>> rows;
    const std::size_t changes = differences(advice_.orders, originalOrders(advice_.sites));
    for (const SiteId site : advice_.sites.ids()) {
      describe(site, std::ranges::count(change.manual, site) != 0, rows);
    }
    std::string answer = changes == 0
                             ? "Passes, and no order can be weaker."
                             : fmt::format("Passes, and {} can be weaker.", counted(changes, "order"));
    std::string repair;
    if (advice_.failure) {
      const std::size_t needed = differences(advice_.repair, originalOrders(advice_.sites));
      answer = fmt::format("Fails as written: {}. Changing {} repairs it.", printable(advice_.failure->text),
                           counted(needed, "order"));
      repair = repairText();
    }
    if (!advice_.incomplete.empty()) answer = "Within the bounds of an incomplete search: " + answer;
    notes_.push_back(
        fmt::format("The result was re-checked in {}. The advice holds for the threads in this test only.",
                    counted(executions, "execution")));
    if (!options_.output.empty()) {
      writeFile(options_.output, change.text(program_.file()));
      writeError(fmt::format("wrote {}{}\n", options_.output,
                             change.manual.empty() ? ""
                                                   : fmt::format(", without the {} to make by hand",
                                                                 counted(change.manual.size(), "change"))));
    }
    return paint_(advice_.incomplete.empty() ? Tone::Strong : Tone::Open, answer) + "\n\n" + repair + diff +
           (diff.empty() ? "" : "\n") + tableText(rows, 0) + (rows.empty() ? "" : "\n");
  }

  std::size_t differences(const Assignment& one, const Assignment& other) const {
    std::size_t count = 0;
    for (const SiteId site : advice_.sites.ids()) count += one[site] == other[site] ? 0U : 1U;
    return count;
  }

  std::string placeText(const OrderSite& site) const {
    const Diagnostic place = program_.diagnose(site.position, {});
    return site.position.file == FileId(0) ? fmt::format("line {}", place.line)
                                           : fmt::format("{}:{}", place.path, place.line);
  }

  /// The repair by itself, unless it is all of the advice.
  std::string repairText() {
    const std::string diff = rewrite(program_, advice_.sites, advice_.repair).diff(program_.file());
    json_["repair"] = {{"diff", diff}, {"orders", Json::array()}};
    std::vector<std::vector<std::string>> rows;
    for (const SiteId id : advice_.sites.ids()) {
      const OrderSite& site = advice_.sites[id];
      if (advice_.repair[id] == site.original) continue;
      json_["repair"]["orders"].push_back(changeJson(site, advice_.repair[id]));
      rows.push_back({placeText(site), std::string(site.noun()),
                      site.text(site.original) + " -> " + site.text(advice_.repair[id])});
    }
    const std::size_t optional = differences(advice_.repair, advice_.orders);
    if (optional == 0) return "";
    return diff + (diff.empty() ? "" : "\n") + tableText(rows, 0) + '\n' +
           paint_(
               Tone::Strong,
               fmt::format("Optional: for the threads in this test, {} can also be weaker. With the repair:",
                           counted(optional, "order"))) +
           "\n\n";
  }

  Json changeJson(const OrderSite& site, Setting chosen) const {
    const Diagnostic place = program_.diagnose(site.position, {});
    return {{"file", place.path},
            {"line", place.line},
            {"column", place.column},
            {"access", site.noun()},
            {"from", site.text(site.original)},
            {"to", site.text(chosen)}};
  }

  void describe(SiteId id, bool manual, std::vector<std::vector<std::string>>& rows) {
    const OrderSite& site = advice_.sites[id];
    const Setting chosen = advice_.orders[id];
    const bool changed = chosen != site.original;
    Json json = changeJson(site, chosen);
    json.update({{"edited", changed && !manual}, {"prevents", Json::array()}});
    const std::string to =
        site.opcode == Opcode::Fence && chosen.order == Order::Relaxed ? "no fence" : site.text(chosen);
    std::vector<std::string> row{
        placeText(site), std::string(site.noun()),
        changed ? fmt::format("{} -> {}{}", site.text(site.original), to, manual ? " (by hand)" : "")
                : "keep " + to};
    for (const Advice::Reason& reason : advice_.reasons[id]) {
      json["prevents"].push_back({{"with", site.text(reason.weaker)}, {"failure", reason.failure}});
      row.push_back(fmt::format("with {}: {}", site.text(reason.weaker), reason.failure));
      rows.push_back(std::exchange(row, {"", "", ""}));
    }
    if (changed && advice_.reasons[id].empty()) rows.push_back(row);
    json_["orders"].push_back(std::move(json));
  }

  const Options& options_;
  Palette paint_;
  Program program_;
  Monitor monitor_;
  SearchOptions search_;
  Json json_;
  Advice advice_;
  std::vector<std::string> notes_;
};

}  // namespace

Exit runAdvise(const Options& options) { return AdviseRun(options).run(); }

}  // namespace fencepost
