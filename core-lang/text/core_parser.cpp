// The paper's core language (Figure 9), with compare-exchange, mutexes, assertions and loops.
//
// The text is parsed twice. The first pass finds which names more than one thread uses, and the
// second keeps those in memory and the others in registers.
#include <filesystem>
#include <map>

#include <fmt/format.h>

#include "core-lang/text/condition_parser.hpp"
#include "core-lang/text/expression_parser.hpp"
#include "core-lang/text/parse.hpp"

namespace fencepost {
namespace {

enum class Role : std::uint8_t { Plain, Atomic, Mutex };

struct Name {
  Role role = Role::Plain;
  std::uint32_t firstLine = 0;
  FunctionId user;
  bool shared = false;
  std::optional<Operand> home;  ///< Its register, or its address.
};

/// What all threads of one pass share.
struct Unit {
  Tokens& tokens;
  Program& program;
  std::map<std::string, Name, std::less<>>& names;
  std::map<FunctionId, FunctionBody> bodies;
};

std::string_view describe(Role role) {
  if (role == Role::Mutex) return "a mutex";
  return role == Role::Atomic ? "an atomic location" : "a non-atomic location";
}

class CoreThreadParser final : public ExpressionParser {
 public:
  /// A thread is `repeated` if it is forked inside a loop, so that several may run its code.
  CoreThreadParser(Unit& unit, bool repeated)
      : ExpressionParser(unit.tokens, unit.program),
        unit_(unit),
        repeated_(repeated),
        function_(unit.program.declareFunction(unit.program.functions.empty() ? "main" : "Fork")) {}

  FunctionId parse(bool isMain) {
    while (isMain ? !tokens.atEnd() && !startsCondition(tokens) : !tokens.at(")")) statement();
    unit_.bodies[function_] = builder.finish();
    return function_;
  }

 private:
  Expression use(const Token& token, Role role) {
    Name& name = unit_.names
                     .try_emplace(std::string(token.text),
                                  Name{role, tokens.positionOf(token).line, function_, false, {}})
                     .first->second;
    if (name.role != role) {
      tokens.fail(token,
                  fmt::format("{} is used as {} here, but as {} on line {}; a name can be only one of them",
                              token.quoted(), describe(role), describe(name.role), name.firstLine));
    }
    if (unit_.names.size() > limits::globals)
      tokens.fail(token, fmt::format("there are more than the limit of {} names", limits::globals));
    name.shared = name.shared || role != Role::Plain || name.user != function_ || repeated_;
    // The first pass may have given the name a register, which means nothing in another thread.
    if (!name.home || (name.shared && name.home->source))
      name.home = name.shared ? Operand::of(program.addGlobal({.name = std::string(token.text)}).bits)
                              : Operand::of(variable());
    return {name.home->isConstant() ? Expression::Kind::Memory : Expression::Kind::Variable, *name.home,
            CType::wide(), token};
  }

  Expression operand() override {
    if (tokens.accept("(")) {
      const Operand inner = value();
      tokens.expect(")", "after the expression");
      return {.operand = inner, .type = CType::wide(), .token = tokens.peek()};
    }
    if (tokens.peek().isNumber()) {
      const Token literal = tokens.next();
      return {.operand = Operand::of(tokens.numberIn(literal)), .type = CType::wide(), .token = literal};
    }
    const Token name = tokens.expectName("an expression");
    if (tokens.at("("))
      tokens.fail(
          name, fmt::format("a call cannot be part of an expression; write 'r = {}(...);' first", name.text));
    if (name.text == parameter_.token.text) return parameter_;
    const Expression used = use(name, Role::Plain);
    if (!parameter_.token.isName() || used.kind != Expression::Kind::Memory) return used;
    earlyReads_.emplace_back(temporary(), used);
    return {.operand = Operand::of(earlyReads_.back().first), .type = used.type, .token = name};
  }

  Operand value() { return loaded(expression()).operand; }
  void comma() { tokens.expect(",", "and another argument"); }
  Operand atomic() { return use(tokens.expectName("an atomic location"), Role::Atomic).operand; }
  Order orderArgument(OrderUse use) {
    comma();
    return parseOrder("", use);
  }

