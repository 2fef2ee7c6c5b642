#include "server/answer.hpp"

#include "analysis/model_scope.hpp"
#include "core-lang/text/parse.hpp"
#include "report/groups.hpp"
#include "report/json.hpp"
#include "report/page.hpp"

namespace fencepost {
namespace {

constexpr std::size_t mostDrawn = 10;
constexpr std::size_t mostEventsDrawn = 200;

Json remarkOf(std::string_view severity, std::uint32_t line, std::uint32_t column, std::string_view message) {
  return {{"severity", severity}, {"line", line}, {"column", column}, {"message", message}};
}

std::string answerWith(const Json& remarks, std::string_view report) {
  return R"({"diagnostics":)" + std::string(trimmed(lineOf(remarks))) + R"(,"report":)" +
         std::string(report) + "}";
}

Program parseTest(const std::string& text, ParseSemantics semantics) {
  SourceFile file("test", text);
  switch (languageOf(file)) {
    case Language::Litmus: {
      Program program = parseLitmus(file, semantics);
      const bool observes = program.condition.stated || !program.condition.observables.empty();
      return observes ? program : parseLitmus(file, semantics, Observed::Everything);
    }
    case Language::Core: return parseCore(std::move(file), semantics);
    case Language::CppMem:
    case Language::Source: break;
  }
  if (const std::size_t directive = file.text().find("#include"); directive != std::string::npos)
    throw InputError(file.diagnose(file.positionAt(directive),
                                   "this page takes litmus tests, .core programs and CppMem's notation; give "
                                   "C and C++ to 'fencepost check'"));
  return parseCppMem(std::move(file), semantics);
}

std::string checkTest(const std::string& text, const std::string& modelName,
                      std::chrono::duration<double> searchTime) {
  const std::optional<Model> builtIn = modelNamed(modelName);
  SearchOptions search{.model = builtIn.value_or(Model::C11),
                       .cat = builtIn ? nullptr : shippedCatModel(modelName)};
  const Program program = parseTest(text, builtIn ? ParseSemantics{} : readingUnder(search.cat));
  Monitor searching({.timeout = searchTime});
  search.monitor = &searching;
  const Result result = fencepost::search(program, search);
  search.assumptions = result.assumptions;
  Report report = reportOf(program, search, result);
  const std::vector<AnnotatedExecution> errors = errorExecutions(program, search, result, report, true);

  Json remarks = Json::array();
  for (const Diagnostic& warning : program.warnings)
    remarks.push_back(remarkOf("warning", warning.line, warning.column, warning.message));
  for (const ErrorRow& error : report.errors) {
    for (const EventRow& event : error.events) {
      const Json remark = remarkOf("bug", event.line, event.column, error.message);
      if (std::find(remarks.begin(), remarks.end(), remark) == remarks.end()) remarks.push_back(remark);
    }
  }
  Monitor drawing({.timeout = searchTime});
  search.monitor = &drawing;
  return answerWith(
      remarks,
      pageDataOf(program,
                 pageOf(program, {.most = mostDrawn, .runsMachine = true, .mostEvents = mostEventsDrawn},
                        search, result, report, errors)));
}

}  // namespace

std::string answerTo(std::string_view request, std::chrono::duration<double> searchTime) {
  const auto isFlat = [](int depth, Json::parse_event_t /*event*/, Json& /*value*/) { return depth < 2; };
  const Json fields = Json::parse(request, isFlat, false);
  if (!fields.is_object() || !fields.value("text", Json()).is_string() ||
      !fields.value("model", Json()).is_string())
    return failureAnswer("a request is a JSON object with the strings 'text' and 'model'");
  if (!isShippedModel(fields["model"].get<std::string>()))
    return failureAnswer("the model must be one of those that fencepost ships");
  try {
    return checkTest(fields["text"], fields["model"], searchTime);
  } catch (const InputError& error) {
    const Diagnostic& place = error.diagnostic();
    return answerWith(Json::array({remarkOf("error", place.line, place.column, place.message)}), "null");
  } catch (const std::bad_alloc&) {
    return failureAnswer("this test needs more memory than a request may use; give it to 'fencepost check'");
  }
}

std::string failureAnswer(std::string_view message) {
  return answerWith(Json::array({remarkOf("error", 0, 0, message)}), "null");
}

}  // namespace fencepost
