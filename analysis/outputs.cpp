#include "analysis/outputs.hpp"

namespace fencepost {
namespace {

/// About a third of a second.
constexpr std::uint64_t outputSearchWork = 10'000'000;
constexpr std::size_t mostOutputBytes = std::size_t{1} << 20U;

/// A text is a chain of pairs: the text before, and a byte.
std::string textFrom(Value word) {
  std::string text;
  while (word != 0) {
    const WideValue link = WideValues::unpack(word);
    text += static_cast<char>(link[1]);
    word = link[0];
  }
  return {text.rbegin(), text.rend()};
}

std::vector<Value> piecesOf(const Program& program, const Execution& execution) {
  std::vector<Value> pieces;
  for (const Location& location : execution.locations) {
    const InstructionId last = execution.events[location.mo.back()].instruction;
    if (!last || !program.code[last].label || program.labels[program.code[last].label] != "print") continue;
    for (const EventId write : location.mo) pieces.push_back(execution.events[write].written);
  }
  return pieces;
}

/// Leaves in `bounded` what it has learnt.
Outputs collect(const Program& program, SearchOptions& bounded) {
  SearchOptions options = bounded;
  Outputs outputs;
  std::set<std::vector<Value>> seen;
  std::size_t bytes = 0;
  options.visitor = [&](const Execution& execution, std::span<const Fault> /*faults*/) {
    if (!execution.state) return true;
    const auto [pieces, isNew] = seen.insert(piecesOf(program, execution));
    if (!isNew) return true;
    std::string text;
    for (const Value piece : *pieces) text += textFrom(piece);
    outputs.texts.emplace(toUtf8(text), false);
    return (bytes += text.size()) < mostOutputBytes;
  };
  options.onRestart = [&] {
    outputs = {};
    seen.clear();
    bytes = 0;
  };
  const Result result = search(program, options);
  bounded.assumptions = result.assumptions;
  if (result.complete()) return outputs;
  switch (result.incomplete.begin()->limit) {
    case Limit::Unroll: return {.skipped = "a loop that prints or counts can go round any number of times"};
    case Limit::FirstError: return {.skipped = "there are too many"};
    case Limit::Timeout:
    case Limit::Interrupt: return {.skipped = "the search was stopped"};
    default: return {.skipped = "that needs every execution, and they are too many or too long"};
  }
}

}  // namespace

Outputs outputsOf(const Program& program, const SearchOptions& options) {
  SearchOptions bounded{.model = options.model,
                        .engine = Engine::Dpor,
                        .unroll = options.unroll,
                        .reductions = options.reductions,
                        .mostWork = outputSearchWork,
                        .monitor = options.monitor};
  try {
    const Program printing = program.withOutput();
    Outputs outputs = collect(printing, bounded);
    if (!outputs.skipped.empty()) return outputs;
    bounded.model = Model::Sc;
    Outputs interleaved = collect(printing, bounded);
    if (!interleaved.skipped.empty()) return interleaved;
    for (auto& [text, byInterleaving] : outputs.texts) byInterleaving = interleaved.texts.contains(text);
    return outputs;
  } catch (const InputError& error) {
    const std::string& message = error.diagnostic().message;
    return {.skipped = message.substr(0, message.find(';'))};
  }
}

}  // namespace fencepost
