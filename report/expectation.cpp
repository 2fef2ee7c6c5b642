#include "report/expectation.hpp"

#include <algorithm>
#include <array>
#include <charconv>

#include <fmt/format.h>

#include "base/counts.hpp"
#include "core-lang/text/tokens.hpp"

namespace fencepost {
namespace {

constexpr std::string_view marker = "@expect";
constexpr std::array errorCategories{ErrorCategory::DataRace, ErrorCategory::Assertion,
                                     ErrorCategory::Deadlock, ErrorCategory::Hang,
                                     ErrorCategory::Memory,   ErrorCategory::Undefined};

std::vector<std::string_view> split(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> parts;
  while (!text.empty()) {
    const std::size_t end = std::min(text.find_first_of(separators), text.size());
    if (!trimmed(text.substr(0, end)).empty()) parts.push_back(trimmed(text.substr(0, end)));
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return parts;
}

struct Claims {
  std::optional<std::string_view> observation;
  std::optional<std::uint64_t> executions;
  std::optional<std::uint64_t> states;
  std::set<ErrorCategory> errors;
  bool incomplete = false;
  std::optional<std::string_view> unknown;  ///< The first claim that means nothing.

  explicit Claims(std::string_view text) {
    for (const std::string_view claim : split(text, ",")) {
      if (!add(claim) && !unknown) unknown = claim;
    }
  }

 private:
  bool add(std::string_view claim) {
    const auto* const kind =
        std::ranges::find(errorCategories, claim, [](ErrorCategory each) { return nameOf(each); });
    std::uint64_t number = 0;
    const auto [end, error] = std::from_chars(claim.begin(), claim.end(), number);
    const std::string_view noun = error == std::errc{} ? trimmed({end, claim.end()}) : "";
    if (kind != errorCategories.end()) {
      errors.insert(*kind);
    } else if (claim == "never" || claim == "sometimes" || claim == "always") {
      observation = claim;
    } else if (noun == "executions" || noun == "execution") {
      executions = number;
    } else if (noun == "states" || noun == "state") {
      states = number;
    } else if (claim == "incomplete") {
      incomplete = true;
    } else {
      return claim == "no errors";
    }
    return true;
  }
};

/// What the report shows that further executions could not undo, and that contradicts the claims.
std::vector<std::string> mismatches(const Claims& claims, const Report& report) {
  std::vector<std::string> found;
  // A program that races is undefined, so whatever else it does is no surprise.
  const bool undefined = claims.errors.contains(ErrorCategory::DataRace);
  for (const ErrorCategory kind : errorCategories) {
    if (!undefined && report.hasError(kind) && !claims.errors.contains(kind))
      found.emplace_back(nameOf(kind));
  }
  const bool contradicted = (claims.observation == "never" && report.satisfying() > 0) ||
                            (claims.observation == "always" && report.satisfying() < report.executions());
  if (contradicted) found.emplace_back(report.observation());
  if (!undefined && !claims.observation && report.quantifier != Quantifier::Exists &&
      !report.conditionHolds())
    found.emplace_back("a broken condition");
  return found;
}

/// What the claims promise that the report lacks.
std::vector<std::string> shortfalls(const Claims& claims, const Report& report) {
  std::vector<std::string> found;
  for (const ErrorCategory kind : claims.errors) {
    if (!report.hasError(kind)) found.push_back(fmt::format("no {}", nameOf(kind)));
  }
  if (claims.observation && claims.observation != report.observation())
    found.emplace_back(report.observation());
  if (claims.executions && claims.executions != report.executions())
    found.push_back(counted(report.executions(), "execution"));
  if (claims.states && claims.states != report.states.size())
    found.push_back(counted(report.states.size(), "state"));
  if (claims.incomplete && report.complete()) found.emplace_back("a complete result");
  return found;
}

/// Is this a limit of the test itself, which every run meets alike?
bool isIntrinsic(const IncompleteRow& row) {
  return row.reason != "timeout" && row.reason != "interrupt" && row.reason != "first-error" &&
         row.reason != "shard";
}

}  // namespace

std::optional<std::string> expectationOf(const SourceFile& file, std::string_view model) {
  const std::string_view text = file.text();
  const auto fail = [&](std::string_view at, std::string message) {
    throw InputError(file.diagnose(file.positionAt(static_cast<std::size_t>(at.data() - text.data())),
                                   std::move(message)));
  };
  std::optional<std::string> chosen;
  for (std::size_t at = text.find(marker); at != std::string_view::npos; at = text.find(marker, at + 1)) {
    std::string_view line = text.substr(at + marker.size(), text.find('\n', at) - at - marker.size());
    if (!line.empty() && std::isalpha(static_cast<unsigned char>(line.front())) != 0) continue;
    line = line.substr(0, std::min(line.find("*)"), line.find("*/")));
    const std::size_t colon = line.find(':');
    if (colon == std::string_view::npos || trimmed(line.substr(colon + 1)).empty())
      fail(line, "expected ':' and a result, as in '@expect rc11: never'");
    const std::vector<std::string_view> names = split(line.substr(0, colon), " ,\t");
    for (const std::string_view name : names) {
      if (!isShippedModel(name) && !name.ends_with(".cat"))
        fail(name, fmt::format("unknown model '{}'{}", name, suggestion(name, builtInModelNames())));
    }
    const std::string_view claims = trimmed(line.substr(colon + 1));
    if (const std::optional<std::string_view> unknown = Claims(claims).unknown) {
      fail(*unknown,
           "write never, sometimes, always, N executions, N states, incomplete, no errors, or a kind of "
           "error such as data-race");
    }
    // A line without a name was written with the built-in models in mind.
    if ((names.empty() && modelNamed(model)) ||
        std::ranges::count(names, model.substr(model.rfind('/') + 1)) != 0)
      chosen = claims;
  }
  return chosen;
}

bool statesCount(std::string_view expectation) { return Claims(expectation).executions.has_value(); }

void expectNoErrors(std::string& line) {
  const std::size_t colon = line.find(':', line.find(marker));
  if (colon == std::string::npos) return;
  const std::size_t end = std::min({line.find("*)", colon), line.find("*/", colon), line.size()});
  line.replace(colon, end - colon, end == line.size() ? ": no errors" : ": no errors ");
}

std::optional<Assessment> assess(const Report& report) {
  if (!report.expectation) return std::nullopt;
  const std::string& text = *report.expectation;
  const Claims claims(text);
  const auto failed = [&](const std::vector<std::string>& found) {
    return Assessment{Status::Failed,
                      fmt::format("Not as expected: the test says '{}', but the search found {}.", text,
                                  fmt::join(found, ", "))};
  };
  if (const std::vector<std::string> found = mismatches(claims, report); !found.empty()) return failed(found);
  if (claims.unknown ||
      !(report.complete() || (claims.incomplete && std::ranges::all_of(report.incomplete, isIntrinsic)))) {
    return Assessment{Status::Incomplete,
                      fmt::format("Not confirmed: the test says '{}', but the search is incomplete.", text)};
  }
  if (const std::vector<std::string> found = shortfalls(claims, report); !found.empty()) return failed(found);
  return Assessment{Status::Ok, fmt::format("As expected: {}.", text)};
}

Status statusOf(const Report& report) {
  const std::optional<Assessment> assessment = assess(report);
  return assessment ? assessment->status : report.status();
}

}  // namespace fencepost
