// The commands and their flags.
#include <charconv>
#include <cstdlib>

#include <CLI/CLI.hpp>
#include <fmt/format.h>

#include "base/cores.hpp"
#include "cli/commands/commands.hpp"
#include "cli/models.hpp"
#include "cli/usage_hints.hpp"

namespace fencepost {
namespace {

template <class Choice>
using Choices = std::vector<std::pair<std::string, Choice>>;

template <class Number>
std::optional<Number> numberFrom(std::string_view text) {
  Number number{};
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  return error == std::errc{} && end == text.end() ? std::optional(number) : std::nullopt;
}

Shard shardFromEnvironment() {
  for (const auto& [rank, size] :
       {std::pair{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"}, {"SLURM_PROCID", "SLURM_NTASKS"}}) {
    const auto read = [](const char* name) {
      const char* value = std::getenv(name);
      return value == nullptr ? std::nullopt : numberFrom<std::uint32_t>(value);
    };
    const std::optional<std::uint32_t> index = read(rank);
    const std::optional<std::uint32_t> count = read(size);
    if (index && count && *index < *count) return {*index, *count};
  }
  throw CommandError(
      "--shard auto found no rank from Open MPI or Slurm; run it under mpirun or srun, or write --shard I/N");
}

Shard shardFrom(std::string_view text) {
  if (text == "auto") return shardFromEnvironment();
  const std::size_t slash = std::min(text.find('/'), text.size());
  const std::uint32_t index = numberFrom<std::uint32_t>(text.substr(0, slash)).value_or(0);
  const std::uint32_t count =
      numberFrom<std::uint32_t>(text.substr(std::min(slash + 1, text.size()))).value_or(0);
  if (index < 1 || index > count)
    throw CommandError(fmt::format("--shard takes 'auto', or I/N with I from 1 to N, not '{}'", text));
  return {index - 1, count};
}

/// Adds flags to one command. Each writes to the shared `Options`.
class Command {
 public:
  Command(CLI::App& app, Options& options, std::string name, std::string summary, std::string_view examples)
      : command_(*app.add_subcommand(std::move(name), std::move(summary))), options_(options) {
    command_.footer(fmt::format("Examples:\n{}", examples));
  }

  CLI::App& app() { return command_; }

  Command& paths(const std::string& name, const std::string& help, int least, int most) {
    command_.add_option(name, options_.paths, help)
        ->required(least > 0)
        ->expected(least, most)
        ->type_name("");
    return *this;
  }
  Command& file() {
    return paths("FILE", "A .litmus, .core, .c or .cpp file, or - for standard input", 1, 1);
  }

  Command& flag(const std::string& name, bool& target, const std::string& help) {
    command_.add_flag(name, target, help);
    return *this;
  }

  /// `take` gets each value of a list, or the one value.
  template <class Choice, class Take>
  Command& choice(const std::string& name, const Choices<Choice>& choices, bool isList,
                  const std::string& help, Take take) {
    std::vector<std::string> names;
    for (const auto& each : choices) names.push_back(each.first);
    const auto apply = [=](const std::vector<std::string>& words) {
      for (const std::string& word : words) {
        const auto found = std::ranges::find(names, word);
        if (found == names.end())
          throw CommandError(fmt::format("{} takes {}, not '{}'", name, fmt::join(names, ", "), word));
        take(choices[static_cast<std::size_t>(found - names.begin())].second);
      }
    };
    CLI::Option* option = command_.add_option_function<std::vector<std::string>>(
        name, apply, fmt::format("{}: {}", help, fmt::join(names, ", ")));
    option->allow_extra_args(false)->type_name(isList ? "NAME,..." : "NAME");
    isList ? option->delimiter(',')
           : option->expected(1)->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
    return *this;
  }

  template <class Number, class Target>
  Command& number(const std::string& name, Target& target, Number least, Number most,
                  const std::string& help) {
    const auto apply = [=, &target](const std::string& text) {
      const std::optional<Number> value = numberFrom<Number>(text);
      if (!value || !(*value >= least && *value <= most))
        throw CommandError(fmt::format("{} takes a number from {} to {}, not '{}'", name, least, most, text));
      target = *value;
    };
    command_.add_option_function<std::string>(name, apply, help)
        ->type_name("N")
        ->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
    return *this;
  }

  Command& model(const std::string& help = "The memory model (default c11, or rc11 for C and C++)") {
    command_
        .add_option("--model", options_.modelName,
                    help + ": " + modelList(takesCat_) + (takesCat_ ? ", FILE.cat" : ""))
        ->type_name("NAME")
        ->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
    return *this;
  }
  /// Comes before `model`.
  Command& catModels() {
    takesCat_ = true;
    return repeatable("-I", options_.includeFolders, "FOLDER", "Look here for cat files; repeatable")
        .repeatable("--variant", options_.variants, "WORD",
                    "Make 'if \"WORD\"' hold in a cat model; repeatable")
        .flag("--consume", options_.consumes, "Let consume order only what depends on it, as C++11 says")
        .flag("--unsequenced", options_.leavesUnsequenced,
              "Leave the operands of an operator unsequenced, as C does");
  }
  Command& without() {
    Choices<Reductions> kept{{"all", Reductions::plain()}};
    for (const ReductionName& each : reductionNames)
      kept.emplace_back(each.name, Reductions::all().without(each.reduction));
    return choice("--without", kept, true, "Turn a reduction off; repeatable",
                  [&reductions = options_.reductions](Reductions rest) { reductions = reductions & rest; });
  }
  Command& twoModels() {
    command_.add_option("--models", options_.modelNames, "Two models: " + modelList(true) + ", FILE.cat")
        ->allow_extra_args(false)
        ->delimiter(',')
        ->type_name("NAME,...");
    return *this;
  }
  Command& engine() {
    const Choices<Engine> engines{{"auto", Engine::Auto},
                                  {"dpor", Engine::Dpor},
                                  {"enumerate", Engine::Enumerate},
                                  {"operational", Engine::Operational},
                                  {"states", Engine::States}};
    return choice("--engine", engines, false, "How to search",
                  [&options = options_](Engine engine) { options.engine = engine; });
  }
  Command& format(bool ofReports) {
    Choices<Format> formats{{"text", Format::Text}, {"json", Format::JsonLines}};
    if (ofReports) formats.insert(formats.end(), {{"herd", Format::Herd}, {"sarif", Format::Sarif}});
    return choice("--format", formats, false, "The form of the report",
                  [&options = options_](Format format) { options.format = format; });
  }
  Command& output(const std::string& help) {
    command_.add_option("-o,--output", options_.output, help)->type_name("FILE");
    return *this;
  }
  Command& repeatable(const std::string& name, std::vector<std::string>& target, const std::string& type,
                      const std::string& help) {
    command_.add_option(name, target, help)->allow_extra_args(false)->type_name(type);
    return *this;
  }
  Command& project() {
    command_
        .add_option("-p", options_.buildFolder,
                    "Take each source's flags from this folder's compile_commands.json")
        ->type_name("BUILD_DIR");
    repeatable("--with", options_.companions, "FILE",
               "Link a further C or C++ source into the program; repeatable");
    repeatable("--arg", options_.programArguments, "WORD", "Give the program this argument; repeatable");
    command_.add_option("--input", options_.programInput, "Give the program this file as its standard input")
        ->type_name("FILE");
    return *this;
  }
  Command& acceptingRaces() {
    return repeatable("--ignore-race", options_.acceptedRaces, "WHERE",
                      "Accept the races on a variable or at FILE:LINE, and check the rest; repeatable");
  }
  Command& seed() {
    return number("--seed", options_.seed, std::uint64_t{0}, ~std::uint64_t{0}, "The first seed (default 1)");
  }

  Command& bounds(const std::string& unrollDefault = "8") {
    return project()
        .number("--jobs", options_.jobs, 1U, 1024U, "Threads to use (default: all cores)")
        .number("--unroll", options_.unroll, 0U, 1'000'000U,
                "Times that a loop on a shared read may go round (default " + unrollDefault + ")")
        .number("--timeout", options_.timeout, 0.0, 1e9,
                "Seconds for each file, after which the result is incomplete");
  }

  Command& drawing() {
    Choices<ArrowKind> kinds;
    for (std::size_t i = 0; i < relationKinds; ++i)
      kinds.emplace_back(arrowStyles.at(i).name, static_cast<ArrowKind>(i));
    return choice("--edges", kinds, true, "Relations to draw besides sb, asw, rf, mo and sw",
                  [&options = options_](ArrowKind kind) { options.scenes.kinds.insert(kind); })
        .choice("--hide", kinds, true, "Relations not to draw",
                [&options = options_](ArrowKind kind) { options.scenes.kinds.erase(kind); })
        .flag("--source", options_.scenes.quotesSource, "Quote its source line in each event of a test")
        .number("--max", options_.most, std::size_t{1}, std::size_t{10'000},
                "The most executions to draw (default 20)");
  }

  void runs(Exit (&command)(const Options&), Exit& exit) {
    command_.final_callback([&command, &exit, &options = options_, takesCat = takesCat_] {
      resolveModels(options, takesCat);
      exit = command(options);
    });
  }

 private:
  CLI::App& command_;
  Options& options_;
  bool takesCat_ = false;
};

constexpr int unlimited = 1 << 24;
constexpr const char* pathsHelp = "Files, folders, @list index files, or - for standard input";
constexpr const char* keepGoingHelp = "Search a source to the end, even after an error";
constexpr const char* drawHelp = "Draw the differences into a .dot, .svg, .png or .pdf file";

void addChecking(CLI::App& app, Options& options, Exit& exit) {
  Command check(app, options, "check", "Find every outcome, data race and other error",
                "  fencepost check mp.litmus\n"
                "  fencepost check --model rc11 --explain sb.litmus\n"
                "  fencepost check queue.cpp -- -std=c++20 -DTHREADS=3\n"
                "  fencepost check --format json --shard 1/4 big.litmus > part-1.json");
  check.app()
      .add_option_function<std::string>(
          "--shard", [&](const std::string& text) { options.shard = shardFrom(text); },
          "Search part I of N; 'auto' asks Open MPI or Slurm")
      ->type_name("I/N");
  check.paths("PATH", pathsHelp, 1, unlimited)
      .catModels()
      .model()
      .engine()
      .format(true)
      .bounds()
      .acceptingRaces()
      .flag("--explain", options.explain, "Say why the condition's outcome is possible or impossible")
      .flag("--count", options.counts,
            "Count every execution of a source: use no reduction that changes counts")
      .without()
      .flag("--first-error", options.firstError, "Stop at the first error")
      .flag("--keep-going", options.keepsGoing, keepGoingHelp)
      .flag("--no-expect", options.ignoreExpectations, "Ignore @expect comments")
      .output("Write the report to a file; %s in its name is the shard's number")
      .runs(runCheck, exit);

  Command(app, options, "merge", "Combine the JSON results of shards",
          "  fencepost merge part-*.json\n  fencepost merge --format text part-*.json")
      .paths("RESULT", "Files written by 'check --format json --shard', or -", 1, unlimited)
      .format(true)
      .output("Write the report to a file")
      .runs(runMerge, exit);

  Command(app, options, "sample", "Run a program that is too large to exhaust, on random schedules",
          "  fencepost sample --runs 100000 big.cpp\n  fencepost sample --runs 1 --seed 4711 big.cpp")
      .file()
      .number("--runs", options.runs, std::uint64_t{1}, ~std::uint64_t{0}, "How many runs (default 10000)")
      .seed()
      .format(false)
      .bounds("1000")
      .runs(runSample, exit);

  const Choices<Show> shows{{"witness", Show::Witness},
                            {"all", Show::All},
                            {"errors", Show::Errors},
                            {"forbidden", Show::Forbidden}};
  Command(app, options, "render", "Draw executions, or why an outcome is impossible",
          "  fencepost render mp.litmus -o mp.svg\n"
          "  fencepost render --show forbidden --edges rb sb.litmus -o why.png\n"
          "  fencepost render queue.cpp -o report.html")
      .file()
      .catModels()
      .model()
      .engine()
      .choice("--show", shows, false, "What to draw", [&](Show show) { options.show = show; })
      .flag("--full", options.drawsAll,
            "Draw the whole execution of an error in a source, and not only what explains it")
      .flag("--keep-going", options.keepsGoing, keepGoingHelp)
      .drawing()
      .bounds()
      .acceptingRaces()
      .output("A .dot, .svg, .png, .pdf or .html file (default: DOT on standard output)")
      .runs(runRender, exit);
}

void addServing(CLI::App& app, Options& options, Exit& exit) {
  Command(app, options, "serve", "Edit a test in the browser, and see its outcomes and graphs at once",
          "  fencepost serve mp.litmus\n  fencepost serve --port 8080")
      .paths("FILE", "A test to start with. It is read once, and never written", 0, 1)
      .number("--port", options.port, std::uint16_t{0}, std::uint16_t{65535},
              "The port on 127.0.0.1 (default: any free one)")
      .number("--timeout", options.timeout, 0.1, 600.0, "Seconds for the search of each request (default 3)")
      .runs(runServe, exit);
}

void addRunning(CLI::App& app, Options& options, Exit& exit) {
  const Choices<Model> models{{std::string(nameOf(Model::C11)), Model::C11},
                              {std::string(nameOf(Model::C20)), Model::C20}};
  const Choices<Format> formats{
      {"text", Format::Text}, {"json", Format::JsonLines}, {"sarif", Format::Sarif}};
  Command(app, options, "run", "Run a program that was built with -fsanitize=thread, on random schedules",
          "  fencepost run --runs 200 -- ./test its arguments   # after g++ -g -O1 -fsanitize=thread "
          "test.cpp -o test\n"
          "  fencepost run --runs 1 --seed 17 -- gdb --args ./test its arguments")
      .paths("PROGRAM", "The program and its arguments; put -- before it if it has flags", 0, unlimited)
      .number("--runs", options.runs, std::uint64_t{1}, std::uint64_t{1} << 32U,
              "How many runs (default 100)")
      .seed()
      .choice("--model", models, false, "Whose release sequences and seq_cst rules (default c20)",
              [&](Model model) { options.model = model; })
      .choice("--format", formats, false, "The form of the report",
              [&](Format format) { options.format = format; })
      .number("--jobs", options.jobs, 1U, 1024U, "Runs at a time (default: all cores)")
      .number("--timeout", options.timeout, 0.0, 1e9,
              "Seconds for each run, after which it is ended and has failed")
      .repeatable("--suppressions", options.suppressions, "FILE",
                  "A suppression file of ThreadSanitizer's; repeatable")
      .output("Write the report to a file")
      .runs(runNatively, exit);
}

void addComparing(CLI::App& app, Options& options, Exit& exit) {
  Choices<std::vector<Correction>> corrections{{"all", {}}};
  for (std::size_t i = 0; i < correctionNames.size(); ++i) {
    corrections.front().second.push_back(static_cast<Correction>(i));
    corrections.emplace_back(correctionNames.at(i), std::vector{static_cast<Correction>(i)});
  }
  Command(app, options, "diff", "Compare the store-buffer machine with the axioms",
          "  fencepost diff tests/\n  fencepost diff --as-printed mark-sc sb.litmus\n  fencepost diff "
          "--random 100000 --seed 7")
      .paths("PATH", pathsHelp, 0, unlimited)
      .choice("--as-printed", corrections, true, "Turn corrections of the machine off",
              [&](const std::vector<Correction>& chosen) {
                for (const Correction correction : chosen) options.rules.useAsPrinted(correction);
              })
      .flag("--sc-order", options.seqCstOrder, "Make the seq_cst order part of an execution")
      .number("--random", options.randomPrograms, std::uint64_t{1}, ~std::uint64_t{0},
              "Check this many generated programs")
      .seed()
      .engine()
      .format(false)
      .bounds()
      .drawing()
      .output(drawHelp)
      .runs(runDiff, exit);

  Command(app, options, "compare", "List what one model, or one version of a program, has and another lacks",
          "  fencepost compare --models c11,rc11 lb.litmus\n  fencepost compare before.litmus after.litmus "
          "-o new.svg\n  fencepost compare --models rc11,mine.cat --random 10000")
      .paths("PATH", "With --models: files or folders. Otherwise the two files OLD and NEW", 0, unlimited)
      .catModels()
      .twoModels()
      .number("--random", options.randomPrograms, std::uint64_t{1}, ~std::uint64_t{0},
              "Search this many generated tests for one that tells the models apart")
      .seed()
      .model()
      .format(false)
      .bounds()
      .drawing()
      .output(drawHelp)
      .runs(runCompare, exit);
}

void addAnalysing(CLI::App& app, Options& options, Exit& exit) {
  Command(app, options, "advise", "Find the weakest memory orders that make a program correct",
          "  fencepost advise mp.litmus\n  fencepost advise --repair-only queue.cpp -o fixed.cpp")
      .file()
      .model("The model to judge by (default c11; for C and C++, c20 or else rc11)")
      .format(false)
      .bounds()
      .acceptingRaces()
      .flag("--repair-only", options.repairsOnly,
            "Only strengthen what fails, and weaken nothing (recommended)")
      .flag("--no-fences", options.addsNoFences, "Only change orders, and add no fence")
      .output("Write the changed source to a new file")
      .runs(runAdvise, exit);

  Command disciplines(
      app, options, "disciplines", "Say what protects each plain shared variable",
      "  fencepost disciplines counter.cpp\n  fencepost disciplines --expect 'n: guarded-by m' counter.cpp");
  disciplines.repeatable("--expect", options.expectedDisciplines, "'x: DISCIPLINE'",
                         "Check a discipline in every execution");
  disciplines.file().model().format(false).bounds().runs(runDisciplines, exit);

  Command(app, options, "detectors", "Show what six dynamic race detectors find, miss and falsely report",
          "  fencepost detectors fences.core")
      .file()
      .model("The model of the exact answer (default c11, or restricted for C and C++)")
      .format(false)
      .bounds()
      .runs(runDetectors, exit);

  Command(app, options, "instrument",
          "Give a .core program vector clocks, so that it fails where it would race",
          "  fencepost instrument counter.core -o checked.core")
      .paths("FILE", "A .core program with locks, forks and joins, or - for standard input", 1, 1)
      .flag("--unsynchronised", options.isUnsynchronised,
            "Leave out the locks that protect the clocks of variables")
      .output("Write the program to a new file")
      .runs(runInstrument, exit);
}

Exit run(std::vector<std::string> arguments) {
  Options options{.jobs = Cores::available()};
  if (const auto dashes = std::ranges::find(arguments, "--"); dashes != arguments.end()) {
    options.compilerFlags.assign(dashes + 1, arguments.end());
    arguments.erase(dashes, arguments.end());
  }
  CLI::App app("An exhaustive checker for the C++11 memory model.", "fencepost");
  app.set_version_flag("--version", "fencepost " FENCEPOST_VERSION);
  app.require_subcommand(0, 1);
  app.footer(
      "Flags after -- go to Clang, except with 'run'. 'fencepost COMMAND --help' has examples.\n"
      "Exit: 0 nothing wrong; 1 an error, broken condition or difference; 2 bad input; 3 incomplete.");
  Exit exit = Exit::Ok;
  addChecking(app, options, exit);
  addServing(app, options, exit);
  addRunning(app, options, exit);
  addComparing(app, options, exit);
  addAnalysing(app, options, exit);
  try {
    app.parse(std::vector(arguments.rbegin(), arguments.rend()));
  } catch (const CLI::CallForHelp&) {
    writeOut(app.help());
    return Exit::Ok;
  } catch (const CLI::CallForVersion& version) {
    writeOut(fmt::format("{}\n", version.what()));
    return Exit::Ok;
  } catch (const CLI::ParseError& error) {
    std::vector<std::string> commands;
    for (const CLI::App* command : app.get_subcommands({})) commands.push_back(command->get_name());
    if (const std::string remedy = remedyFor(arguments, commands); !remedy.empty())
      throw CommandError(remedy);
    throw CommandError(
        fmt::format("{}; see 'fencepost {}--help'", error.what(),
                    app.get_subcommands().empty() ? "" : app.get_subcommands().front()->get_name() + " "));
  }
  if (!app.get_subcommands().empty()) return exit;
  writeError(app.help());
  return Exit::BadInput;
}

}  // namespace
}  // namespace fencepost

int main(int argc, char** argv) {
  using namespace fencepost;
  try {
    handleSignals();
    return static_cast<int>(run({argv + 1, argv + argc}));
  } catch (const InputError& error) {
    writeError(error.diagnostic().format("error"));
  } catch (const std::bad_alloc&) {
    writeError("fencepost: error: out of memory\n");
  } catch (const std::exception& error) {
    writeError(std::string("fencepost: error: ") + error.what() + '\n');
  }
  return static_cast<int>(Exit::BadInput);
}
