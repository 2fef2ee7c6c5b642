// The disciplines of a program's plain shared variables, over all its executions.
#pragma once

#include "analysis/disciplines/grits.hpp"
#include "axiomatic/annotated_execution.hpp"
#include "explorer/search.hpp"

namespace fencepost {

struct StatedDiscipline {
  std::string variable;
  Discipline discipline;

  bool seen = false;  ///< Some execution accesses the variable.
  std::optional<AnnotatedExecution> breach;
};

struct VariableSurvey {
  bool racy = false;
  /// With the number of executions that have each.
  std::map<Discipline, std::uint64_t> disciplines;
};

struct Survey {
  Result result;
  std::map<std::string, VariableSurvey> variables;
  std::vector<StatedDiscipline> stated;
};

Survey surveyDisciplines(const Program& program, SearchOptions options,
                         const std::vector<StatedDiscipline>& stated);

}  // namespace fencepost
