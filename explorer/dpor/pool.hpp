#pragma once

#include <memory>
#include <vector>

namespace fencepost::dpor {

/// A stack of objects that keep their addresses, and their own storage when they are reused.
template <class T>
class Pool {
 public:
  /// The object holds whatever its last user left in it.
  T& push() {
    if (used_ == items_.size()) [[unlikely]] {
      items_.push_back(std::make_unique<T>());
    }
    return *items_[used_++];
  }
  std::size_t size() const { return used_; }
  void shrinkTo(std::size_t size) { used_ = size; }

 private:
  std::vector<std::unique_ptr<T>> items_;
  std::size_t used_ = 0;
};

}  // namespace fencepost::dpor
