// What a cat model looks for. Its text cannot say, so it is tried on a few tiny tests.
#pragma once

#include <memory>

#include "axiomatic/cat/model.hpp"
#include "core-lang/ir/program.hpp"

namespace fencepost {

/// Whether it makes each kind of race undefined between two threads that do nothing else.
bool rejectsRaces(const std::shared_ptr<const cat::Model>& model);

/// How tests must be read for it.
ParseSemantics readingUnder(const std::shared_ptr<const cat::Model>& model);

}  // namespace fencepost
