#include "analysis/advice/advise.hpp"

#include <fmt/format.h>

#include "analysis/advice/fences.hpp"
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
    const Aim aim = options.repairsOnly ? Aim::RepairOnly : Aim::WeakestOrders;
    // Unless the user chose, a source is judged with load buffering, and without only if that cannot be
    // explored.
    const bool choosesModel = !options.model && program_.language == Language::Source;
    if (choosesModel) search_.model = Model::C20;
    advice_ = advise(program_, orderSitesOf(program_), search_, aim);
    if (choosesModel &&
        std::ranges::count(advice_.incomplete, Limit::LoadBuffering, &IncompleteReason::limit) != 0) {
      notes_.emplace_back(
          "Load buffering could not be explored in this program, so the model is rc11, which has none. "
          "Release "
          "sequences were still judged by C++20's stricter rule.");
      // What passes this way passes under rc11, whose release sequences are longer.
      search_.skipsLoadBuffering = true;
      advice_ = advise(program_, orderSitesOf(program_), search_, aim);
    }
    const Reader read = [this](const std::string& text) {
      return programOf({program_.file().path(), text}, options_);
    };
    if (std::optional<Advice> fenced =
            options.addsNoFences ? std::nullopt : adviseWithFences(program_, search_, advice_, aim, read))
      advice_ = std::move(*fenced);
    if (search_.skipsLoadBuffering) advice_.model = Model::Rc11;
  }

  Exit run() {
    constexpr std::array verdicts{"repaired", "passes", "logic-fault", "unknown"};
    json_.update({{"model", nameOf(advice_.model)},
                  {"verdict", verdicts.at(static_cast<std::size_t>(advice_.verdict))},
                  {"failure", advice_.failure ? Json(advice_.failure->text) : Json()},
                  {"orders", Json::array()},
                  {"diff", ""},
                  {"errors", Json::array()},
                  {"has_goal", hasGoal()}});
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
    text += gapsText(incomplete, paint_);
    for (const std::string& note : notes_) text += note + '\n';
    if (const std::string goal = goalText(); !goal.empty()) {
      text.insert(0, paint_(Tone::Open, goal) + '\n');
      notes_.insert(notes_.begin(), goal);
    }
    json_["notes"] = notes_;
    writeOut(options_.json() ? lineOf(json_)
                             : titleText(program_.name, program_.file().path(),
                                         fmt::format("model {}", nameOf(advice_.model)), paint_) +
                                   text);
    if (advice_.verdict == Verdict::LogicFault) return Exit::Found;
    return incomplete.empty() ? Exit::Ok : Exit::Incomplete;
  }

 private:
  /// A source can fail in many ways without an assertion, and a test that races has a goal too.
  bool hasGoal() const { return makesClaim(program_) || program_.usesLibraries() || advice_.failure; }

  std::string goalText() const {
    std::string question =
        program_.condition.stated && program_.condition.quantifier == Quantifier::Exists
            ? "An 'exists' clause is a question, not a goal. Write '~exists' to have the outcome ruled out."
            : "";
    if (hasGoal()) return question;
    return "No goal: this test makes no claim, so any orders will do that add no race.\n" +
           (question.empty() ? "State one with '~exists', 'forall' or 'assert'." : question);
  }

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
    Program changed = advice_.fenced.value_or(program_);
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
                             ? (options_.repairsOnly ? "Passes, so there is nothing to repair."
                                                     : "Passes, and no order can be weaker.")
                             : fmt::format("Passes, and {} can be weaker.", counted(changes, "order"));
    std::string repair;
    if (advice_.failure) {
      answer = fmt::format("Fails as written: {}. {} repairs it.", printable(advice_.failure->text),
                           repairSummary());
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

  std::string repairSummary() const {
    std::size_t fences = 0;
    for (const SiteId id : advice_.sites.ids())
      fences += advice_.sites[id].isAdded && advice_.repair[id] != advice_.sites[id].original ? 1U : 0U;
    const std::size_t orders = differences(advice_.repair, originalOrders(advice_.sites)) - fences;
    if (fences == 0) return "Changing " + counted(orders, "order");
    return "Adding " + counted(fences, "fence") +
           (orders == 0 ? "" : " and changing " + counted(orders, "order"));
  }

  static std::string changeText(const OrderSite& site, Setting chosen) {
    if (site.isAdded) return "add " + site.text(chosen);
    return site.text(site.original) + " -> " +
           (site.opcode == Opcode::Fence && chosen.order == Order::Relaxed ? "no fence" : site.text(chosen));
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
      rows.push_back({placeText(site), std::string(site.noun()), changeText(site, advice_.repair[id])});
    }
    const std::size_t optional = differences(advice_.repair, advice_.orders);
    if (optional == 0) return "";
    notes_.emplace_back(
        "Recommended: --repair-only, which writes the repair alone. The optional weakenings can break the "
        "program with more threads or rounds.");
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
            {"to", site.text(chosen)},
            {"added", site.isAdded}};
  }

  void describe(SiteId id, bool manual, std::vector<std::vector<std::string>>& rows) {
    const OrderSite& site = advice_.sites[id];
    const Setting chosen = advice_.orders[id];
    const bool changed = chosen != site.original;
    if (site.isAdded && !changed) return;
    Json json = changeJson(site, chosen);
    json.update({{"edited", changed && !manual}, {"prevents", Json::array()}});
    std::vector<std::string> row{
        placeText(site), std::string(site.noun()),
        changed ? changeText(site, chosen) + (manual ? " (by hand)" : "") : "keep " + site.text(chosen)};
    for (const Advice::Reason& reason : advice_.reasons[id]) {
      json["prevents"].push_back({{"with", site.text(reason.weaker)}, {"failure", reason.failure}});
      row.push_back(fmt::format(
          "{}: {}",
          site.isAdded && reason.weaker == site.original ? "without it" : "with " + site.text(reason.weaker),
          reason.failure));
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
