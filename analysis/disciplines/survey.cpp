#include "analysis/disciplines/survey.hpp"

#include "analysis/disciplines/access_traces.hpp"
#include "core-lang/display/naming.hpp"

namespace fencepost {
namespace {

class Surveyor {
 public:
  Surveyor(const Program& program, Model model, Survey& survey)
      : program_(program), model_(definitionOf(model)), survey_(survey) {}

  void visit(const Execution& unsorted, std::span<const Fault> faults) {
    Table<EventId, EventId> renamed;
    const Execution execution = unsorted.canonical(&renamed);
    std::set<std::string> racy;
    for (const Fault& fault : faults) {
      if (fault.errorKind != ErrorKind::DataRace) continue;
      const std::string name = variableName(program_, execution, fault.address, fault.width);
      racy.insert(name);
      wanted_.insert(name);
      survey_.variables[name].racy = true;
      for (StatedDiscipline& stated : survey_.stated) {
        if (stated.variable == name)
          breach(stated, {.execution = execution,
                          .faults = {fault.renamed(unsorted, execution, renamed)},
                          .caption = "it races"});
      }
    }
    noteUsers(execution);
    std::set<std::pair<std::string, Discipline>> found;
    for (const auto& [location, trace] :
         accessTraces(program_, execution, ConsistencyCheck(execution, model_))) {
      const std::string name = variableName(program_, execution, location);
      if (racy.contains(name)) continue;
      // An execution that stops early shows only the beginning of a discipline.
      if (execution.state) found.emplace(name, inferDiscipline(trace));
      for (StatedDiscipline& stated : survey_.stated) {
        if (stated.variable != name) continue;
        stated.seen = true;
        if (!follows(trace, stated.discipline))
          breach(stated,
                 {.execution = execution, .caption = "it follows '" + textOf(inferDiscipline(trace)) + "'"});
      }
    }
    for (const auto& [name, discipline] : found) ++survey_.variables[name].disciplines[discipline];
  }

  void finish() {
    std::erase_if(survey_.variables, [&](const auto& entry) { return !wanted_.contains(entry.first); });
  }

 private:
  static void breach(StatedDiscipline& stated, AnnotatedExecution annotated) {
    stated.seen = true;
    if (!stated.breach || (annotated.execution.state && !stated.breach->execution.state))
      stated.breach = std::move(annotated);
  }

  /// A variable is reported if the user's code accesses it, and it is global or two threads do.
  void noteUsers(const Execution& execution) {
    Table<LocationId, std::set<ThreadId>> threads(execution.locations.size());
    Table<LocationId, bool> named(execution.locations.size());
    for (const Event& event : execution.events) {
      if (!event.thread || !event.location) continue;
      threads[event.location].insert(event.thread);
      if (!program_.code[event.instruction].internal) named[event.location] = true;
    }
    for (const LocationId location : threads.ids()) {
      if (named[location] &&
          (threads[location].size() > 1 || execution.locations[location].address.isGlobal()))
        wanted_.insert(variableName(program_, execution, location));
    }
  }

  const Program& program_;
  const MemoryModel& model_;
  Survey& survey_;
  std::set<std::string> wanted_;
};

}  // namespace

Survey surveyDisciplines(const Program& program, SearchOptions options,
                         const std::vector<StatedDiscipline>& stated) {
  Survey survey{.stated = stated};
  std::optional<Surveyor> surveyor(std::in_place, program, options.model, survey);
  options.onRestart = [&] {
    survey = {.stated = stated};
    surveyor.emplace(program, options.model, survey);
  };
  bool tooLarge = false;
  options.visitor = [&](const Execution& execution, std::span<const Fault> faults) {
    tooLarge = execution.events.size() > limits::matrixEvents;
    if (!tooLarge) surveyor->visit(execution, faults);
    return !tooLarge;
  };
  survey.result = search(program, options);
  if (tooLarge) survey.result.incomplete = {{Limit::Events, {}}};
  surveyor->finish();
  return survey;
}

}  // namespace fencepost
