#include "core-lang/execution/mixed_sizes.hpp"

#include <algorithm>
#include <cstring>
#include <map>

namespace fencepost {
namespace {

using Bytes = std::array<std::uint8_t, sizeof(WideValue)>;

Bytes bytesOf(const Program& program, Extent place, Value value) {
  return std::bit_cast<Bytes>(place.width > sizeof(Value) ? program.wideValues->unpack(value)
                                                          : WideValue{value, 0});
}

/// Two atomic accesses of different sizes race. Starts the search again with one as a lane of the other.
[[noreturn]] void encloseNarrower(const Program& program, const Execution& execution, const Event& one,
                                  const Event& other) {
  const bool isWider = execution.locations[one.location].width > execution.locations[other.location].width;
  const Event& narrow = isWider ? other : one;
  const Location& whole = execution.locations[(isWider ? one : other).location];
  const Location& part = execution.locations[narrow.location];
  if (program.code[narrow.instruction].canBeLane() && whole.address.bits % whole.width == 0 &&
      part.address.bits % part.width == 0)
    throw Refinement({.enclosingAtomics = {{whole.address.layoutKey(), whole.width}}});
  throw InputError(program.diagnose(program.code[narrow.origin].position,
                                    "a lock or an atomic wait on part of a wider atomic is not modelled; "
                                    "give it a variable of its own"),
                   DiagnosticKind::NotModelled);
}

void compareAccesses(const Program& program, const Execution& execution, const HappensBefore& hb,
                     LocationId first, LocationId second, std::vector<Fault>& faults) {
  for (const EventId a : execution.events.ids()) {
    const Event& one = execution.events[a];
    if (one.location != first || !one.thread) continue;
    for (const EventId b : execution.events.ids()) {
      const Event& other = execution.events[b];
      if (other.location != second || !other.thread || !(one.writes() || other.writes()) || hb(a, b) ||
          hb(b, a))
        continue;
      if (!one.isPlain() && !other.isPlain()) encloseNarrower(program, execution, one, other);
      faults.push_back(Fault::among(execution, ErrorKind::DataRace, {a, b}));
    }
  }
}

}  // namespace

Value overlaid(const Program& program, Extent place, Value value, Extent other, Value written) {
  Bytes bytes = bytesOf(program, place, value);
  const Bytes cover = bytesOf(program, other, written);
  for (unsigned i = 0; i < other.width; ++i) {
    const Value at = other.address.bits + i - place.address.bits;
    if (at < place.width) bytes.at(at) = cover.at(i);
  }
  const auto wide = std::bit_cast<WideValue>(bytes);
  if (place.width > sizeof(Value)) return program.wideValues->pack(wide);
  return wrap(wide[0], {.bits = static_cast<std::uint8_t>(8 * place.width)});
}

void findMixedRaces(const Program& program, const Execution& execution, const HappensBefore& hb,
                    std::vector<Fault>& faults) {
  std::map<Extent, LocationId> sorted;
  for (const LocationId id : execution.locations.ids())
    sorted.emplace(Extent{execution.locations[id].address, execution.locations[id].width}, id);
  for (auto first = sorted.begin(); first != sorted.end(); ++first) {
    for (auto second = std::next(first); second != sorted.end() && first->first.overlaps(second->first);
         ++second)
      compareAccesses(program, execution, hb, first->second, second->second, faults);
  }
}

}  // namespace fencepost
