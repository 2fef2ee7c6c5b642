#pragma once

#include <map>
#include <unordered_map>

#include "core-lang/execution/layout.hpp"
#include "explorer/dpor/event_node.hpp"

namespace fencepost::dpor {

/// The locations and objects that one worker has met.
class LocationTable {
 public:
  explicit LocationTable(const Program& program) : program_(program), recent_(program.code.size()) {}

  Location& of(const Step& access) {
    Location*& recent = recent_[access.instruction];
    if (recent == nullptr || recent->address != access.address || recent->width != access.width)
      recent = &at({access.address, access.width});
    return *recent;
  }
  Location& at(Extent extent);
  bool mayDie(Address address) const;
  Object& objectAt(Address address) { return objects_[address.base().bits]; }

 private:
  const Program& program_;
  Table<InstructionId, Location*> recent_;
  std::map<Extent, Location> locations_;
  std::unordered_map<Value, Object> objects_;
};

}  // namespace fencepost::dpor
