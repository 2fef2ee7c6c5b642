#include "viz/dot.hpp"

#include <algorithm>
#include <cmath>
#include <system_error>

#include <fmt/format.h>

#include "base/subprocess.hpp"
#include "viz/layout.hpp"

namespace fencepost {
namespace {

constexpr double headLength = 9;

/// Text for an HTML-like label, in which Graphviz also expands backslash sequences.
std::string escaped(std::string_view text) {
  std::string result;
  for (const char c : printable(text)) {
    if (c == '\\') {
      result += "\\\\";
    } else if (std::string_view("&<>\"]").find(c) != std::string_view::npos) {
      result += fmt::format("&#{};", static_cast<int>(c));
    } else {
      result += c;
    }
  }
  return result.empty() ? " " : result;
}

/// The same for a string in quotes, in which Graphviz reads entities too, and backslashes twice over.
std::string inQuotes(std::string_view text) {
  std::string result = "\"";
  for (const char c : printable(text))
    result += c == '\\' ? R"(\\\\)" : c == '"' ? "&quot;" : c == '&' ? "&amp;" : std::string{c};
  return result + '"';
}

class DotWriter {
 public:
  std::string write(std::string_view title, std::span<const Scene> scenes) {
    line("digraph executions {{");
    const bool isFigure = std::ranges::all_of(scenes, [](const Scene& scene) {
      return !scene.quotesSource && scene.headings.size() <= mostNarrowColumns;
    });
    // Long labels can make a figure too wide, and it is then scaled down.
    line("  graph [layout=nop2, pad=0.14, bgcolor=white{}];",
         isFigure ? fmt::format(", size=\"{:.2f},100000\"", (figureWidth - 1) / 72) : "");
    line(
        "  node [shape=plaintext, fontname=\"DejaVu Sans Mono,monospace\", fontsize={}, margin=0, width=0, "
        "height=0];",
        type::labelSize);
    line("  edge [fontname=\"DejaVu Sans Mono,monospace\", fontsize={}, arrowsize=0.9];", type::arrowSize);
    paragraph(title, 14, true);
    for (const Scene& scene : scenes) {
      paragraph(scene.caption, type::labelSize, false);
      paragraph(scene.cause, type::arrowSize, false);
      top_ += 4;
      draw(scene);
      top_ += scene.size.y + 20;
      legend(scene);
      top_ += scene.note.empty() ? 0 : 16;
      paragraph(scene.note, type::smallSize, false);
      top_ += 36;
    }
    line("}}");
    return std::move(out_);
  }

 private:
  template <class... Arguments>
  void line(fmt::format_string<Arguments...> pattern, Arguments&&... arguments) {
    out_ += fmt::format(pattern, std::forward<Arguments>(arguments)...) + '\n';
  }

  std::string at(Point point) const { return fmt::format("{:.1f},{:.1f}", point.x, -(top_ + point.y)); }

  void text(Point left, std::string_view words, double size, std::string_view colour, bool bold) {
    line("  t{} [pos=\"{}\", fontsize={}, fontcolor=\"{}\", label=<{}{}{}>];", count_++,
         at(left + Point{type::widthOf(words, size) / 2, 0}), size, colour, bold ? "<b>" : "", escaped(words),
         bold ? "</b>" : "");
  }

  void paragraph(std::string_view words, double size, bool bold) {
    const auto width = static_cast<std::size_t>((figureWidth - 40) / type::widthOf(" ", size));
    while (!words.empty()) {
      const std::size_t space = words.rfind(' ', width);
      const std::size_t end =
          words.size() <= width
              ? words.size()
              : std::min(space != std::string_view::npos ? space : words.find(' '), words.size());
      text({}, words.substr(0, end), size, "#000000", bold);
      words = trimmed(words.substr(end));
      top_ += 1.5 * size;
    }
  }

  void draw(const Scene& scene) {
    for (const Heading& heading : scene.headings) {
      text(heading.centre - Point{type::widthOf(heading.text, type::headingSize) / 2, 0}, heading.text,
           type::headingSize, "#000000", true);
    }
    const std::size_t first = count_;
    for (const Box& box : scene.boxes) draw(box);
    for (const Arrow& arrow : scene.arrows) draw(arrow, first, !scene.stress.empty());
  }