  void block() {
    tokens.expect("{", "to begin the block");
    while (!tokens.accept("}")) statement();
  }

  void statement() {
    const Tokens::Nested nested(tokens);
    endStatement();
    if (tokens.accept(";")) return;
    const Token first = tokens.expectName("a statement");
    builder.position = tokens.positionOf(first);
    if (first.text == "if") return ifStatement([this] { block(); });
    if (first.text == "while") return whileLoop(first);
    if (tokens.accept(":=")) {
      const Expression source = loaded(expression());
      assign(use(first, Role::Plain), source);
    } else if (tokens.accept("=")) {
      if (!tokens.peek().isName() || tokens.peekSecond().text != "(")
        tokens.fail(first, "'=' takes the result of a call; write ':=' to assign an expression");
      const Token callee = tokens.next();
      const Register result = call(callee);
      if (!result) tokens.fail(callee, callee.quoted() + " gives no value");
      assign(use(first, Role::Plain), {.operand = Operand::of(result), .type = CType::wide()});
    } else if (tokens.at("(")) {
      call(first);
    } else {
      tokens.failExpecting("':=', '=' or '(' after " + first.quoted());
    }
    // Figure 9 has ';' between statements, so the last one of a list may go without.
    if (!tokens.at(")") && !tokens.at("}") && !tokens.atEnd()) tokens.expect(";", "after this statement");
  }

  void whileLoop(const Token& keyword) {
    const Label test = builder.newLabel();
    const Label body = builder.newLabel();
    const Label done = builder.newLabel();
    ++builder.nesting;
    builder.place(test);
    builder.branch(parenthesised("while"), body, done);
    builder.place(body);
    ++loopDepth_;
    block();
    --loopDepth_;
    builder.position = tokens.positionOf(keyword);
    builder.jump(test);
    builder.leaveConstruct(done);
  }

  /// Parses the arguments and emits the call. Returns the register of its result, if it has one.
  Register call(const Token& name) {
    tokens.next();
    if (name.text == "RMW") return update(name);
    Instruction in;
    if (name.text == "Load") {
      in = {.opcode = Opcode::Load, .result = temporary(), .a = atomic()};
      in.order = orderArgument(OrderUse::Load);
    } else if (name.text == "Store") {
      in = store();
    } else if (name.text == "CAS") {
      in = compareExchange();
    } else if (name.text == "Fence") {
      in = {.opcode = Opcode::Fence, .order = parseOrder("", OrderUse::Fence)};
    } else if (name.text == "Fork") {
      const FunctionId child = CoreThreadParser(unit_, repeated_ || loopDepth_ > 0).parse(false);
      in = {.opcode = Opcode::Fork,
            .result = temporary(),
            .a = Operand::of(program.functions[child].address.bits)};
    } else if (name.text == "Join") {
      in = {.opcode = Opcode::Join, .a = value()};
    } else if (name.text == "Lock" || name.text == "Unlock") {
      const bool locks = name.text == "Lock";
      in = {.opcode = locks ? Opcode::Lock : Opcode::Unlock,
            .order = locks ? Order::Acquire : Order::Release,
            .a = use(tokens.expectName("a mutex"), Role::Mutex).operand};
    } else if (name.text == "Assert") {
      in = {.opcode = Opcode::Check, .errorKind = ErrorKind::Assertion, .a = value()};
    } else {
      tokens.fail(name,
                  "unknown statement " + name.quoted() +
                      suggestion(name.text, {"Load", "Store", "RMW", "CAS", "Fence", "Fork", "Join", "Lock",
                                             "Unlock", "Assert", "if", "while", "exists", "forall"}));
    }
    tokens.expect(")", "to end " + name.quoted());
    emit(name, in);
    return in.result;
  }

  Instruction store() {
    const Token first = tokens.peek();
    const auto swapped = [&] {
      tokens.fail(first,
                  "the value comes first and the atomic location second, as in 'Store(1, x, release)'");
    };
    const auto known = unit_.names.find(first.text);
    if (known != unit_.names.end() && known->second.role == Role::Atomic && tokens.peekSecond().text == ",")
      swapped();
    Instruction in{.opcode = Opcode::Store, .b = value()};
    comma();
    if (first.isName() && (!tokens.peek().isName() || tokens.peekSecond().text != ",") &&
        tokens.peekSecond().text != ")")
      swapped();
    in.a = atomic();
    in.order = orderArgument(OrderUse::Store);
    return in;
  }

