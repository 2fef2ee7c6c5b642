#include "cli/models.hpp"

#include <fmt/format.h>

#include "analysis/model_scope.hpp"
#include "axiomatic/cat/model.hpp"
#include "core-lang/text/tokens.hpp"

namespace fencepost {
namespace {

ModelChoice choiceOf(const std::string& name, const Options& options, bool takesCat) {
  const std::optional<Model> builtIn = modelNamed(name);
  if (builtIn && !options.consumes && !options.leavesUnsequenced) return {*builtIn};
  const bool isFile = name.ends_with(".cat") || name.find('/') != std::string::npos;
  if (!takesCat || (!isFile && !isShippedModel(name)))
    throw CommandError(fmt::format("--model takes {}{}, not '{}'", modelList(takesCat),
                                   takesCat ? " or a .cat file" : "", printable(name)));
  cat::ModelSettings settings{options.includeFolders, options.variants};
  if (options.consumes) settings.variants.emplace_back("consume");
  const std::shared_ptr<const cat::Model> model =
      isFile ? withScope(cat::loadModel(name, settings))
             : shippedCatModel(name, settings, options.leavesUnsequenced);
  for (const Diagnostic& warning : model->warnings) writeError(warning.format("warning"));
  return {builtIn.value_or(Model::C11), model, readingUnder(model)};
}

/// A test that two models judge is read once, with the warnings of both.
ParseSemantics sharedBy(const ParseSemantics& one, const ParseSemantics& other) {
  return {one.knowsConsume && other.knowsConsume, one.leavesUnsequenced && other.leavesUnsequenced,
          one.findsUnsequencedConflicts && other.findsUnsequencedConflicts};
}

/// A typo in a variant would otherwise give the verdict of another model than the one meant.
void requireVariantsTested(const Options& options) {
  std::vector<std::string> tested;
  const auto add = [&](const std::shared_ptr<const cat::Model>& model) {
    if (model) tested.insert(tested.end(), model->testedVariants.begin(), model->testedVariants.end());
  };
  add(options.cat);
  for (const ModelChoice& choice : options.models) add(choice.cat);
  for (const std::string& variant : options.variants) {
    if (std::ranges::count(tested, variant) == 0)
      throw CommandError(fmt::format("--variant would change nothing: no cat model here has 'if \"{}\"'{}",
                                     printable(variant), printable(suggestion(variant, tested))));
  }
}

}  // namespace

std::string modelList(bool takesCat) {
  std::vector<std::string> names = builtInModelNames();
  if (takesCat) names.insert(names.end(), catOnlyModelNames.begin(), catOnlyModelNames.end());
  return fmt::format("{}", fmt::join(names, ", "));
}

void resolveModels(Options& options, bool takesCat) {
  if (options.modelName.empty() && options.modelNames.empty() &&
      (options.consumes || options.leavesUnsequenced))
    options.modelName = "c11";
  if (!options.modelName.empty()) {
    const ModelChoice choice = choiceOf(options.modelName, options, takesCat);
    options.model = choice.builtIn;
    options.cat = choice.cat;
    options.parseSemantics = choice.parseSemantics;
  }
  for (const std::string& name : options.modelNames)
    options.models.push_back(choiceOf(name, options, takesCat));
  if (!options.models.empty())
    options.parseSemantics =
        sharedBy(options.models.front().parseSemantics, options.models.back().parseSemantics);
  if (!options.usesCat() && !options.includeFolders.empty())
    throw CommandError(fmt::format(
        "this -I is for cat models. Clang's flags go last, after '--': fencepost check FILE -- -I{}",
        printable(options.includeFolders.front())));
  requireVariantsTested(options);
  if (!options.usesCat()) return;
  if (options.engine != Engine::Auto && options.engine != Engine::Enumerate)
    throw CommandError("a cat model, --consume and --unsequenced work only with the enumerate engine");
  if (options.shard)
    throw CommandError(
        fmt::format("--shard works only with the {} built-in models, without --consume or --unsequenced",
                    spelledOut(allModels.size())));
}

}  // namespace fencepost
