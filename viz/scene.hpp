// A picture of an execution, with every box, curve and label placed. DOT and HTML both draw this.
//
// The layout is made here, not by Graphviz, because threads must be straight columns in a fixed order.
#pragma once

#include <array>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "axiomatic/annotated_execution.hpp"

namespace fencepost {

enum class ArrowKind : std::uint8_t { Sb, Asw, Rf, Mo, Sw, Rb, Hb, Sc, Rs, Shown, Race };
using ArrowKinds = std::set<ArrowKind>;

struct ArrowStyle {
  std::string_view name;
  std::string_view meaning;
  std::string_view colour;
  std::string_view line;
};

/// In the order of `ArrowKind`. The colours are from Okabe and Ito's palette for colour-blind readers.
inline constexpr std::array<ArrowStyle, 11> arrowStyles{{
    {"sb", "program order", "#555555", "solid"},
    {"asw", "fork or join", "#56B4E9", "solid"},
    {"rf", "reads from", "#0072B2", "solid"},
    {"mo", "modification order", "#E69F00", "solid"},
    {"sw", "synchronises with", "#009E73", "solid"},
    {"rb", "reads before", "#CC79A7", "solid"},
    {"hb", "happens before", "#009E73", "dashed"},
    {"sc", "seq_cst order", "#0072B2", "dotted"},
    {"rs", "release sequence", "#CC79A7", "dashed"},
    {"show", "the model's own relation", "#555555", "dotted"},
    {"race", "data race", "#D55E00", "dashed"},
}};

inline const ArrowStyle& styleOf(ArrowKind kind) { return arrowStyles.at(static_cast<std::size_t>(kind)); }

inline ArrowKinds defaultArrows() {
  return {ArrowKind::Sb, ArrowKind::Asw, ArrowKind::Rf, ArrowKind::Mo, ArrowKind::Sw};
}

/// In points, with y growing downwards.
struct Point {
  double x = 0;
  double y = 0;

  Point operator+(Point other) const { return {x + other.x, y + other.y}; }
  Point operator-(Point other) const { return {x - other.x, y - other.y}; }
  Point operator*(double factor) const { return {x * factor, y * factor}; }
};

/// All text is monospaced, so that its size is known without a font.
namespace type {
inline constexpr double labelSize = 12;
inline constexpr double smallSize = 9;
inline constexpr double arrowSize = 11;
inline double widthOf(std::string_view text, double size) {
  return 0.61 * size * static_cast<double>(characterCount(text));
}
}  // namespace type

using BoxId = Index<struct BoxTag>;

struct Box {
  std::string label;
  std::vector<std::string> source;
  Position position;
  bool initial = false;
  bool faulty = false;
  bool inCycle = false;
  int column = 0;
  int row = 0;
  Point centre;
};

struct Arrow {
  ArrowKind kind = ArrowKind::Sb;
  BoxId from;
  BoxId to;
  bool inCycle = false;  ///< Or a weak link.
  std::string text;
  /// A start, then two control points and an end for each cubic piece.
  std::vector<Point> curve;
  Point label;
};

struct Heading {
  std::string text;
  Point centre;
};

struct Scene {
  std::string caption;
  Point size;
  Point boxSize;
  std::vector<Heading> headings;  ///< One for each column.
  Table<BoxId, Box> boxes;
  std::vector<Arrow> arrows;
  bool hasCycle = false;  ///< Or weak links.
  bool isSliced = false;
  std::string cause;
  /// The place and text of each line that an error involves.
  std::vector<std::pair<std::string, std::string>> quotes;
};

/// Draws the relations in `kinds`, each transitively reduced, and any race or cycle of the exhibit.
Scene sceneOf(const Program& program, const AnnotatedExecution& annotated, Model model,
              const ArrowKinds& kinds);

/// Gives coordinates to a scene whose boxes have rows and columns.
void layOut(Scene& scene);

}  // namespace fencepost
