// Reports for people, and in herd7's log format.
#pragma once

#include "report/groups.hpp"
#include "report/palette.hpp"

namespace fencepost {

std::string textOf(const Report& report, const Palette& paint);
std::string herdLogOf(const Report& report);

/// One sentence of an answer.
struct Sentence {
  Tone tone = Tone::Good;
  std::string text;
};

/// The verdict, most important first.
std::vector<Sentence> verdictOf(const Report& report);

// The parts that other commands share. Each ends its last line.
/// The title, the verdict, and why it is incomplete.
std::string headText(const Report& report, const Palette& paint);
std::string titleText(std::string_view name, std::string_view file, std::string_view detail,
                      const Palette& paint);
std::string errorText(const ErrorRow& error, const Palette& paint);
std::string groupText(const Report& report, const ErrorGroup& group, const Palette& paint);
/// Its place, and its line of the source.
std::string siteText(const EventRow& event);
std::string traceText(const std::vector<EventRow>& trace);
std::string cycleText(const CycleRow& cycle);
std::string caveatsText(const std::vector<CaveatRow>& caveats, const Palette& paint);
std::string gapsText(const std::vector<IncompleteRow>& incomplete, const Palette& paint);
/// Aligns columns: to the right for the first `numeric` of them, and to the left after those.
std::string tableText(const std::vector<std::vector<std::string>>& rows, std::size_t numeric,
                      std::string_view indent = "  ");

}  // namespace fencepost
