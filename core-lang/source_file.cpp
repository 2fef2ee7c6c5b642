#include "core-lang/source_file.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <iconv.h>
#include <memory>
#include <optional>
#include <sys/stat.h>
#include <system_error>

#include <fmt/format.h>

namespace fencepost {
namespace {

std::optional<std::string> convert(std::string input, const char* from, const char* to) {
  iconv_t converter = iconv_open(to, from);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  std::string output(input.size() * 4, '\0');
  char* in = input.data();
  char* out = output.data();
  std::size_t inLeft = input.size();
  std::size_t outLeft = output.size();
  iconv(converter, &in, &inLeft, &out, &outLeft);
  iconv_close(converter);
  if (inLeft != 0) return std::nullopt;
  output.resize(output.size() - outLeft);
  return output;
}

bool isAscii(char byte) { return static_cast<unsigned char>(byte) < 0x80; }
bool startsCharacter(char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) != 0x80; }

/// UTF-16 shows by its byte-order mark, or by the zero half of its first character.
const char* wideEncoding(std::string_view bytes) {
  if (bytes.size() < 2) return nullptr;
  if (bytes.starts_with("\xFF\xFE") || (bytes[0] != 0 && bytes[1] == 0)) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF") || (bytes[0] == 0 && bytes[1] != 0)) return "UTF-16BE";
  return nullptr;
}

/// No-break, narrow, thin and zero-width spaces arrive with text that was pasted from a web page.
constexpr std::array<std::pair<std::string_view, std::string_view>, 5> oddSpaces{
    {{"\u00A0", " "}, {"\u202F", " "}, {"\u2009", " "}, {"\u200B", ""}, {"\uFEFF", ""}}};

std::string decode(const std::string& path, std::string_view bytes) {
  constexpr std::string_view mark = "\xEF\xBB\xBF";
  std::optional<std::string> text;
  if (const char* encoding = wideEncoding(bytes)) {
    text = convert(std::string(bytes), encoding, "UTF-8");
  } else {
    text = toUtf8(bytes.substr(bytes.starts_with(mark) ? mark.size() : 0));
  }
  if (!text || text->find('\0') != std::string::npos) throw InputError(path, "this is not a text file");
  std::string plain;
  plain.reserve(text->size());
  for (std::string_view rest = *text; !rest.empty();) {
    const auto* const space = std::ranges::find_if(
        oddSpaces, [&](const auto& odd) { return !isAscii(rest.front()) && rest.starts_with(odd.first); });
    plain += space == oddSpaces.end() ? rest.substr(0, 1) : space->second;
    rest.remove_prefix(space == oddSpaces.end() ? 1 : space->first.size());
  }
  return plain;
}

}  // namespace

std::string toUtf8(std::string_view text) {
  if (std::ranges::all_of(text, isAscii) || convert(std::string(text), "UTF-8", "WCHAR_T")) {
    // The C library also accepts the retired forms above U+10FFFF, which JSON does not.
    const auto retired = [&](std::size_t i) {
      return text.substr(i, 2) >= "\xF4\x90" && static_cast<unsigned char>(text[i]) >= 0xF4;
    };
    std::size_t i = 0;
    while (i < text.size() && !retired(i)) ++i;
    if (i == text.size()) return std::string(text);
  }
  std::string result;
  for (const char byte : text) {
    const auto code = static_cast<unsigned char>(byte);
    if (!isAscii(byte)) result += static_cast<char>(0xC0U | code >> 6U);
    result += isAscii(byte) ? byte : static_cast<char>(0x80U | (code & 0x3FU));
  }
  return result;
}

std::string printable(std::string_view text, std::size_t most) {
  const bool cut = characterCount(text) > most;
  std::string result;
  std::size_t count = 0;
  for (const char byte : toUtf8(text)) {
    if (startsCharacter(byte) && ++count == most && cut) return result + "\u2026";
    result += static_cast<unsigned char>(byte) < ' ' || byte == '\x7F' ? ' ' : byte;
  }
  return result;
}

std::size_t characterCount(std::string_view text) {
  return static_cast<std::size_t>(std::ranges::count_if(text, startsCharacter));
}

std::string_view trimmed(std::string_view text) {
  const std::size_t first = text.find_first_not_of(" \t\n\r");
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(" \t\n\r") - first + 1);
}

