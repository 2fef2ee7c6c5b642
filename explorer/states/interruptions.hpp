// The two ways in which the expansion of a state ends early. `Expander::expand` catches both.
#pragma once

namespace fencepost::states {

/// The program does what this engine cannot follow. Unless a refinement is pending, the engine gives up.
struct Unsupported {
  const char* reason;  ///< For the user, as in "it has too many threads".
};

/// A step has broken an assumption of the precision, and has asked for a refinement. The thread's view may
/// now lack synchronisation that the program has, so later steps would ask for needless refinements.
struct Restart {};

}  // namespace fencepost::states
