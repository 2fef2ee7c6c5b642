#pragma once

#include <algorithm>
#include <cstdint>

#include <boost/container/small_vector.hpp>

#include "base/index.hpp"

namespace fencepost {

/// The paper's `c@t`: a moment in the life of one thread. The default comes before every other.
struct Epoch {
  ThreadId thread{0};
  std::uint32_t epoch = 0;
};

class VectorClock {
 public:
  std::uint32_t operator[](ThreadId thread) const {
    return thread.get() < epochs_.size() ? epochs_[thread.get()] : 0;
  }
  bool covers(Epoch moment) const { return moment.epoch <= (*this)[moment.thread]; }
  bool covers(const VectorClock& other) const {
    bool all = true;
    other.forEach([&](Epoch moment) { all = all && covers(moment); });
    return all;
  }
  Epoch of(ThreadId thread) const { return {thread, (*this)[thread]}; }

  void set(Epoch moment) {
    if (epochs_.size() <= moment.thread.get()) epochs_.resize(moment.thread.get() + 1);
    epochs_[moment.thread.get()] = moment.epoch;
  }
  void increment(ThreadId thread) { set({thread, (*this)[thread] + 1}); }

  void join(const VectorClock& other) {
    if (epochs_.size() < other.epochs_.size()) epochs_.resize(other.epochs_.size());
    for (std::size_t i = 0; i < other.epochs_.size(); ++i)
      epochs_[i] = std::max(epochs_[i], other.epochs_[i]);
  }
  friend VectorClock operator|(VectorClock a, const VectorClock& b) {
    a.join(b);
    return a;
  }

  /// Calls `visit` with each moment that is not zero.
  template <class Visit>
  void forEach(Visit visit) const {
    for (std::size_t i = 0; i < epochs_.size(); ++i) {
      if (epochs_[i] != 0) visit(Epoch{ThreadId(i), epochs_[i]});
    }
  }

 private:
  boost::container::small_vector<std::uint32_t, 6> epochs_;
};

}  // namespace fencepost
