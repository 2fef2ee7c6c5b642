#include "core-lang/ir/wide_table.hpp"

#include <mutex>
#include <unordered_map>

namespace fencepost {
namespace {

struct WideTable {
  std::mutex mutex;
  std::unordered_map<Value, WideValue> values;
};

WideTable& wideTable(WideKind kind) {
  static std::array<WideTable, 3> byKind;
  return byKind.at(static_cast<std::size_t>(kind));
}

}  // namespace

Value internWide(WideKind kind, WideValue wide, Value hash) {
  constexpr Value topByte = Value{0xFF} << 56U;
  WideTable& table = wideTable(kind);
  const std::scoped_lock guard(table.mutex);
  Value word = hash;
  while (table.values.try_emplace(word, wide).first->second != wide)
    word = (hash & topByte) | ((word + 1) & ~topByte);
  return word;
}

std::optional<WideValue> findWide(WideKind kind, Value word) {
  WideTable& table = wideTable(kind);
  const std::scoped_lock guard(table.mutex);
  const auto found = table.values.find(word);
  return found == table.values.end() ? std::nullopt : std::optional(found->second);
}

}  // namespace fencepost
