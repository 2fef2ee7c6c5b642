// What is known about the objects at some addresses, until their memory is freed.
#pragma once

#include <array>
#include <map>

#include "base/hash.hpp"
#include "native/system.hpp"

namespace fencepost::native {

template <class T>
class AddressMap {
 public:
  T* find(Address address) {
    Recent& recent = recentAt(address);
    if (recent.address == address && recent.item != nullptr) return recent.item;
    const auto found = items_.find(address);
    if (found == items_.end()) return nullptr;
    recent = {address, &found->second};
    return recent.item;
  }
  T& operator[](Address address) {
    T* const known = find(address);
    return known != nullptr ? *known : items_[address];
  }
  void erase(Bytes bytes) {
    for (auto at = items_.lower_bound(bytes.start); at != items_.end() && at->first < bytes.end();) {
      recentAt(at->first) = {};
      at = items_.erase(at);
    }
  }
  template <class Visit>
  void forEachIn(Bytes bytes, Visit visit) {
    for (auto at = items_.lower_bound(bytes.start); at != items_.end() && at->first < bytes.end(); ++at)
      visit(at->first, at->second);
  }

 private:
  struct Recent {
    Address address{};
    T* item = nullptr;
  };

  Recent& recentAt(Address address) { return recent_[bitsOf(address) * goldenRatio >> 54U]; }

  std::map<Address, T> items_;
  std::array<Recent, 1024> recent_{};
};

}  // namespace fencepost::native