std::string Diagnostic::format(std::string_view severity) const {
  if (line == 0) return fmt::format("{}: {}: {}\n", path, severity, message);
  // Show a window of a long line, and keep control characters away from the terminal.
  constexpr std::uint32_t reach = 100;
  std::string shown;
  std::string margin;
  std::uint32_t at = 0;
  for (const char byte : sourceLine) {
    if (startsCharacter(byte)) ++at;
    if (at + reach < column || at > column + reach) continue;
    shown += byte != '\t' && static_cast<unsigned char>(byte) < ' ' ? '?' : byte;
    if (at < column && startsCharacter(byte)) margin += byte == '\t' ? '\t' : ' ';
  }
  return fmt::format("{}:{}:{}: {}: {}\n{}\n{}^\n", path, line, column, severity, message, shown, margin);
}

InputError::InputError(Diagnostic diagnostic)
    : std::runtime_error(diagnostic.message), diagnostic_(std::move(diagnostic)) {}

InputError::InputError(Diagnostic diagnostic, DiagnosticKind kind) : InputError(std::move(diagnostic)) {
  diagnostic_.kind = kind;
}

InputError::InputError(std::string path, std::string message)
    : InputError(Diagnostic{.path = std::move(path), .message = std::move(message)}) {}

SourceFile::SourceFile(std::string path, std::string_view bytes) : path_(std::move(path)), lineStarts_{0} {
  const std::string decoded = decode(path_, bytes);
  text_.reserve(decoded.size());
  for (std::size_t i = 0; i < decoded.size(); ++i) {
    if (decoded[i] == '\r') {
      lineEnd_ = decoded[i + 1] == '\n' ? "\r\n" : "\r";
      i += lineEnd_.size() - 1;
    }
    text_ += decoded[i] == '\r' ? '\n' : decoded[i];
    if (text_.back() == '\n') lineStarts_.push_back(static_cast<std::uint32_t>(text_.size()));
  }
}

std::string readBytes(const std::string& path, std::size_t mostBytes) {
  const auto unreadable = [&] {
    return InputError(path, "cannot read it: " + std::generic_category().message(errno));
  };
  using File = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;
  const File opened(path == "-" ? nullptr : std::fopen(path.c_str(), "rb"), std::fclose);
  std::FILE* file = path == "-" ? stdin : opened.get();
  if (file == nullptr) throw unreadable();
  const auto requireFits = [&](std::size_t size) {
    if (size > mostBytes)
      throw InputError(path, fmt::format("the file is over the limit of {} MiB", mostBytes >> 20U));
  };
  if (struct stat status{}; fstat(fileno(file), &status) == 0)
    requireFits(static_cast<std::size_t>(status.st_size));
  std::string bytes;
  std::array<char, 8192> block{};
  while (const std::size_t count = std::fread(block.data(), 1, block.size(), file)) {
    bytes.append(block.data(), count);
    requireFits(bytes.size());
  }
  if (std::ferror(file) != 0) throw unreadable();
  return bytes;
}

SourceFile SourceFile::read(const std::string& path, std::size_t mostBytes) {
  return {path == "-" ? "<stdin>" : path, readBytes(path, mostBytes)};
}

std::string_view SourceFile::line(std::uint32_t number) const {
  if (number == 0 || number > lineStarts_.size()) return {};
  const std::size_t end = number < lineStarts_.size() ? lineStarts_[number] - 1 : text_.size();
  return std::string_view(text_).substr(lineStarts_[number - 1], end - lineStarts_[number - 1]);
}

Position SourceFile::positionAt(std::size_t offset) const {
  const auto after = std::ranges::upper_bound(lineStarts_, offset);
  return {.line = static_cast<std::uint32_t>(after - lineStarts_.begin()),
          .column = static_cast<std::uint32_t>(offset - *(after - 1) + 1)};
}

std::size_t SourceFile::offsetOf(Position position) const {
  if (position.line == 0 || position.line > lineStarts_.size()) return text_.size();
  return std::min(text_.size(),
                  lineStarts_[position.line - 1] + std::max<std::size_t>(position.column, 1) - 1);
}

Diagnostic SourceFile::diagnose(Position position, std::string message) const {
  const std::string_view text = line(position.line);
  const std::size_t before = characterCount(text.substr(0, std::max(position.column, 1U) - 1));
  // A message shows only the neighbourhood of its column, so a huge line is not kept whole.
  const std::string_view kept = text.substr(0, std::size_t{position.column} + 1000);
  return {path_, position.line, static_cast<std::uint32_t>(before + 1), toUtf8(kept), std::move(message)};
}

}  // namespace fencepost
