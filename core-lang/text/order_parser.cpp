// Memory orders, in the spellings of each text language.
#include <fmt/format.h>

#include "core-lang/text/expression_parser.hpp"

namespace fencepost {
namespace {

bool makesSense(Order order, OrderUse use) {
  if (order == Order::SeqCst) return true;
  if (use == OrderUse::Load || use == OrderUse::Failure) return !releases(order);
  return use != OrderUse::Store || !acquires(order);
}

}  // namespace

Order ExpressionParser::parseOrder(std::string_view prefix, OrderUse use) {
  if (tokens.at("memory_order") && tokens.peekSecond().text == ":") {
    tokens.next(), tokens.next(), tokens.expect(":", "and an order");
    prefix = "";
  }
  const Token token = tokens.expectName(fmt::format("a memory order such as '{}relaxed'", prefix));
  if (program.language == Language::CppMem && token.text.starts_with("mo_")) prefix = "mo_";
  if (program.language == Language::CppMem && orderNamed(token.text)) prefix = "";
  const std::optional<Order> order =
      token.text.starts_with(prefix) ? orderNamed(token.text.substr(prefix.size())) : std::nullopt;
  if (!order) {
    std::vector<std::string> names;
    for (const char* name : {"relaxed", "acquire", "release", "acq_rel", "seq_cst"})
      names.push_back(std::string(prefix) + name);
    const std::string hint = suggestion(token.text, names);
    tokens.fail(token,
                fmt::format("unknown memory order {}{}", token.quoted(),
                            hint.empty() ? fmt::format("; write one of {}", fmt::join(names, ", ")) : hint));
  }
  if (token.text.ends_with("consume") && use != OrderUse::Signal) {
    consumes_.at(use == OrderUse::Failure ? 1 : 0) = true;
    if (!program.parseSemantics.knowsConsume)
      warn(token,
           "consume is treated as acquire, though C++11 promises less; --consume checks that under a "
           "built-in model");
  }
  if (!makesSense(*order, use)) {
    const bool isStore = use == OrderUse::Store;
    warn(token, fmt::format("{} makes no sense for a {}, which cannot {}", token.quoted(),
                            isStore ? "store" : "load", isStore ? "acquire" : "release"));
  }
  return *order;
}

}  // namespace fencepost
