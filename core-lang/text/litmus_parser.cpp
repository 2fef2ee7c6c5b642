// A whole litmus test: its initial state, its threads and its condition.
#include <algorithm>
#include <charconv>

#include <fmt/format.h>

#include "core-lang/text/condition_parser.hpp"
#include "core-lang/text/litmus_header.hpp"
#include "core-lang/text/litmus_thread.hpp"
#include "core-lang/text/parse.hpp"
#include "core-lang/text/private_cells.hpp"

namespace fencepost {
namespace {

/// The 1 of `P1` or of `1`.
std::optional<std::size_t> threadNumber(std::string_view text) {
  if (text.starts_with('P')) text.remove_prefix(1);
  std::size_t number = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  return error == std::errc{} && end == text.end() ? std::optional(number) : std::nullopt;
}

class LitmusParser final : private ConditionScope {
 public:
  explicit LitmusParser(Program& program) : program_(program), tokens_(program.file()) {}

  void parse(Observed observed) {
    tokens_.allowParenthesisComments(true);
    program_.name = parseLitmusHeader(tokens_);
    tokens_.screenNames([this](const Token& name) { refuseForeignName(tokens_, name); });
    initialState();
    do {
      thread();
    } while (tokens_.at("void") || (tokens_.peek().isName() && threadNumber(tokens_.peek().text)));
    for (const InitialRegister& initial : initialRegisters_) threadOf(initial.thread);
    skipRegions();
    program_.condition = parseCondition(tokens_, *this);
    reportUnknownRegisters();
    if (observed == Observed::Everything) observeAll();
    link();
  }

 private:
  struct Cell {
    Address address;
    std::optional<CType> type;
  };
  struct InitialRegister {
    Token thread;
    Token name;
    CType type;
    Value value;
  };
  struct ParsedThread {
    FunctionBody body;
    ThreadScope scope;
  };

  Cell& cell(const Token& name) {
    if (const auto found = cells_.find(name.text); found != cells_.end()) return found->second;
    if (cells_.size() >= limits::globals)
      tokens_.fail(name, fmt::format("there are more than the limit of {} locations", limits::globals));
    return cells_[name.text] = {program_.addGlobal({.name = std::string(name.text)}), std::nullopt};
  }

  void initialState() {
    tokens_.expect("{", "to begin the initial state");
    while (!tokens_.accept("}")) {
      if (tokens_.accept(";")) continue;
      std::optional<CType> type;
      if (startsType(tokens_.peek())) type = parseType(tokens_);
      if (!tokens_.atEnd() && tokens_.peekSecond().text == ":") {
        const Token thread = tokens_.next();
        tokens_.next();
        const Token name = tokens_.expectName("a register");
        initialRegisters_.push_back(
            {thread, name, type.value_or(CType::wide()), tokens_.accept("=") ? initialValue(type) : 0});
      } else {
        initialLocation(type);
      }
      if (!tokens_.at("}") && !tokens_.accept(",")) tokens_.expect(";", "after this initial value");
    }
    tokens_.accept(";");
  }

  void initialLocation(std::optional<CType> type) {
    if (tokens_.accept("*")) type = CType{}.pointer();
    const bool bracketed = tokens_.accept("[");
    const Token name = tokens_.expectName("a location, as in 'x = 0'");
    if (!type && !bracketed && tokens_.peek().isName() &&
        tokens_.positionOf(tokens_.peek()).line == tokens_.positionOf(name).line) {
      failUnknownType(tokens_, name);
    }
    if (bracketed) tokens_.expect("]", "after the location");
    const GlobalId id = cell(name).address.global();
    if (type) cell(name).type = type;
    Value index = 0;
    if (tokens_.accept("[")) {
      const Token count = tokens_.peek();
      const Value number = parseSignedNumber(tokens_);
      if (number > limits::arrayElements || (type && number == 0)) {
        tokens_.fail(count, fmt::format("an array has from 1 to {} elements", limits::arrayElements));
      }
      tokens_.expect("]", "after the number");
      index = type ? 0 : number;
      program_.globals[id].size = std::max(program_.globals[id].size, type ? number : number + 1);
    }
    if (!tokens_.accept("=")) return;
    const bool listed = tokens_.accept("{");
    do {
      if (index >= program_.globals[id].size)
        tokens_.fail(tokens_.peek(), "there are more values than elements");
      const Value value = initialValue(type);
      std::vector<Value>& initial = program_.globals[id].initial;
      initial.resize(std::max<std::size_t>(initial.size(), index + 1));
      initial[index++] = value;
    } while (listed && tokens_.accept(",") && !tokens_.at("}"));
    if (listed) tokens_.expect("}", "after the values");
  }

