#include "viz/arrow_set.hpp"

#include <algorithm>

namespace fencepost {
namespace {

/// The lowest says most about the two events.
int rankOf(const Arrow::Meaning& meaning) {
  using enum ArrowKind;
  constexpr std::array order{Race, Waits, Sb, Sw, Rf, Asw, Mo, Rb, Shown, Hb, Sc, Rs};
  const auto place = static_cast<int>(std::ranges::find(order, meaning.kind) - order.begin());
  return place + (meaning.isOptional ? 200 : meaning.isStressed ? 0 : 100);
}

}  // namespace

std::string Arrow::text(bool optional) const {
  std::string all;
  for (const Meaning& meaning : meanings) {
    if (meaning.isOptional == optional) all += (all.empty() ? "" : ", ") + meaning.text;
  }
  return all;
}

Arrow::Meaning& ArrowSet::add(BoxId from, BoxId to, ArrowKind kind, std::string_view text) {
  const std::string name = printable(text.empty() ? styleOf(kind).name : text, 30);
  std::vector<Arrow::Meaning>& all = meanings_[{from, to}];
  const auto same = std::ranges::find_if(all, [&](const Arrow::Meaning& each) {
    return each.text == name || (each.kind == kind && kind != ArrowKind::Shown);
  });
  return same != all.end() ? *same : all.emplace_back(Arrow::Meaning{kind, name});
}

void ArrowSet::stress(BoxId from, BoxId to, ArrowKind kind, std::string_view text) {
  const std::string name = printable(text, 30);
  std::erase_if(meanings_[{from, to}], [&](const Arrow::Meaning& each) { return each.text == name; });
  add(from, to, kind, name) = {.kind = kind, .text = name, .isStressed = true};
}

void ArrowSet::addRace(BoxId one, BoxId other, std::string_view text, bool standsAlone) {
  const auto isDrawn = [](const Arrow::Meaning& each) { return !each.isOptional; };
  for (const auto& ends : {std::pair(one, other), {other, one}}) {
    std::erase_if(meanings_[ends], [&](const Arrow::Meaning& each) {
      return standsAlone && !each.isStressed && (each.kind == ArrowKind::Rf || each.kind == ArrowKind::Mo);
    });
  }
  const std::vector<Arrow::Meaning>& back = meanings_[{other, one}];
  if (std::ranges::any_of(back, isDrawn) || (!back.empty() && meanings_[{one, other}].empty()))
    std::swap(one, other);
  add(one, other, ArrowKind::Race, text).isStressed = true;
}

std::vector<Arrow> ArrowSet::take() {
  std::vector<Arrow> arrows;
  for (auto& [ends, meanings] : meanings_) {
    std::ranges::stable_sort(meanings, {}, rankOf);
    if (!meanings.empty()) arrows.push_back({ends.first, ends.second, std::move(meanings)});
  }
  return arrows;
}

}  // namespace fencepost