  Instruction compareExchange() {
    Instruction in{.opcode = Opcode::CompareExchange, .result = temporary(), .a = atomic()};
    comma();
    in.b = value();
    comma();
    in.c = value();
    in.order = orderArgument(OrderUse::Update);
    in.failureOrder = orderArgument(OrderUse::Failure);
    return in;
  }

  /// The formula's code follows the update. Shared names in it are read before the update.
  Register update(const Token& name) {
    Instruction in{
        .opcode = Opcode::Update, .variant = Variant::Formula, .result = temporary(), .a = atomic()};
    in.order = orderArgument(OrderUse::Update);
    comma();
    parameter_ = {.operand = Operand::of(in.result),
                  .type = CType::wide(),
                  .token = tokens.expectName("a function such as 'v => v + 1'")};
    tokens.expect("=>", "as in 'v => v + 1'");
    const Register output = temporary();
    in.detail = output.get();
    const Label reads = builder.newLabel();
    const Label start = builder.newLabel();
    const Label done = builder.newLabel();
    builder.jump(reads);
    builder.place(start);
    emit(name, in);
    builder.copy(output, value());
    builder.jump(done);
    builder.place(reads);
    for (const auto& [target, cell] : std::exchange(earlyReads_, {}))
      builder.copy(target, loaded(cell).operand);
    builder.jump(start);
    builder.place(done);
    parameter_ = {};
    tokens.expect(")", "to end 'RMW'");
    return in.result;
  }

  Unit& unit_;
  bool repeated_;
  FunctionId function_;
  unsigned loopDepth_ = 0;
  Expression parameter_;  ///< The `v` of `v => v + 1`.
  std::vector<std::pair<Register, Expression>> earlyReads_;
};

class CoreScope final : public ConditionScope {
 public:
  explicit CoreScope(Unit& unit) : unit_(unit) {}

  Observable threadRegister(const Token& thread, const Token& name) override {
    unit_.tokens.fail(thread,
                      fmt::format("names need no thread in the core language; write '{}'", name.text));
  }

  Observable location(const Token& token, std::optional<Value> element) override {
    if (element) unit_.tokens.fail(token, "the core language has no arrays");
    const auto found = unit_.names.find(token.text);
    if (found == unit_.names.end())
      unit_.tokens.fail(
          token, "the program has no name " + token.quoted() + suggestion(token.text, namesIn(unit_.names)));
    const Operand home = found->second.home.value_or(Operand{});
    return {.name = found->first,
            .thread = home.source ? found->second.user : FunctionId{},
            .holder = home.source,
            .address = Address{home.constant}};
  }

  std::optional<Value> addressOf(const Token& /*name*/) override { return std::nullopt; }

 private:
  Unit& unit_;
};

Program parsePass(SourceFile file, ParseSemantics parseSemantics,
                  std::map<std::string, Name, std::less<>>& names) {
  Program program{.language = Language::Core,
                  .parseSemantics = parseSemantics,
                  .name = std::filesystem::path(file.path()).stem().string()};
  program.files.add(std::move(file));
  Tokens tokens(program.file());
  if (tokens.atEnd()) throw InputError(program.file().path(), "the file holds no program");
  Unit unit{tokens, program, names, {}};
  program.roots.push_back(CoreThreadParser(unit, false).parse(true));
  CoreScope scope(unit);
  program.condition = parseCondition(tokens, scope);
  for (auto& [id, body] : unit.bodies) {
    body.observed = observedRegisters(program.condition, id);
    defineFunction(program, id, std::move(body));
  }
  return program;
}

}  // namespace

Program parseCore(SourceFile file, ParseSemantics parseSemantics) {
  std::map<std::string, Name, std::less<>> names;
  parsePass(file, parseSemantics, names);
  for (auto& [text, name] : names) name.home.reset();
  return parsePass(std::move(file), parseSemantics, names);
}

}  // namespace fencepost
