// A picture of an execution, with every box, curve and label placed. DOT and HTML both draw this.
//
// The layout is made here, not by Graphviz, because threads must be straight columns in a fixed order.
#pragma once

#include <algorithm>
#include <array>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "axiomatic/annotated_execution.hpp"
#include "viz/geometry.hpp"

namespace fencepost {

enum class ArrowKind : std::uint8_t { Sb, Asw, Rf, Mo, Sw, Rb, Hb, Sc, Rs, Shown, Race, Waits };
using ArrowKinds = std::set<ArrowKind>;

struct ArrowStyle {
  std::string_view name;
  std::string_view meaning;
  std::string_view colour;
  std::string_view line;
};

/// In the order of `ArrowKind`. The colours are from Okabe and Ito's palette for colour-blind readers.
inline constexpr std::array<ArrowStyle, 12> arrowStyles{{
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
    {"waits", "waits for", "#D55E00", "solid"},
}};

inline const ArrowStyle& styleOf(ArrowKind kind) { return arrowStyles.at(static_cast<std::size_t>(kind)); }

inline ArrowKinds defaultArrows() {
  return {ArrowKind::Sb, ArrowKind::Asw, ArrowKind::Rf, ArrowKind::Mo, ArrowKind::Sw};
}

/// Those that `--edges` and `--hide` can name. The rest are parts of an error.
inline constexpr std::size_t relationKinds = static_cast<std::size_t>(ArrowKind::Race);

/// All text is monospaced, so that its size is known without a font.
namespace type {
inline constexpr double labelSize = 12;
inline constexpr double smallSize = 9;
inline constexpr double arrowSize = 10;
inline constexpr double headingSize = 13;
inline double widthOf(std::string_view text, double size) {
  return 0.61 * size * static_cast<double>(characterCount(text));
}
}  // namespace type

using BoxId = Index<struct BoxTag>;

struct Box {
  std::string label;
  std::vector<std::string> source;  ///< Smaller lines below the label.
  std::string hint;                 ///< For a pointer that rests on it: the whole source line.
  Position position;
  EventId event;
  bool initial = false;
  bool faulty = false;
  bool isStressed = false;
  int column = 0;
  int row = 0;
  Rectangle area;
};

/// One line for all the relations from one event to another.
struct Arrow {
  struct Meaning {
    ArrowKind kind = ArrowKind::Sb;
    std::string text;
    bool isStressed = false;
    /// Only a page has it, and draws it once the reader asks. It must make do with the room that is left.
    bool isOptional = false;
    bool isGround = false;  ///< One of the edges that make a stressed pair, so it is not faded.
  };

  BoxId from;
  BoxId to;
  /// The first gives the line its look. The optional ones come last.
  std::vector<Meaning> meanings;
  Curve curve;
  Point label;
  Point optionalLabel;

  /// Of the meanings that are optional, or of the others.
  std::string text(bool optional) const;
  bool isGround() const { return std::ranges::any_of(meanings, &Meaning::isGround); }
  /// A race has no direction.
  bool isDirected() const { return meanings.size() > 1 || meanings.front().kind != ArrowKind::Race; }
};

struct Heading {
  std::string text;
  Point centre;
};

struct Scene {
  std::string caption;
  Point size;
  std::vector<Heading> headings;  ///< One for each column.
  Table<BoxId, Box> boxes;
  std::vector<Arrow> arrows;
  std::string stress;  ///< What the thick arrows are, if there are any.
  std::string note;    ///< What is left out.
  std::string cause;
  /// The place and text of each line that an error involves.
  std::vector<std::pair<std::string, std::string>> quotes;
  bool quotesSource = false;  ///< In its boxes, which are therefore wide.
};

struct SceneOptions {
  ArrowKinds kinds = defaultArrows();
  bool addsOptionalKinds = false;  ///< All the others.
  bool quotesSource = false;       ///< Even in a test. C and C++ always do.
};

/// Draws each relation transitively reduced, and any race, deadlock or cycle of `annotated`.
Scene sceneOf(const Program& program, const AnnotatedExecution& annotated, Model model,
              const SceneOptions& options);

}  // namespace fencepost