  Value initialValue(std::optional<CType> type) {
    if (tokens_.accept("ATOMIC_VAR_INIT")) {
      const Tokens::Nested nested(tokens_);
      tokens_.expect("(", "and a value");
      const Value value = initialValue(type);
      tokens_.expect(")", "after the value");
      return value;
    }
    if (tokens_.accept("true")) return 1;
    if (tokens_.accept("false") || tokens_.accept("NULL") || tokens_.accept("ATOMIC_FLAG_INIT")) return 0;
    if (!tokens_.accept("&") && !tokens_.peek().isName())
      return wrap(parseNumberOf(type.value_or(CType::wide()).number(), tokens_),
                  type.value_or(CType::wide()).number());
    Value address = cell(tokens_.expectName("a location")).address.bits;
    if (tokens_.accept("[")) {
      address += parseSignedNumber(tokens_);
      tokens_.expect("]", "after the index");
    }
    return address;
  }

  void thread() {
    if (tokens_.accept("void")) tokens_.accept("*");
    const std::string expected = fmt::format("P{}", threads_.size());
    if (!tokens_.at(expected))
      tokens_.failExpecting(fmt::format("thread '{}' (threads are numbered in order from P0)", expected));
    const Token name = tokens_.next();
    if (threads_.size() >= limits::threads)
      tokens_.fail(name, fmt::format("there are more than the limit of {} threads", limits::threads));
    LitmusThreadParser parser(tokens_, program_, name.text);
    tokens_.expect("(", "and the thread's parameters");
    if (tokens_.at("void") && tokens_.peekSecond().text == ")") tokens_.next();
    while (!tokens_.accept(")")) {
      const CType type = parseType(tokens_);
      const Token parameter = tokens_.expectName("the name of a location");
      if (!type.isPointer())
        tokens_.fail(parameter,
                     fmt::format("a parameter points to a shared location; write '*{}'", parameter.text));
      Cell& shared = cell(parameter);
      if (!shared.type) shared.type = type.pointee();
      if ((shared.type->number().bits == longBits) != (type.pointee().number().bits == longBits))
        tokens_.fail(parameter,
                     fmt::format("{} has 128 bits in one place and fewer in another", parameter.quoted()));
      parser.addParameter(parameter, type, shared.address);
      if (!tokens_.at(")")) tokens_.expect(",", "or ')' after this parameter");
    }
    for (const InitialRegister& initial : initialRegisters_) {
      if (threadNumber(initial.thread.text) == threads_.size())
        parser.addRegister(initial.name, initial.type, initial.value);
    }
    tokens_.expect("{", "to begin " + expected);
    tokens_.allowParenthesisComments(false);
    FunctionBody body = parser.parseBody();
    tokens_.next();
    tokens_.allowParenthesisComments(true);
    threads_.push_back({std::move(body), parser.scope()});
  }

  /// `regions: x:GLOBAL` matters only to other models.
  void skipRegions() {
    if (!tokens_.accept("regions")) return;
    while (!tokens_.atEnd() && !startsCondition(tokens_)) tokens_.next();
  }

  std::size_t threadOf(const Token& thread) const {
    const std::optional<std::size_t> number = threadNumber(thread.text);
    if (!number || *number >= threads_.size()) {
      tokens_.fail(thread, fmt::format("there is no thread {}; the last one is P{}", thread.text,
                                       threads_.size() - 1));
    }
    return *number;
  }

  Observable threadRegister(const Token& thread, const Token& name) override {
    const std::size_t number = threadOf(thread);
    const ThreadScope& scope = threads_[number].scope;
    Observable observable{.name = fmt::format("{}:{}", number, name.text), .thread = FunctionId(number)};
    const auto found = scope.find(name.text);
    if (found == scope.end()) {
      const std::string hint = suggestion(name.text, namesIn(scope));
      unknownRegisters_.push_back(
          tokens_.diagnose(name, fmt::format("P{} has no register {}{}", number, name.quoted(), hint)));
      return observable;
    }
    if (found->second.kind != Expression::Kind::Variable) {
      tokens_.fail(name, fmt::format("{0} is a shared location; write '{1}' without a thread", name.quoted(),
                                     name.text));
    }
    observable.holder = found->second.operand.source;
    observable.type = found->second.type.number();
    return observable;
  }