  void draw(const Box& box) {
    std::string label = escaped(box.label);
    for (const std::string& source : box.source) {
      label += fmt::format(R"(<br/><font point-size="{}" color="#555555">{}</font>)", type::smallSize,
                           escaped(source));
    }
    std::string_view look = R"(color="#777777", fillcolor="#FFFFFF")";
    if (box.initial) look = R"(color="#BBBBBB", fillcolor="#F2F2F2")";
    if (box.isStressed) look = R"(color="#000000", fillcolor="#FFF8C8", penwidth=1.6)";
    if (box.faulty) look = R"(color="#D55E00", fillcolor="#FDE6D6", penwidth=2.5)";
    line(
        R"(  e{} [pos="{}", shape=box, style="rounded,filled", fixedsize=true, width={:.3f}, height={:.3f}, {}, tooltip={}, label=<{}>];)",
        count_++, at(box.area.centre), box.area.size.x / 72, box.area.size.y / 72, look,
        inQuotes(box.hint.empty() ? box.label : box.hint), label);
  }

  void draw(const Arrow& arrow, std::size_t firstBox, bool othersAreStressed) {
    const ArrowStyle& style = styleOf(arrow.meanings.front().kind);
    const bool strong = arrow.meanings.front().isStressed;
    Curve curve = arrow.curve;
    std::string points;
    if (arrow.isDirected()) {
      // The curve stops where the head begins.
      points = "e," + at(shortened(curve, strong ? 3 : 0.5).back());
      curve = shortened(curve, headLength + (strong ? 2 : 0));
    }
    for (const Point point : curve) points += (points.empty() ? "" : " ") + at(point);

    const std::string colour =
        std::string(style.colour) + (othersAreStressed && !strong && !arrow.isGround() ? "80" : "");
    line(
        R"(  e{} -> e{} [label={}, lp="{}", color="{}", fontcolor="{}", style={}, penwidth={}{}, pos="{}"];)",
        firstBox + arrow.from.get(), firstBox + arrow.to.get(), inQuotes(arrow.text(false)), at(arrow.label),
        colour, style.colour, style.line, strong ? 3 : 1.2,
        !arrow.isDirected() ? ", dir=none"
        : strong            ? ", arrowsize=0.7"
                            : "",
        points);
  }

  void legend(const Scene& scene) {
    ArrowKinds kinds;
    for (const Arrow& arrow : scene.arrows) {
      for (const Arrow::Meaning& meaning : arrow.meanings) kinds.insert(meaning.kind);
    }
    double x = 0;
    const auto entry = [&](std::string_view words, std::string_view colour, std::string_view dashes,
                           double thickness) {
      const double width = 50 + type::widthOf(words, type::smallSize);
      if (x > 0 && x + width > std::max(scene.size.x, 480.0)) {
        x = 0;
        top_ += 16;
      }
      const std::size_t ends = std::exchange(count_, count_ + 2);
      line(R"(  k{} [pos="{}", label=""]; k{} [pos="{}", label=""];)", ends, at({x, 0}), ends + 1,
           at({x + 24, 0}));
      line(R"(  k{0} -> k{1} [dir=none, color="{2}", style={3}, penwidth={4}, pos="{5} {5} {6} {6}"];)", ends,
           ends + 1, colour, dashes, thickness, at({x, 0}), at({x + 24, 0}));
      text({x + 30, 0}, words, type::smallSize, "#333333", false);
      x += width;
    };
    for (const ArrowKind kind : kinds) {
      const ArrowStyle& style = styleOf(kind);
      entry(fmt::format("{}: {}", style.name, style.meaning), style.colour, style.line,
            kind == ArrowKind::Race ? 3 : 1.2);
    }
    if (!scene.stress.empty()) entry("thick: " + scene.stress, "#555555", "solid", 3);
  }

  std::string out_;
  double top_ = 0;
  std::size_t count_ = 0;
};

}  // namespace

std::string dotOf(std::string_view title, std::span<const Scene> scenes) {
  return DotWriter().write(printable(title, 400), scenes);
}

std::string runGraphviz(const std::string& dot, std::string_view format) {
  try {
    const Subprocess::Output output = Subprocess({"dot", "-T" + std::string(format)}, dot).wait();
    if (!output.succeeded) throw std::runtime_error("Graphviz failed: " + std::string(trimmed(output.err)));
    return output.out;
  } catch (const std::system_error& error) {
    throw std::runtime_error(
        fmt::format("{}. A .{} file needs Graphviz: install it with 'sudo apt-get install graphviz', or "
                    "write .dot or .html",
                    error.what(), format));
  }
}

}  // namespace fencepost
