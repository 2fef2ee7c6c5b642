#include "analysis/model_scope.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "axiomatic/cat/library.hpp"
#include "core-lang/text/parse.hpp"
#include "explorer/enumerate/enumerate.hpp"

namespace fencepost {
namespace {

/// One or two threads over `x` and `y`.
Result resultOf(const std::shared_ptr<const cat::Model>& model,
                std::initializer_list<std::string_view> threads, std::string_view condition = "") {
  std::string text = "C probe {}\n";
  for (std::size_t i = 0; i < threads.size(); ++i)
    text += fmt::format("P{}(int* x, int* y) {{ {} }}\n", i, threads.begin()[i]);
  text += condition;
  // A model can have more orders to choose from than anyone can wait for.
  Monitor monitor({.timeout = std::chrono::seconds(1)});
  return enumerate(parseLitmus({"<probe>", text}), {.monitor = &monitor, .cat = model}, Scope::Consistent);
}

bool isUndefined(const Result& result) { return !result.undefinedBy.empty(); }

bool rejectsRaces(const std::shared_ptr<const cat::Model>& model) {
  using Pair = std::pair<std::string_view, std::string_view>;
  constexpr std::string_view plainStore = "*x = 1;";
  constexpr std::string_view plainLoad = "int r = *x;";
  constexpr std::string_view store = "atomic_store_explicit(x, 2, memory_order_relaxed);";
  constexpr std::string_view load = "int r = atomic_load_explicit(x, memory_order_relaxed);";
  return std::ranges::all_of(std::initializer_list<Pair>{{plainStore, plainStore},
                                                         {plainStore, plainLoad},
                                                         {plainStore, store},
                                                         {plainStore, load},
                                                         {store, plainLoad}},
                             [&](const Pair& race) {
                               return isUndefined(resultOf(model, {race.first, race.second}));
                             });
}

}  // namespace

std::shared_ptr<const cat::Model> withScope(cat::Model model) {
  const auto shared = std::make_shared<cat::Model>(std::move(model));
  shared->rejectsRaces = rejectsRaces(shared);
  return shared;
}

std::shared_ptr<const cat::Model> shippedCatModel(std::string_view name, const cat::ModelSettings& settings,
                                                  bool leavesUnsequenced) {
  cat::Model model = cat::compileModel(cat::shippedModel(std::string(name) + ".cat").value(), settings);
  model.name = name;
  model.leavesOperandsUnsequenced = leavesUnsequenced;
  return withScope(std::move(model));
}

ParseSemantics readingUnder(const std::shared_ptr<const cat::Model>& model) {
  // An acquire would order the last read, which does not depend on the consume.
  const Result consumed = resultOf(model,
                                   {"*x = 1; atomic_store_explicit(y, 1, memory_order_release);",
                                    "int r = atomic_load_explicit(y, memory_order_consume); int s = *x;"},
                                   "filter (1:r=1) exists (1:s=0)");
  ParseSemantics parseSemantics{.knowsConsume = isUndefined(consumed) || consumed.outcomes.contains({0}),
                                .leavesUnsequenced = model->leavesOperandsUnsequenced};
  parseSemantics.findsUnsequencedConflicts = parseSemantics.leavesUnsequenced &&
                                             isUndefined(resultOf(model, {"int r = *x + (*x = 1);"})) &&
                                             isUndefined(resultOf(model, {"int r = (*x = 1) + (*x = 2);"}));
  return parseSemantics;
}

}  // namespace fencepost
