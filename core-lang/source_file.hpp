// The text that a program came from, and messages that point into it.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "base/index.hpp"
#include "core-lang/limits.hpp"

namespace fencepost {

/// Lines and columns count from 1, columns in bytes. Line 0 means that the place is unknown.
struct Position {
  FileId file{0};
  std::uint32_t line = 0;
  std::uint32_t column = 0;

  auto operator<=>(const Position&) const = default;
};

enum class DiagnosticKind : std::uint8_t {
  General,
  /// The program may well be valid, but uses something that has no model. A native run could still test it.
  NotModelled,
};

struct Diagnostic {
  std::string path;
  std::uint32_t line = 0;
  std::uint32_t column = 0;  ///< In characters.
  std::string sourceLine;
  std::string message;
  DiagnosticKind kind = DiagnosticKind::General;

  /// `path:line:column: severity: message`, then the source line and a caret.
  std::string format(std::string_view severity) const;
  bool operator==(const Diagnostic&) const = default;
};

/// The input cannot be read, or uses something that is not modelled.
class InputError : public std::runtime_error {
 public:
  explicit InputError(Diagnostic diagnostic);
  InputError(Diagnostic diagnostic, DiagnosticKind kind);
  InputError(std::string path, std::string message);
  const Diagnostic& diagnostic() const { return diagnostic_; }

 private:
  Diagnostic diagnostic_;
};

class SourceFile {
 public:
  /// Decodes UTF-8, UTF-16 or Latin-1, and turns every line end into `\n` and every odd space into a plain
  /// one.
  SourceFile(std::string path, std::string_view bytes);

  /// Reads a file, or standard input for `-`.
  static SourceFile read(const std::string& path, std::size_t mostBytes = limits::fileBytes);

  const std::string& path() const { return path_; }
  const std::string& text() const { return text_; }
  /// The line end that the file was written with.
  std::string_view lineEnd() const { return lineEnd_; }
  std::size_t lineCount() const { return lineStarts_.size(); }
  /// Empty if there is no such line.
  std::string_view line(std::uint32_t number) const;

  Position positionAt(std::size_t offset) const;
  std::size_t offsetOf(Position position) const;
  Diagnostic diagnose(Position position, std::string message) const;

 private:
  std::string path_;
  std::string text_;
  std::string_view lineEnd_ = "\n";
  std::vector<std::uint32_t> lineStarts_;
};

/// `text` as valid UTF-8: unchanged if it already is, otherwise read as Latin-1.
std::string toUtf8(std::string_view text);

/// `text` with control characters as spaces, cut to `most` characters with an ellipsis.
std::string printable(std::string_view text, std::size_t most = std::string_view::npos);

/// How many characters the UTF-8 `text` has.
std::size_t characterCount(std::string_view text);

/// `text` without the white space at its ends.
std::string_view trimmed(std::string_view text);

/// A file as it is, or standard input for `-`. Throws `InputError`.
std::string readBytes(const std::string& path, std::size_t mostBytes);

}  // namespace fencepost
