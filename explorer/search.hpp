// The one entry to the engines.
#pragma once

#include <functional>

#include "axiomatic/model.hpp"
#include "core-lang/thread/interpreter.hpp"
#include "explorer/monitor.hpp"
#include "explorer/result.hpp"
#include "explorer/shard.hpp"
#include "reductions/reduction.hpp"

namespace fencepost {

namespace cat {
struct Model;
}

enum class Engine : std::uint8_t { Auto, Dpor, Enumerate, Operational, States };

/// Sees each consistent execution that can go no further and that the filter keeps, with its errors.
/// Returns false to stop the search.
using Visitor = std::function<bool(const Execution&, std::span<const Fault>)>;

struct SearchOptions {
  Model model = Model::C11;
  Engine engine = Engine::Auto;
  Unroll unroll;
  Reductions reductions = Reductions::all();
  unsigned jobs = 1;  ///< A search with a visitor uses one.
  Shard shard;
  /// Leaves out the executions with a cycle of `sb ∪ rf`, in a model that has them.
  bool skipsLoadBuffering = false;
  /// The share of its usual allowance of work that the search for such cycles gets.
  double cycleBudget = 1;
  /// A search stops, with `Limit::States`, once the executions at the ends of its branches have this
  /// many events.
  std::uint64_t mostWork = ~std::uint64_t{0};
  bool stopAtFirstError = false;  ///< A counterexample to the condition counts as one.
  /// After the first error it goes a short way further, in which others of that bug often show.
  bool stopsSoon = false;
  Monitor* monitor = nullptr;
  Visitor visitor;
  /// If present, it judges in place of `model`, and the engine is `enumerate`.
  std::shared_ptr<const cat::Model> cat;

  std::string modelName() const;
};

using Searcher = std::function<Result(const Program&, const SearchOptions&)>;

/// Throws `InputError` for what is not modelled, and a `Discovery` (see `untilSettled`).
Result search(const Program& program, const SearchOptions& options);

}  // namespace fencepost
