#pragma once

#include "report/report.hpp"
#include "viz/page.hpp"

namespace fencepost {

struct PageOptions {
  SceneOptions scenes;   ///< Its `kinds` are on at first.
  std::size_t most = 0;  ///< Of `--max`: how many errors or forbidden candidates are drawn.
  bool runsMachine = false;
  std::size_t mostEvents = ~std::size_t{0};  ///< Of an execution that is drawn.
};

/// What the HTML report shows. `result` is that of `search`; the other models are searched here.
Page pageOf(const Program& program, const PageOptions& options, const SearchOptions& search,
            const Result& result, const Report& report, const std::vector<AnnotatedExecution>& errors);

}  // namespace fencepost
