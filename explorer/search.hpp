// The one entry to the engines.
#pragma once

#include <functional>

#include "axiomatic/model.hpp"
#include "explorer/monitor.hpp"
#include "explorer/result.hpp"
#include "explorer/shard.hpp"
#include "reductions/interpreter.hpp"
#include "reductions/reduction.hpp"

namespace fencepost {

namespace cat {
struct Model;
}

enum class Engine : std::uint8_t { Auto, Dpor, Enumerate, Operational, States };

/// Which executions to find. Only the engine `enumerate` has the last two.
enum class Scope : std::uint8_t {
  Consistent,
  Cyclic,      ///< Only the consistent executions with a cycle in `sb ∪ asw ∪ rf`.
  Candidates,  ///< Every execution that the threads' code allows, for the visitor alone. Bounded.
};

/// Sees each consistent execution that can go no further and that the filter keeps, with its errors.
/// Returns false to stop the search.
using Visitor = std::function<bool(const Execution&, std::span<const Fault>)>;

struct SearchOptions {
  Model model = Model::C11;
  Engine engine = Engine::Auto;
  Scope scope = Scope::Consistent;
  /// How many times a loop whose exit depends on a shared read may go round.
  unsigned unroll = limits::defaultUnroll;
  Reductions reductions = Reductions::all();
  /// Where to start from, such as those of an earlier `Result` for the same program.
  Assumptions assumptions;
  unsigned jobs = 1;  ///< A search with a visitor uses one.
  Shard shard;
  /// Leaves out the executions with a cycle of `sb ∪ rf`, in a model that has them.
  bool skipsLoadBuffering = false;
  /// The share of its usual budget of work that the search for such cycles gets.
  double cycleBudget = 1;
  /// A search stops, with `Limit::Budget`, once the executions at the ends of its branches have this
  /// many events.
  std::uint64_t mostWork = ~std::uint64_t{0};
  bool stopAtFirstError = false;  ///< A counterexample to the condition counts as one.
  /// After the first error it goes a short way further, in which others of that bug often show.
  bool stopsSoon = false;
  Monitor* monitor = nullptr;
  Visitor visitor;
  /// Makes the visitor forget what it has seen, when the search starts again. A visitor of a source needs
  /// one.
  std::function<void()> onRestart;
  /// If present, it judges in place of `model`, and the engine is `enumerate`.
  std::shared_ptr<const cat::Model> cat;

  std::string modelName() const;
  bool uses(Reduction reduction) const { return reductions.has(reduction); }
  /// It refers to `assumptions`.
  ThreadSettings threadSettings() const { return {unroll, reductions, &assumptions}; }
};

using Searcher = std::function<Result(const Program&, const SearchOptions&)>;

/// Starts again whenever one of its assumptions fails. Throws `InputError` for what is not modelled.
Result search(const Program& program, SearchOptions options);

/// One attempt of that, which may throw a `Refinement`. For a caller that runs the store-buffer machine under
/// the same assumptions.
Result attemptSearch(const Program& program, const SearchOptions& options);

}  // namespace fencepost
