// What comes before a litmus test's initial state, and the tests that are not for this checker.
#pragma once

#include <string>

#include "core-lang/text/tokens.hpp"

namespace fencepost {

/// Does `word` name C, or another architecture that herd7 knows?
bool isArchitecture(std::string_view word);

/// Parses up to the opening brace and returns the test's name.
std::string parseLitmusHeader(Tokens& tokens);

/// Fails at a name from the Linux kernel's model, or at a 128-bit type.
void refuseForeignName(const Tokens& tokens, const Token& name);

}  // namespace fencepost
