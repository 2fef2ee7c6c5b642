// The exact record of what a thread has done since its last lasting effect. All of it could still prove to
// have changed nothing.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "base/index.hpp"
#include "base/invariant.hpp"

namespace fencepost {

class Journal {
 public:
  enum class Kind : std::uint8_t {
    Input,    ///< The reply to a read or a choice, which changes nothing.
    Private,  ///< A store to private memory.
    Level,    ///< A change in how often the thread holds a recursive mutex.
    Update,   ///< Of shared memory.
    Acquire,  ///< An update that acquires, or a lock.
    Release,  ///< A store that releases, or an unlock. What it overwrites is not known.
  };
  struct Entry {
    Kind kind;
    Value place;
    Value before;
    Value after;

    bool isShared() const { return kind >= Kind::Update; }
    bool operator==(const Entry&) const = default;
  };
  /// How many entries there have ever been at some moment.
  enum class Position : std::uint32_t {};

  Position end() const { return Position{first_ + static_cast<std::uint32_t>(entries_.size())}; }

  /// A journal that grows too long starts again, which can only keep an iteration from being dropped.
  void add(const Entry& entry) {
    constexpr std::size_t longest = 256;
    if (entries_.size() == longest) clear();
    entries_.push_back(entry);
  }

  /// No position so far is within it any more.
  void clear() {
    first_ += static_cast<std::uint32_t>(entries_.size()) + 1;
    entries_.clear();
  }

  bool reaches(Position position) const { return static_cast<std::uint32_t>(position) >= first_; }

  std::span<const Entry> between(Position from, Position to) const {
    FENCEPOST_ASSERT(reaches(from) && from <= to && to <= end());
    return std::span(entries_).subspan(static_cast<std::uint32_t>(from) - first_,
                                       static_cast<std::uint32_t>(to) - static_cast<std::uint32_t>(from));
  }

  /// Is each change among `entries` taken back by a later one? Only the first `registers` are still in use.
  ///
  /// A store takes an update back only if it passes on what that has acquired. So whoever reads the store
  /// learns no less than from the write before the update.
  static bool restores(std::span<const Entry> entries, std::size_t registers) {
    std::vector<Entry> open;
    for (const Entry& entry : entries) {
      if (entry.kind == Kind::Input || (entry.kind == Kind::Private && entry.place >= registers)) continue;
      const auto earlier = std::ranges::find_if(open, [&](const Entry& each) {
        return each.place == entry.place &&
               (each.kind == entry.kind || (each.isShared() && entry.isShared()));
      });
      if (earlier == open.end()) {
        if (entry.kind == Kind::Release) return false;
        open.push_back(entry);
        continue;
      }
      if (entry.kind == Kind::Release ? earlier->kind != Kind::Acquire : entry.before != earlier->after)
        return false;
      earlier->after = entry.after;
      if (earlier->after == earlier->before) open.erase(earlier);
    }
    return open.empty();
  }

  /// The same for all since a thread began a wait, when it is about to begin the next. It gave up its mutex
  /// in the first, and will again.
  bool restoresBetweenWaits(Position first, std::size_t registers) const {
    if (!reaches(first)) return false;
    const std::span<const Entry> since = between(first, end());
    std::vector<Entry> rotated(since.begin(), since.end());
    const auto unlock = std::ranges::find_if(rotated, &Entry::isShared);
    if (unlock != rotated.end() && unlock->kind == Kind::Release)
      std::rotate(rotated.begin(), unlock + 1, rotated.end());
    return restores(rotated, registers);
  }

 private:
  std::uint32_t first_ = 0;
  std::vector<Entry> entries_;
};

}  // namespace fencepost
