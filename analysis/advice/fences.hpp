// Repairs that add fences.
//
// A seq_cst fence is written beside each statement with an atomic operation, and that text is read as a
// program of its own. A relaxed fence is none, so with these taken to start as relaxed, adding a fence is
// only strengthening one.
#pragma once

#include "analysis/advice/advise.hpp"
#include "analysis/advice/call_edits.hpp"

namespace fencepost {

/// Reads a changed text as the original was read. Throws `InputError`.
using Reader = std::function<Program(const std::string& text)>;

/// If `advice` is for a program that fails, and fences make a cheaper repair or the only one: advice with
/// those.
std::optional<Advice> adviseWithFences(const Program& program, const SearchOptions& options,
                                       const Advice& advice, Aim aim, const Reader& read);

/// Writes a fence at the position of a site that `isAdded`.
Edit insertionOf(const Program& program, Position position, Order order);

}  // namespace fencepost
