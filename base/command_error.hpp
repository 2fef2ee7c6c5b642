#pragma once

#include <stdexcept>

namespace fencepost {

/// The command cannot go on: bad usage, or output that cannot be written. The message is for the user.
class CommandError : public std::runtime_error {
  using std::runtime_error::runtime_error;
};

}  // namespace fencepost
