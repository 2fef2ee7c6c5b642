// The command line, parsed. Each command reads the fields that its flags set.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "cli/console.hpp"
#include "explorer/search.hpp"
#include "operational/corrections.hpp"
#include "viz/scene.hpp"

namespace fencepost {

enum class Format : std::uint8_t { Text, JsonLines, Herd, Sarif };
enum class Show : std::uint8_t { Witness, All, Errors, Forbidden };

struct ModelChoice {
  Model builtIn = Model::C11;
  std::shared_ptr<const cat::Model> cat;
  ParseSemantics parseSemantics;
};

struct Options {
  std::vector<std::string> paths;
  std::vector<std::string> compilerFlags;     ///< What follows `--`. For `run`, that is the command.
  std::vector<std::string> programArguments;  ///< Of `--arg`.
  std::string programInput;                   ///< The file of `--input`.
  std::vector<std::string> companions;        ///< Of `--with`.
  std::string buildFolder;
  std::vector<std::string> acceptedRaces;
  /// As written. cli/models.hpp turns them into `model`, `cat`, `parseSemantics` and `models`.
  std::string modelName;
  std::vector<std::string> modelNames;
  std::vector<std::string> includeFolders;
  std::vector<std::string> variants;
  bool consumes = false;
  bool leavesUnsequenced = false;
  std::optional<Model> model;
  std::shared_ptr<const cat::Model> cat;
  ParseSemantics parseSemantics;
  Engine engine = Engine::Auto;
  std::optional<Format> format;
  std::optional<unsigned> unroll;
  unsigned jobs = 1;
  double timeout = 0;
  std::string output;

  std::optional<Shard> shard;
  bool firstError = false;
  bool keepsGoing = false;
  bool explain = false;
  bool counts = false;
  Reductions reductions = Reductions::all();  ///< Less those of `--without`.
  bool ignoreExpectations = false;

  Rules rules;
  bool seqCstOrder = false;
  std::optional<std::uint64_t> randomPrograms;
  std::uint64_t seed = 1;
  std::optional<std::uint64_t> runs;
  std::vector<std::string> suppressions;
  std::vector<ModelChoice> models;

  Show show = Show::Witness;
  bool drawsAll = false;
  SceneOptions scenes;
  std::size_t most = 20;

  std::vector<std::string> expectedDisciplines;
  bool isUnsynchronised = false;
  bool repairsOnly = false;
  bool addsNoFences = false;
  std::uint16_t port = 0;

  bool usesCat() const {
    return cat ||
           std::ranges::any_of(models, [](const ModelChoice& choice) { return choice.cat != nullptr; });
  }
  bool json() const { return format == Format::JsonLines; }
  void requireEngineFitsModel() const {
    if (engine == Engine::Operational && model.value_or(Model::Restricted) != Model::Restricted)
      throw CommandError("the operational engine implements only --model restricted");
    if (engine == Engine::Operational && !acceptedRaces.empty())
      throw CommandError("--ignore-race needs another engine: the machine has no values for a racing read");
  }
  Model modelFor(const Program& program) const {
    if (engine == Engine::Operational) return Model::Restricted;
    return model.value_or(program.language == Language::Source ? Model::Rc11 : Model::C11);
  }
  /// For a command that is after a verdict, and needs no counts.
  SearchOptions reducedSearchFor(const Program& program, Monitor& monitor) const {
    SearchOptions search = searchFor(program, monitor);
    search.reductions = reductions;
    return search;
  }
  SearchOptions searchFor(const Program& program, Monitor& monitor) const {
    return {.model = modelFor(program),
            .engine = engine,
            .unroll = unroll.value_or(limits::defaultUnroll),
            .reductions = reductions & Reductions::counting(),
            .jobs = jobs,
            .monitor = &monitor,
            .cat = cat};
  }
};

}  // namespace fencepost
