#include "native/launcher/symbols.hpp"

#include <algorithm>
#include <array>
#include <filesystem>
#include <set>
#include <sstream>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "base/subprocess.hpp"
#include "base/support_folder.hpp"
#include "core-lang/source_file.hpp"

namespace fencepost {
namespace {

using SymbolizerAnswer = nlohmann::json;

std::string offsetText(const BinaryPlace& place) {
  return fmt::format("{}+{:#x}", std::filesystem::path(place.binary).filename().string(), place.offset);
}

std::string withoutNamespace(std::string name) {
  constexpr std::string_view unnamed = "(anonymous namespace)::";
  for (std::size_t at = 0; (at = name.find(unnamed)) != std::string::npos;) name.erase(at, unnamed.size());
  return name;
}

}  // namespace

bool NativeFrame::isUsers() const {
  return line != 0 &&
         std::ranges::none_of(std::array{"/include/c++/", "/lib/gcc/", "/lib/clang/", "-linux-gnu/c++/",
                                         "-linux-gnu/bits/", "/libstdc++-v3/"},
                              [&](const char* part) { return file.find(part) != std::string::npos; }) &&
         place.binary.find("/libc.so") == std::string::npos;
}

std::string NativeFrame::where() const {
  return line != 0 ? fmt::format("{}:{}", file, line) : offsetText(place);
}

NativeSymbols::NativeSymbols(std::span<const RunRecord* const> records) {
  std::set<std::string> binaries;
  for (const RunRecord* record : records) {
    for (const Observation& seen : record->observations) {
      for (const BinaryPlace& place : seen.stack)
        code_[place] = {{.place = place}}, binaries.insert(place.binary);
      data_[seen.global];
      binaries.insert(seen.global.binary);
    }
  }
  binaries.erase("");
  try {
    for (const std::string& binary : binaries) lookUp(binary);
  } catch (const std::system_error& error) {
    warning_ = fmt::format("stacks have no names or lines, and suppressions may not match: {}", error.what());
  }
}

void NativeSymbols::lookUp(const std::string& binary) {
  std::vector<BinaryPlace> calls;
  std::vector<BinaryPlace> variables;
  std::string queries;
  for (auto at = code_.lower_bound({binary}); at != code_.end() && at->first.binary == binary; ++at) {
    calls.push_back(at->first);
    // The call is just before its return address.
    queries += fmt::format("CODE {:#x}\n", at->first.offset - 1);
  }
  for (auto at = data_.lower_bound({binary}); at != data_.end() && at->first.binary == binary; ++at) {
    variables.push_back(at->first);
    queries += fmt::format("DATA {:#x}\n", at->first.offset);
  }
  std::istringstream answers(Subprocess({llvmProgram("llvm-symbolizer"), "--output-style=JSON",
                                         "--no-debuginfod", "--obj=" + binary},
                                        queries)
                                 .wait()
                                 .out);
  const auto nextAnswer = [&](const char* field) {
    std::string line;
    std::getline(answers, line);
    const SymbolizerAnswer answer = SymbolizerAnswer::parse(toUtf8(line), nullptr, false);
    return answer.is_object() ? answer.value(field, SymbolizerAnswer()) : SymbolizerAnswer();
  };
  std::error_code ignored;
  const std::string here = (std::filesystem::current_path(ignored) / "").string();
  for (const BinaryPlace& place : calls) {
    std::vector<NativeFrame> frames;
    for (const SymbolizerAnswer& symbol : nextAnswer("Symbol")) {
      std::string file = std::filesystem::path(symbol.value("FileName", "")).lexically_normal();
      if (file.starts_with(here)) file.erase(0, here.size());
      frames.push_back({withoutNamespace(symbol.value("FunctionName", "")), file, symbol.value("Line", 0U),
                        symbol.value("Column", 0U), place});
    }
    if (!frames.empty()) code_[place] = std::move(frames);
  }
  for (const BinaryPlace& place : variables) {
    const SymbolizerAnswer data = nextAnswer("Data");
    if (data.is_object() && std::strtoull(data.value("Size", "").c_str(), nullptr, 0) != 0)
      data_[place] = {withoutNamespace(data.value("Name", "")),
                      std::strtoull(data.value("Start", "").c_str(), nullptr, 0)};
  }
}

std::vector<NativeFrame> NativeSymbols::stackOf(const Observation& seen) const {
  std::vector<NativeFrame> stack;
  for (const BinaryPlace& place : seen.stack) {
    const std::vector<NativeFrame>& frames = code_.at(place);
    stack.insert(stack.end(), frames.begin(), frames.end());
  }
  return stack;
}

std::string NativeSymbols::variableOf(const Observation& seen) const { return data_.at(seen.global).name; }

std::string NativeSymbols::objectOf(const Observation& seen) const {
  if (seen.global.binary.empty()) return seen.object;
  const Variable& variable = data_.at(seen.global);
  if (variable.name.empty()) return offsetText(seen.global);
  const std::uint64_t byte = seen.global.offset - variable.start;
  return byte == 0 ? variable.name : fmt::format("byte {} of {}", byte, variable.name);
}

}  // namespace fencepost
