#include "analysis/advice/fences.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "analysis/advice/statements.hpp"

namespace fencepost {
namespace {

std::string fenceText(const Program& program, Order order) {
  if (program.language == Language::Core) return fmt::format("Fence({});", nameOf(order));
  const std::string& text = program.file().text();
  const auto has = [&](std::string_view part) { return text.find(part) != std::string::npos; };
  if (has("std::atomic") || has("<atomic>"))
    return fmt::format("std::atomic_thread_fence(std::memory_order_{});", nameOf(order));
  if (program.language != Language::Source || has("<stdatomic.h>"))
    return fmt::format("atomic_thread_fence(memory_order_{});", nameOf(order));
  std::string name(nameOf(order));
  std::ranges::transform(name, name.begin(),
                         [](unsigned char c) { return static_cast<char>(std::toupper(c)); });
  return fmt::format("__atomic_thread_fence(__ATOMIC_{});", name);
}

/// Before and after each statement with an atomic access, the library's too, or with a site of the failure.
std::set<std::size_t> placesForFences(const Program& program, const Failure& failure) {
  constexpr std::size_t mostPlaces = 64;
  std::set<Position> near;
  for (const Instruction& in : program.code) {
    if (in.order != Order::Plain && in.isAccess() && !in.isMutexAccess()) near.insert(in.position);
  }
  for (const Fault& fault : failure.annotated ? failure.annotated->faults : std::vector<Fault>{}) {
    for (const Fault::Site& site : fault.sites) near.insert(program.code[site.origin].position);
  }
  const std::vector<std::size_t> boundaries = statementBoundaries(program);
  std::set<std::size_t> places;
  for (const Position position : near) {
    if (position.file != FileId(0) || position.line == 0) continue;
    const auto after = std::ranges::upper_bound(boundaries, program.file().offsetOf(position));
    if (after != boundaries.begin()) places.insert(after[-1]);
    if (after != boundaries.end()) places.insert(*after);
  }
  return places.size() <= mostPlaces ? places : std::set<std::size_t>{};
}

/// The program with the fences, and the way back from its text to the original.
class Fenced {
 public:
  Fenced(const Program& original, const std::set<std::size_t>& places, const Reader& read)
      : original_(original), places_(places), fence_(fenceText(original, Order::SeqCst) + " ") {
    std::string text = original.file().text();
    for (const std::size_t place : places)
      text.insert(place + text.size() - original.file().text().size(), fence_);
    program_ = read(text);
  }

  const Program& program() const { return program_; }

  /// With the positions of the original.
  OrderSites sites() const {
    OrderSites sites = orderSitesOf(program_);
    for (OrderSite& site : sites) {
      if (site.position.file != FileId(0)) continue;
      std::size_t offset = program_.file().offsetOf(site.position);
      for (const std::size_t place : places_) {
        if (offset < place) break;
        site.isAdded = site.isAdded || offset < place + fence_.size();
        offset = site.isAdded ? place : offset - fence_.size();
        if (site.isAdded) break;
      }
      site.position = original_.file().positionAt(offset);
      if (site.isAdded) site.original = {};
    }
    return sites;
  }

 private:
  const Program& original_;
  const std::set<std::size_t>& places_;
  std::string fence_;
  Program program_;
};

}  // namespace

std::optional<Advice> adviseWithFences(const Program& program, const SearchOptions& options,
                                       const Advice& advice, Aim aim, const Reader& read) {
  if (!advice.failure || advice.verdict == Advice::Verdict::Unknown) return std::nullopt;
  const bool isRepaired = advice.verdict == Advice::Verdict::Repaired;
  const unsigned cost =
      isRepaired ? costOf(advice.sites, advice.repair) - costOf(advice.sites, originalOrders(advice.sites))
                 : ~0U;
  const std::set<std::size_t> places = placesForFences(program, *advice.failure);
  if (places.empty() || cost <= OrderSite{.opcode = Opcode::Fence}.cost({Order::Acquire}))
    return std::nullopt;
  try {
    const Fenced fenced(program, places, read);
    // What a search has learnt is about the other program's instructions.
    SearchOptions fresh = options;
    fresh.assumptions = {};
    Advice other = advise(fenced.program(), fenced.sites(), fresh, aim, RepairBound{cost});
    const auto addsFence = [&](SiteId id) {
      return other.sites[id].isAdded && other.repair[id] != other.sites[id].original;
    };
    if (other.verdict != Advice::Verdict::Repaired ||
        (isRepaired && other.incomplete.size() > advice.incomplete.size()))
      return std::nullopt;
    bool addsAny = false;
    for (const SiteId id : other.sites.ids()) addsAny = addsAny || addsFence(id);
    if (!addsAny) return std::nullopt;
    other.searches += advice.searches;
    other.fenced = fenced.program();
    return other;
  } catch (const InputError&) {
    // A place was none for a statement after all, as in a `constexpr` function.
    return std::nullopt;
  }
}

Edit insertionOf(const Program& program, Position position, Order order) {
  const SourceFile& file = program.file();
  const std::string_view before = file.line(position.line).substr(0, position.column - 1);
  const std::size_t offset = file.offsetOf(position);
  if (!trimmed(before).empty()) return {offset, 0, fenceText(program, order) + " "};
  // On a line of its own. Before the end of a block, it is indented as the line above.
  const std::string_view above = file.line(position.line - 1);
  const bool endsBlock = file.text()[offset] == '}' || file.text()[offset] == ')';
  const std::string_view indent = endsBlock ? above.substr(0, above.find_first_not_of(" \t")) : before;
  return {offset - before.size(), 0, fmt::format("{}{}\n", indent, fenceText(program, order))};
}

}  // namespace fencepost
