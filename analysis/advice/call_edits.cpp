#include "analysis/advice/call_edits.hpp"

#include <algorithm>
#include <array>

namespace fencepost {
namespace {

using namespace std::string_view_literals;

struct Call {
  std::string_view name;  ///< Without its namespace.
  bool qualified = false;
  bool isMember = false;
  std::vector<std::string_view> arguments;
  const char* end = nullptr;  ///< Just after the last argument.
};

bool isNameCharacter(char c) {
  return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_' || c == ':';
}

std::optional<Call> callAt(std::string_view text, std::size_t offset) {
  const std::string_view before = trimmed(text.substr(0, offset));
  text.remove_prefix(offset);
  const std::string_view word(text.begin(), std::ranges::find_if_not(text, isNameCharacter));
  Call call{word.substr(word.rfind(':') + 1),
            word.find(':') != std::string_view::npos,
            before.ends_with('.') || before.ends_with("->"),
            {},
            nullptr};
  text = trimmed(text.substr(word.size()));
  if (!text.starts_with('(')) return std::nullopt;
  call.end = text.data() + 1;
  int depth = 0;
  for (std::size_t start = 1, i = 1; i < text.size(); ++i) {
    // Quotes and comments could hide brackets or commas.
    if (text[i] == '"' || text[i] == '\'' || text.substr(i, 2) == "//" || text.substr(i, 2) == "/*")
      return std::nullopt;
    depth += static_cast<int>(std::ranges::count("([{"sv, text[i]) - std::ranges::count(")]}"sv, text[i]));
    if (depth > 0 || (depth == 0 && text[i] != ',')) continue;
    if (const std::string_view argument = trimmed(text.substr(start, i - start)); !argument.empty()) {
      call.arguments.push_back(argument);
      call.end = argument.data() + argument.size();
    }
    if (depth < 0) return call;
    start = i + 1;
  }
  return std::nullopt;
}

/// If `argument` is an order by name, the part of it that says which.
std::optional<std::string_view> orderWord(std::string_view argument, Language language) {
  if (language == Language::Core) return orderNamed(argument) ? std::optional(argument) : std::nullopt;
  if (argument.starts_with("std::")) argument.remove_prefix(5);
  for (const std::string_view prefix : {"memory_order_"sv, "memory_order::"sv, "__ATOMIC_"sv,
                                        language == Language::CppMem ? "mo_"sv : "memory_order_"sv}) {
    if (argument.starts_with(prefix) && argument != prefix && std::ranges::all_of(argument, isNameCharacter))
      return argument.substr(prefix.size());
  }
  return std::nullopt;
}

/// How many arguments a member function of `std::atomic` takes before its orders.
std::optional<std::size_t> operandsOf(std::string_view name, Opcode opcode) {
  if (opcode == Opcode::CompareExchange)
    return name.starts_with("compare_exchange") ? std::optional(2U) : std::nullopt;
  if (name == "load" || name == "test" || name == "clear" || name == "test_and_set") return 0;
  if (name == "store" || name == "exchange" || name == "wait" || name.starts_with("fetch_")) return 1;
  return std::nullopt;
}

class CallEditor {
 public:
  CallEditor(const Program& program, const OrderSite& site, Setting wanted, Call call)
      : text_(program.file().text()),
        language_(program.language),
        site_(site),
        call_(std::move(call)),
        wanted_{wanted.order} {
    if (site.opcode == Opcode::CompareExchange) wanted_.push_back(wanted.failure);
  }

  std::vector<Edit> edits() {
    std::vector<std::string_view> words;
    for (const std::string_view argument : call_.arguments) {
      if (const std::optional<std::string_view> word = orderWord(argument, language_)) words.push_back(*word);
    }
    const std::string_view name = call_.name;
    const bool isFree =
        name.starts_with("atomic_") || name.starts_with("__atomic_") || name.starts_with("__c11_atomic_");
    if (language_ != Language::Core && !isFree && !(call_.isMember && operandsOf(name, site_.opcode)))
      return {};
    if (words.size() == wanted_.size()) return replace(words);
    // Some orders are left to the default.
    std::string_view stem = name.substr(isFree ? name.find("atomic_") + 7 : 0);
    if (stem.starts_with("flag_")) stem.remove_prefix(5);
    const std::optional<std::size_t> operands = operandsOf(stem, site_.opcode);
    const bool hasDefault = call_.isMember || (name.starts_with("atomic_") && !name.ends_with("_explicit"));
    if (!hasDefault || !operands || *operands + (isFree ? 1 : 0) + words.size() != call_.arguments.size())
      return {};
    std::vector<Edit> edits = replace(words);
    if (isFree) edits.push_back({offsetOf(name.data() + name.size()), 0, "_explicit"});
    std::string added;
    for (std::size_t i = words.size(); i < wanted_.size(); ++i) {
      added += std::string(call_.arguments.empty() && i == 0 ? "" : ", ") +
               (call_.isMember || call_.qualified ? "std::" : "") + "memory_order_" +
               std::string(nameOf(wanted_[i]));
    }
    edits.push_back({offsetOf(call_.end), 0, added});
    return edits;
  }

 private:
  std::size_t offsetOf(const char* place) const { return static_cast<std::size_t>(place - text_.data()); }

  std::vector<Edit> replace(const std::vector<std::string_view>& words) const {
    std::vector<Edit> edits;
    for (std::size_t i = 0; i < words.size(); ++i) {
      std::string word(nameOf(wanted_[i]));
      if (std::isupper(static_cast<unsigned char>(words[i].front())) != 0) {
        std::ranges::transform(word, word.begin(),
                               [](unsigned char c) { return static_cast<char>(std::toupper(c)); });
      }
      edits.push_back({offsetOf(words[i].data()), words[i].size(), word});
    }
    return edits;
  }

  std::string_view text_;
  Language language_;
  const OrderSite& site_;
  Call call_;
  std::vector<Order> wanted_;
};

}  // namespace

std::vector<Edit> editsFor(const Program& program, const OrderSite& site, Setting wanted) {
  const std::optional<Call> call = callAt(program.file().text(), program.file().offsetOf(site.position));
  return call ? CallEditor(program, site, wanted, *call).edits() : std::vector<Edit>{};
}

}  // namespace fencepost