  /// Such a register is 0, as in herd7. In a claim or a filter, that could turn a typo into a pass.
  void reportUnknownRegisters() {
    const Condition& condition = program_.condition;
    const bool judges =
        condition.hasFilter() || (condition.stated && condition.quantifier != Quantifier::Exists);
    for (Diagnostic& unknown : unknownRegisters_) {
      if (judges) throw InputError(unknown);
      unknown.message += " (it counts as 0)";
      program_.warnings.push_back(std::move(unknown));
    }
  }

  const Cell& knownCell(const Token& name) const {
    if (const auto found = cells_.find(name.text); found != cells_.end()) return found->second;
    for (std::size_t i = 0; i < threads_.size(); ++i) {
      if (threads_[i].scope.contains(name.text)) {
        tokens_.fail(name, fmt::format("{} is a register; write '{}:{}' with its thread", name.quoted(), i,
                                       name.text));
      }
    }
    tokens_.fail(name, "there is no location " + name.quoted() + suggestion(name.text, namesIn(cells_)));
  }

  Observable location(const Token& name, std::optional<Value> element) override {
    const Cell& found = knownCell(name);
    const Value size = program_.globals[found.address.global()].size;
    if (element.value_or(size - 1) >= size || (!element && size > 1)) {
      tokens_.fail(name, fmt::format("name one element, from '{0}[0]' to '{0}[{1}]'", name.text, size - 1));
    }
    return {.name = element ? fmt::format("{}[{}]", name.text, *element) : std::string(name.text),
            .address = found.address + element.value_or(0),
            .type = found.type.value_or(CType{}).number()};
  }

  std::optional<Value> addressOf(const Token& name) override { return knownCell(name).address.bits; }

  void observeAll() {
    constexpr std::size_t mostObserved = 32;
    Table<ObservableId, Observable>& all = program_.condition.observables;
    for (std::size_t i = 0; i < threads_.size(); ++i) {
      for (const auto& [name, meaning] : threads_[i].scope) {
        if (all.size() < mostObserved && meaning.kind == Expression::Kind::Variable &&
            !isSetInLoop(threads_[i].body.code, meaning.operand.source))
          all.add({fmt::format("{}:{}", i, name),
                   FunctionId(i),
                   meaning.operand.source,
                   {},
                   meaning.type.number()});
      }
    }
    for (const auto& [name, found] : cells_) {
      if (all.size() < mostObserved && program_.globals[found.address.global()].size == 1)
        all.add({.name = std::string(name),
                 .address = found.address,
                 .type = found.type.value_or(CType{}).number()});
    }
    program_.condition.shown = all.size();
  }

  void link() {
    std::vector<FunctionBody> bodies;
    for (ParsedThread& thread : threads_) {
      const FunctionId id = program_.functions.add({.name = fmt::format("P{}", bodies.size())});
      program_.roots.push_back(id);
      thread.body.observed = observedRegisters(program_.condition, id);
      bodies.push_back(std::move(thread.body));
    }
    Table<GlobalId, bool> escaped = program_.escapedGlobals();
    for (const FunctionBody& body : bodies) markEscapes(body.code, escaped);
    mirrorPrivateCells(escaped, bodies);
    const bool passesAddresses = std::find(escaped.begin(), escaped.end(), true) != escaped.end();
    for (const FunctionId id : program_.roots) defineFunction(program_, id, std::move(bodies[id.get()]));
    for (Instruction& instruction : program_.code) instruction.type.keepsAddresses = passesAddresses;
    for (Observable& observable : program_.condition.observables)
      observable.type.keepsAddresses = passesAddresses;
  }

  Program& program_;
  Tokens tokens_;
  std::map<std::string_view, Cell> cells_;
  std::vector<InitialRegister> initialRegisters_;
  std::vector<ParsedThread> threads_;
  std::vector<Diagnostic> unknownRegisters_;
};

}  // namespace

Program parseLitmus(SourceFile file, ParseSemantics parseSemantics, Observed observed) {
  Program program{.language = Language::Litmus, .parseSemantics = parseSemantics};
  program.files.add(std::move(file));
  LitmusParser(program).parse(observed);
  return program;
}

}  // namespace fencepost
