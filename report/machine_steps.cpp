#include "report/machine_steps.hpp"

#include <fmt/format.h>

#include "core-lang/display/naming.hpp"
#include "explorer/machine/guided_run.hpp"
#include "report/describer.hpp"

namespace fencepost {
namespace {

class RunDescriber {
 public:
  RunDescriber(const Program& program, const AnnotatedExecution& annotated, const GuidedRun& run)
      : program_(program), execution_(annotated.execution), describer_(program, annotated), run_(run) {}

  Page::MachineStep describe(const GuidedRun::Stage& stage, const Scene& scene) const {
    const EventRow row = describer_.of(stage.event);
    Page::MachineStep shown{.text = fmt::format("{} {}: {}", row.threadName, row.letter, row.text)};
    for (const BoxId box : scene.boxes.ids())
      shown.box = scene.boxes[box].event == stage.event ? box : shown.box;
    for (const StepId other : stage.step.races)
      shown.text += ", which races with " + describer_.letterOf(run_.stages()[other].event);
    const Machine& machine = stage.after;
    for (const ThreadId thread : machine.threads()) {
      const ThreadClocks& clocks = machine.thread(thread).clocks;
      std::string text = "C " + clockText(machine, clocks.clock);
      if (!VectorClock().covers(clocks.releaseFence))
        text += ", F_rel " + clockText(machine, clocks.releaseFence);
      if (!clocks.clock.covers(clocks.acquireFence))
        text += ", F_acq " + clockText(machine, clocks.acquireFence);
      shown.clocks.emplace_back(nameOf(machine, thread), text);
    }
    for (const LocationId location : machine.locations()) shown.buffers.push_back(bufferOf(stage, location));
    return shown;
  }

 private:
  /// The machine numbers threads as they start.
  std::string nameOf(const Machine& machine, ThreadId thread) const {
    return threadName(program_, execution_.threadNamed(machine.thread(thread).code.name).value_or(thread));
  }

  std::string epochText(const Machine& machine, Epoch moment) const {
    return fmt::format("{}@{}", moment.epoch, nameOf(machine, moment.thread));
  }

  std::string clockText(const Machine& machine, const VectorClock& clock) const {
    std::vector<std::string> epochs;
    clock.forEach([&](Epoch moment) { epochs.push_back(epochText(machine, moment)); });
    return fmt::format("{{{}}}", fmt::join(epochs, " "));
  }

  Page::MachineStep::Buffer bufferOf(const GuidedRun::Stage& stage, LocationId id) const {
    const Machine& machine = stage.after;
    const Machine::LocationState& location = machine.location(id);
    Page::MachineStep::Buffer buffer{
        addressName(program_, execution_, location.extent.address, location.extent.width)};
    const bool reads = stage.step.location == id && !stage.readable.empty();
    for (const StoreElement& element : location.atomic.buffer) {
      std::vector<std::string> loads;
      for (const Epoch load : element.loads) loads.push_back(epochText(machine, load));
      buffer.elements.push_back(
          {.value = valueText(program_, execution_, element.value),
           .store = element.step
                        ? fmt::format("{} {}{}", describer_.letterOf(run_.stages()[element.step].event),
                                      epochText(machine, element.stored), element.seqCst ? " sc" : "")
                        : "init",
           .clock = clockText(machine, element.clock),
           .loads = fmt::format("{}", fmt::join(loads, " ")),
           .isRead = reads && element.step == stage.step.source,
           .wasReadable = reads && std::ranges::count(stage.readable, buffer.elements.size()) != 0});
    }
    return buffer;
  }

  const Program& program_;
  const Execution& execution_;
  Describer describer_;
  const GuidedRun& run_;
};

}  // namespace

void addMachineSteps(const Program& program, const AnnotatedExecution& annotated, const SearchOptions& search,
                     Page::Picture& picture) {
  constexpr std::size_t mostEvents = 80;
  if (annotated.execution.events.size() > mostEvents) {
    picture.whyNoMachine =
        fmt::format("The machine's run is shown only for executions of up to {} events.", mostEvents);
  } else if (const std::optional<Violation> violation =
                 shortestViolation(annotated.execution, definitionOf(Model::Restricted))) {
    picture.whyNoMachine =
        fmt::format("No run of the machine gives this execution: it breaks the {} axiom of restricted.",
                    violation->name());
  } else if (const GuidedRun run(program, annotated.execution, search); run.exists()) {
    const RunDescriber describer(program, annotated, run);
    for (const GuidedRun::Stage& stage : run.stages())
      picture.machine.push_back(describer.describe(stage, picture.scene));
  } else {
    picture.whyNoMachine =
        "No run of the machine was found for this execution. A plain read there always takes the last store, "
        "even in a race.";
  }
}

}  // namespace fencepost
