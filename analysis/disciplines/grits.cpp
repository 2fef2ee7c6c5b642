#include "analysis/disciplines/grits.hpp"

#include <algorithm>
#include <array>
#include <span>
#include <stdexcept>

#include <fmt/format.h>

#include "core-lang/source_file.hpp"

namespace fencepost {
namespace {

using Kind = SimpleDiscipline::Kind;

constexpr std::array<std::string_view, 6> keywords{"fork", "join",         "guarded-by",
                                                   "vol",  "thread-local", "read-shared"};

bool hasDevice(Kind kind) { return kind == Kind::GuardedBy || kind == Kind::Volatile; }

bool begins(const SimpleDiscipline& simple, const OrderedAccess& access) {
  if (access.concurrentReads) return simple.kind == Kind::ReadShared;
  if (simple.kind == Kind::ThreadLocal) return access.sameThread;
  return access.devices.contains(simple) ||
         (access.sameThread && access.devices.empty() && access.heldMutexes.contains(simple));
}

/// Rewrite rule 4.2: an access that only program order separates from the last belongs with it.
bool continues(const SimpleDiscipline& simple, const OrderedAccess& access) {
  return simple.kind != Kind::Join &&
         (begins(simple, access) || (access.sameThread && access.devices.empty()));
}

std::size_t matchLength(const SimpleDiscipline& simple, std::span<const OrderedAccess> trace) {
  if (!begins(simple, trace.front())) return 0;
  std::size_t length = 1;
  while (length < trace.size() && continues(simple, trace[length])) ++length;
  return length;
}

}  // namespace

Discipline inferDiscipline(const AccessTrace& trace) {
  Discipline discipline;
  for (std::span<const OrderedAccess> rest = trace; !rest.empty();) {
    std::set<SimpleDiscipline> candidates = rest.front().devices;
    candidates.insert(rest.front().heldMutexes.begin(), rest.front().heldMutexes.end());
    candidates.insert({{Kind::ThreadLocal, ""}, {Kind::ReadShared, ""}});
    SimpleDiscipline best;
    std::size_t longest = 0;
    for (const SimpleDiscipline& candidate : candidates) {
      if (const std::size_t length = matchLength(candidate, rest); length > longest) {
        best = candidate;
        longest = length;
        if (best.kind <= Kind::Join) break;
      }
    }
    if (discipline.empty() || discipline.back() != best) discipline.push_back(best);
    rest = rest.subspan(std::max<std::size_t>(longest, 1));
  }
  return discipline;
}

bool follows(const AccessTrace& trace, const Discipline& discipline) {
  // Whether the accesses so far can end in each part, or (at 0) before the first.
  std::vector<bool> within(discipline.size() + 1);
  within[0] = true;
  for (const OrderedAccess& access : trace) {
    for (std::size_t part = discipline.size(); part > 0; --part) {
      const SimpleDiscipline& simple = discipline[part - 1];
      const bool sharedRead = simple.kind == Kind::ReadShared && access.reads;
      const bool matches = begins(simple, access) || sharedRead;
      const bool absorbed = simple.kind != Kind::ReadShared && access.sameThread && !access.concurrentReads;
      const auto first = within.begin() + (part == 1 ? 0 : 1);
      const auto last = within.begin() + static_cast<std::ptrdiff_t>(part);
      within[part] =
          (within[part] && (matches || absorbed)) || (matches && std::find(first, last, true) != last);
    }
    within[0] = false;
  }
  return std::ranges::count(within, true) != 0;
}

std::string textOf(const Discipline& discipline) {
  std::vector<std::string> parts;
  for (const auto& [kind, device] : discipline)
    parts.push_back(std::string(keywords.at(static_cast<std::size_t>(kind))) +
                    (hasDevice(kind) ? " " + device : ""));
  return fmt::format("{}", fmt::join(parts, "; "));
}

Discipline parseDiscipline(std::string_view text) {
  Discipline discipline;
  do {
    const std::string_view part = trimmed(text.substr(0, text.find(';')));
    const std::string_view word = part.substr(0, part.find(' '));
    const std::string_view device = trimmed(part.substr(word.size()));
    const auto* const keyword = std::ranges::find(keywords, word);
    const auto kind = static_cast<Kind>(keyword - keywords.begin());
    if (keyword == keywords.end() || hasDevice(kind) == device.empty()) {
      throw std::invalid_argument(
          fmt::format("'{}' is not a discipline; write thread-local, fork, join, read-shared, guarded-by "
                      "MUTEX or vol ATOMIC",
                      part));
    }
    discipline.push_back({kind, std::string(device)});
    text = trimmed(text.substr(std::min(text.find(';'), text.size() - 1) + 1));
  } while (!text.empty());
  return discipline;
}

}  // namespace fencepost
