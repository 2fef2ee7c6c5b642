// What a thread has noticed that is neither an event nor an error.
#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "core-lang/ir/address.hpp"
#include "core-lang/ir/caveat.hpp"

namespace fencepost {

/// Cheap to copy: the contents are shared, and replaced when they grow.
class Observations {
 public:
  struct DynamicCaveat {
    Caveat caveat;
    InstructionId origin;
  };
  /// Two objects whose addresses were compared. The result would differ if one reused the other's memory.
  using Comparison = std::pair<Address, Address>;
  struct Contents {
    std::vector<DynamicCaveat> caveats;  ///< The first of each kind.
    std::vector<Comparison> comparisons;
    bool reduced = false;  ///< It has left out iterations of a loop that the plain search would run.
  };

  /// Null if there are none.
  const Contents* contents() const { return contents_.get(); }

  void add(DynamicCaveat met) {
    if (!contents_ || std::ranges::count(contents_->caveats, met.caveat, &DynamicCaveat::caveat) == 0)
      edit().caveats.push_back(met);
  }

  void add(Comparison comparison) {
    if (!contents_ || std::ranges::count(contents_->comparisons, comparison) == 0)
      edit().comparisons.push_back(comparison);
  }

  void noteReduction() {
    if (!contents_ || !contents_->reduced) edit().reduced = true;
  }

 private:
  Contents& edit() {
    contents_ = contents_ ? std::make_shared<Contents>(*contents_) : std::make_shared<Contents>();
    return *contents_;
  }

  std::shared_ptr<Contents> contents_;
};

}  // namespace fencepost
