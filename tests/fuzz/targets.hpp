// What the fuzzers do with an input.
#pragma once

#include "axiomatic/cat/model.hpp"
#include "core-lang/text/parse.hpp"
#include "report/explain.hpp"
#include "report/json_report.hpp"
#include "report/merge.hpp"
#include "report/text.hpp"

namespace fencepost::fuzz {

/// Parses, searches briefly and reports. Returns the report, or the refusal.
inline std::string checkText(Program (*parse)(SourceFile, ParseSemantics), std::string_view bytes) {
  try {
    const Program program = parse({"input", bytes}, {.leavesUnsequenced = bytes.size() % 2 == 0});
    Monitor monitor({.timeout = std::chrono::milliseconds(10)});
    const Engine engine =
        std::array{Engine::Auto, Engine::Enumerate, Engine::Operational}.at(bytes.size() % 3);
    const Model model =
        engine == Engine::Operational ? Model::Restricted : allModels.at(bytes.size() % allModels.size());
    const Report report =
        reportOf(program, model,
                 search(program, {.model = model, .engine = engine, .unroll = 2, .monitor = &monitor}));
    return textOf(report, {}) + herdLogOf(report) + jsonLineOf(report);
  } catch (const InputError& error) {
    return error.diagnostic().format("error") + refusalJson(error.diagnostic());
  }
}

inline std::string litmus(std::string_view bytes) {
  return checkText([](SourceFile file,
                      ParseSemantics parseSemantics) { return parseLitmus(std::move(file), parseSemantics); },
                   bytes);
}
inline std::string core(std::string_view bytes) { return checkText(parseCore, bytes); }

inline std::string cppmem(std::string_view bytes) { return checkText(parseCppMem, bytes); }

/// Runs a small test under the model, and explains what that forbids.
inline std::string cat(std::string_view bytes) {
  static const Program program = parseCore(
      {"test",
       "Fork(d := 1; Store(1, x, release)); Fence(seq_cst); r = RMW(x, acquire, v => v + d); exists (r=1)"});
  try {
    Monitor monitor({.timeout = std::chrono::milliseconds(10)});
    const SearchOptions options{
        .monitor = &monitor,
        .cat = std::make_shared<const cat::Model>(cat::compileModel({"<input>", bytes}, {}))};
    const Result result = search(program, options);
    Report report = reportOf(program, options, result);
    if (result.complete()) report.explanation = explain(program, options, result);
    return textOf(report, {}) + herdLogOf(report) + jsonLineOf(report);
  } catch (const InputError& error) {
    return error.diagnostic().format("error");
  }
}

inline std::string merge(std::string_view bytes) {
  try {
    std::string text;
    for (const Report& report : mergeShards(readShardReports("input", SourceFile("input", bytes).text()))) {
      text += textOf(report, {}) + herdLogOf(report) + jsonLineOf(report);
    }
    return text;
  } catch (const InputError& error) {
    return error.what();
  } catch (const CommandError& error) {
    return error.what();
  }
}

}  // namespace fencepost::fuzz
