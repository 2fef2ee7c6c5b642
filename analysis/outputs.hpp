// What a source can print. Each call that prints is a relaxed exchange on one location, so `mo` orders them.
#pragma once

#include "explorer/search.hpp"

namespace fencepost {

struct Outputs {
  /// Each with whether an interleaving gives it. Standard output and error are one text.
  std::map<std::string, bool> texts;
  /// Why they are not known.
  std::string skipped;

  static Outputs withoutVerdict() { return {.skipped = "the program is not verified"}; }
};

/// Only for a program that has `withOutput`. It takes a bounded amount of work.
Outputs outputsOf(const Program& program, const SearchOptions& options);

}  // namespace fencepost
