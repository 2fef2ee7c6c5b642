#include "viz/dot.hpp"

#include <cmath>
#include <system_error>

#include <fmt/format.h>

#include "base/subprocess.hpp"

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

class DotWriter {
 public:
  std::string write(std::string_view title, std::span<const Scene> scenes) {
    line("digraph executions {{");
    line("  graph [layout=nop2, pad=0.25, bgcolor=white];");
    line(
        "  node [shape=plaintext, fontname=\"DejaVu Sans Mono,monospace\", fontsize={}, margin=0, width=0, "
        "height=0];",
        type::labelSize);
    line("  edge [fontname=\"DejaVu Sans Mono,monospace\", fontsize={}, arrowsize=0.9];", type::arrowSize);
    paragraph(title, 14, true);
    for (const Scene& scene : scenes) {
      paragraph(scene.caption, type::labelSize, false);
      paragraph(scene.cause, type::labelSize, false);
      top_ += 22;
      draw(scene);
      top_ += scene.size.y;
      legend(scene);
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
    constexpr std::size_t width = 84;
    while (!words.empty()) {
      const std::size_t end =
          words.size() <= width ? words.size() : std::min(words.find(' ', width - 12), words.size());
      text({}, words.substr(0, end), size, "#000000", bold);
      words = trimmed(words.substr(end));
      top_ += 1.5 * size;
    }
  }

  void draw(const Scene& scene) {
    for (const Heading& heading : scene.headings) {
      text(heading.centre + Point{-type::widthOf(heading.text, 13) / 2, 8}, heading.text, 13, "#000000",
           true);
    }
    const std::size_t first = count_;
    for (const Box& box : scene.boxes) draw(box, scene.boxSize);
    for (const Arrow& arrow : scene.arrows) draw(arrow, first, scene.hasCycle);
  }

  void draw(const Box& box, Point size) {
    std::string label = escaped(box.label);
    for (const std::string& source : box.source) {
      label += fmt::format(R"(<br/><font point-size="{}" color="#555555">{}</font>)", type::smallSize,
                           escaped(source));
    }
    std::string_view look = R"(color="#777777", fillcolor="#FFFFFF")";
    if (box.initial) look = R"(color="#BBBBBB", fillcolor="#F2F2F2")";
    if (box.inCycle) look = R"(color="#000000", fillcolor="#FFF8C8", penwidth=1.6)";
    if (box.faulty) look = R"(color="#D55E00", fillcolor="#FDE6D6", penwidth=2.5)";
    line(
        R"(  e{} [pos="{}", shape=box, style="rounded,filled", fixedsize=true, width={:.3f}, height={:.3f}, {}, label=<{}>];)",
        count_++, at(box.centre), size.x / 72, size.y / 72, look, label);
  }

  void draw(const Arrow& arrow, std::size_t firstBox, bool sceneHasCycle) {
    const ArrowStyle& style = styleOf(arrow.kind);
    const bool race = arrow.kind == ArrowKind::Race;
    std::vector<Point> curve = arrow.curve;
    std::string points;
    if (!race) {
      // The curve stops where the head begins.
      const Point direction = curve.back() - curve[curve.size() - 2];
      const Point head = direction * (headLength / std::max(std::hypot(direction.x, direction.y), 1e-6));
      points = "e," + at(curve.back());
      curve.back() = curve.back() - head;
      curve[curve.size() - 2] = curve[curve.size() - 2] - head;
    }
    for (const Point point : curve) points += (points.empty() ? "" : " ") + at(point);
    const bool strong = race || arrow.inCycle;
    const std::string colour = std::string(style.colour) + (sceneHasCycle && !strong ? "80" : "");
    line(
        R"(  e{} -> e{} [label={}, lp="{}", color="{}", fontcolor="{}", style={}, penwidth={}{}, pos="{}"];)",
        firstBox + arrow.from.get(), firstBox + arrow.to.get(), fmt::format("\"{}\"", arrow.text),
        at(arrow.label), colour, style.colour, style.line, strong ? 3 : 1.2, race ? ", dir=none" : "",
        points);
  }

  void legend(const Scene& scene) {
    ArrowKinds kinds;
    for (const Arrow& arrow : scene.arrows) kinds.insert(arrow.kind);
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
    if (scene.hasCycle)
      entry(!scene.cause.empty() ? "thick: fails to order the threads" : "thick: the forbidden cycle",
            "#555555", "solid", 3);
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
