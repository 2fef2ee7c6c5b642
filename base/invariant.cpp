#include "base/invariant.hpp"

#include <cstdio>
#include <cstdlib>

namespace fencepost {

void invariantFailed(const char* condition, const char* file, int line) {
  std::fprintf(stderr, "%s:%d: a fault in fencepost itself: the invariant '%s' does not hold\n", file, line,
               condition);
  std::abort();
}

}  // namespace fencepost
