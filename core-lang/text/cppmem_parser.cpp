// CppMem's notation: `{{{ ... ||| ... }}}`, members of atomics, `.readsvalue(v)` and undeclared registers.
// The statements and expressions are those of a litmus test.
#include <filesystem>

#include <fmt/format.h>

#include "core-lang/ir/long_integers.hpp"
#include "core-lang/text/condition_parser.hpp"
#include "core-lang/text/litmus_thread.hpp"
#include "core-lang/text/parse.hpp"

namespace fencepost {
namespace {

/// What all threads share.
struct Sketch {
  struct Routine {
    FunctionId id;
    std::size_t parameters;
  };
  Tokens& tokens;
  Program& program;
  /// It has nothing of the notation, so C's rules hold for it.
  bool isPlainC;
  std::map<std::string_view, Routine> routines;
  std::map<FunctionId, FunctionBody> bodies;
  std::vector<Observable> registers;
  std::vector<Observable> cells;
};

CType parseCellType(Tokens& tokens) {
  return tokens.accept("atomic_address") ? CType{.base = {}, .pointers = 1, .isAtomic = true}
                                         : parseType(tokens);
}

class CppMemThreadParser final : public LitmusThreadParser {
 public:
  enum class Role : std::uint8_t { Main, Branch, Routine };

  CppMemThreadParser(Sketch& sketch, std::string_view name, Role role, const ThreadScope& outer)
      : LitmusThreadParser(sketch.tokens, sketch.program, name),
        sketch_(sketch),
        role_(role),
        id_(sketch.program.declareFunction(std::string(name))) {
    inherit(outer);
  }

  /// From the opening parenthesis on.
  Sketch::Routine parseFunction(const Token& name) {
    constexpr std::size_t mostParameters = 2;
    std::uint32_t count = 0;
    if (tokens.at("void") && tokens.peekSecond().text == ")") tokens.next();
    for (; !tokens.accept(")"); ++count) {
      if (role_ == Role::Main) tokens.fail(tokens.peek(), "main can have no parameters here");
      if (count == mostParameters) tokens.fail(tokens.peek(), "a thread's function can have two parameters");
      const CType type = parseType(tokens);
      const Token parameter = tokens.expectName("a parameter");
      enterScope(parameter);
      declare(parameter, type);
      if (!tokens.at(")")) tokens.expect(",", "or ')' after this parameter");
    }
    tokens.expect("{", "to begin " + name.quoted());
    keep(parseBody()).parameters = count;
    tokens.next();
    return {id_, count};
  }

  /// Declares a shared variable.
  static Expression addCell(Sketch& sketch, ThreadScope& scope, const Token& name, CType type) {
    if (sketch.program.globals.size() >= limits::globals)
      sketch.tokens.fail(name, fmt::format("there are more than the limit of {} locations", limits::globals));
    const Address address = sketch.program.addGlobal({.name = std::string(name.text)});
    sketch.cells.push_back({.name = std::string(name.text), .address = address, .type = type.number()});
    return scope[std::string(name.text)] = {Expression::Kind::Memory, Operand::of(address.bits), type, name};
  }

 private:
  FunctionBody& keep(FunctionBody body) {
    for (const auto& [name, meaning] : scope()) {
      if (role_ == Role::Routine || meaning.kind != Expression::Kind::Variable || handles_.contains(name))
        continue;
      // CppMem takes only a name that starts with 'r' for a register.
      if (!name.starts_with('r') && std::ranges::count(sketch_.registers, name, &Observable::name) != 0 &&
          !mayBeUninitialised(meaning.operand.source))
        warn(meaning.token,
             meaning.token.quoted() +
                 " is not declared, so each thread has its own; declare it in main to share it");
      sketch_.registers.push_back({name, id_, meaning.operand.source, {}, meaning.type.number()});
    }
    return sketch_.bodies[id_] = std::move(body);
  }

  bool atSign(std::string_view sign) { return tokens.rest().starts_with(sign); }

  bool ownStatement(const Token& first) override {
    if (atSign("{{{")) return parallel(first), true;
    if (first.text == "thread" && tokens.peekSecond().isName()) return startThread(), true;
    const bool isMutex = first.text == "mutex" && tokens.peekSecond().isName();
    const bool isAddress = first.text == "atomic_address";
    if (role_ != Role::Main || (!isMutex && !isAddress && !startsType(first))) return false;
    CType type = isMutex ? (tokens.next(), CType{}) : parseCellType(tokens);
    do {
      while (tokens.accept("*")) type = type.pointer();
      const Token name = tokens.expectName("the name of a variable");
      if (tokens.at("[")) tokens.fail(tokens.peek(), "CppMem's notation has no arrays; write a litmus test");
      enterScope(name);
      initialise(addCell(sketch_, names(), name, type), isMutex || first.text == "mtx_t");
      type.pointers = isAddress ? 1 : 0;
    } while (tokens.accept(","));
    tokens.expect(";", "after this declaration");
    return true;
  }

  /// Initialising an atomic is a plain write, and one of a constant need be no event.
  void initialise(Expression cell, bool startsFree) {
    cell.type.isAtomic = false;
    const GlobalId global = Address{cell.operand.constant}.global();
    const std::string_view closing = tokens.accept("(") ? ")" : tokens.accept("{") ? "}" : "";
    const bool hasValue = !closing.empty() || tokens.accept("=");
    program.globals[global].uninitialised = !startsFree;
    // Each iteration has a new variable, which even its own initialiser may read.
    if (isInLoop() && !startsFree && (!hasValue || sketch_.isPlainC))
      emit(cell.token, {.opcode = Opcode::Store, .a = cell.operand, .c = Operand::of(~Value{0})});
    if (!hasValue) return;
    const Expression value = closing == "}" && tokens.at("}") ? Expression{} : loaded(expression());
    if (!closing.empty()) tokens.expect(closing, "after the initial value");
    endFullExpression(cell.token);
    if (value.operand.isConstant() && !isInLoop()) {
      program.globals[global].uninitialised = false;
      program.globals[global].initial = {value.type.isPointer() ? value.operand.constant
                                                                : convertedTo(cell.type, value).constant};
    } else {
      assign(cell, value);
    }
    endFullExpression(cell.token);
  }

  // Pointers here address whole cells that never die, which would hide errors of plain C.
  void notePointerUse(const Token& token) override {
    if (sketch_.isPlainC)
      tokens.fail(
          token,
          "under a cat model, --consume or --unsequenced, plain C can have no pointers; write a litmus test");
  }

  bool ownCall(const Token& name) override {
    if (name.text != "printf") return false;
    if (!tokens.skipString()) tokens.failExpecting("a format in quotes");
    while (tokens.at(",")) argument();
    return true;
  }

  std::string_view standardName(std::string_view name) const override {
    if (name == "cas" || name == "cas_weak") return "atomic_compare_exchange_weak";
    if (name == "cas_strong") return "atomic_compare_exchange_strong";
    return name == "fence" ? "atomic_thread_fence" : name;
  }

  void returned(const Token& keyword, const Expression& result) override {
    if (role_ != Role::Main) return;
    const Operand value = convertedTo({}, result);
    if (value == Operand::of(Value{0})) return;
    if (!sketch_.isPlainC)
      return warn(keyword,
                  "in CppMem's notation the status of main means nothing; write 'assert' to check a value");
    builder.position = tokens.positionOf(keyword);
    builder.check(builder.compute(temporary(), Operator::Equal, CType{}.number(), value, {}),
                  ErrorKind::ExitStatus);
  }

  Register fork(const Token& token, FunctionId child, std::array<Operand, 2> arguments = {}) {
    const Register handle = variable();
    emit(token, {.opcode = Opcode::Fork,
                 .result = handle,
                 .a = Operand::of(program.functions[child].address.bits),
                 .b = arguments[0],
                 .c = arguments[1]});
    return handle;
  }

  void parallel(const Token& opening) {
    std::vector<Register> children;
    do {
      tokens.skip(3);
      CppMemThreadParser child(sketch_, "a thread", role_ == Role::Routine ? role_ : Role::Branch, scope());
      while (!atSign("|||") && !atSign("}}}")) {
        if (tokens.at("}")) tokens.failExpecting("'|||' or '}}}'");
        child.statement();
      }
      child.keep(child.finishBody());
      children.push_back(fork(opening, child.id_));
    } while (atSign("|||"));
    const Token closing = tokens.peek();
    tokens.skip(3);
    for (const Register child : children) emit(closing, {.opcode = Opcode::Join, .a = Operand::of(child)});
  }

  void startThread() {
    tokens.next();
    const Token name = tokens.next();
    tokens.expect("(", "and the thread's function");
    const Token function = tokens.expectName("a function");
    const auto routine = sketch_.routines.find(function.text);
    if (routine == sketch_.routines.end())
      tokens.fail(function, "there is no function " + function.quoted() + " before this line");
    std::array<Operand, 2> arguments{};
    for (std::size_t i = 0; i < routine->second.parameters; ++i) arguments.at(i) = loaded(argument()).operand;
    endFullExpression(name);
    tokens.expect(")", "after the arguments");
    tokens.expect(";", "after this statement");
    const Operand handle = Operand::of(fork(name, routine->second.id, arguments));
    builder.copy(declare(name, CType::wide()).operand.source, handle);
    handles_.emplace(name.text);
  }

  bool ownMember(const Token& name, const Expression& object, Expression& result) override {
    if (name.text == "readsvalue") {
      result = loaded(object);
      const Operand isEqual = combine(name, "==", result, loaded(expression())).operand;
      emit(name, {.opcode = Opcode::Assume, .a = isEqual});
    } else if (name.text == "join") {
      emit(name, {.opcode = Opcode::Join, .a = loaded(object).operand});
    } else if (object.kind != Expression::Kind::Memory) {
      tokens.fail(object.token, fmt::format("{} needs a variable that main declares", name.quoted()));
    }
    return name.text == "readsvalue" || name.text == "join";
  }

  std::string howToDeclare(const Token& /*name*/) const override {
    return "declare it in main, or assign to it first";
  }

  Sketch& sketch_;
  Role role_;
  FunctionId id_;
  std::set<std::string, std::less<>> handles_;
};

/// A literal with an optional sign, converted as C does.
Value parseConstant(Tokens& tokens, CType type) {
  const bool isNegated = tokens.accept("-");
  if (!tokens.peek().isNumber()) tokens.failExpecting("a number");
  const Token literal = tokens.next();
  const Value magnitude = tokens.numberIn(literal);
  const NumberType own = literalType(literal, magnitude).number();
  const Value value = wrap(isNegated ? 0 - magnitude : magnitude, own);
  if (type.isBool && !type.isPointer()) return value != 0 ? 1 : 0;
  return type.number().bits == longBits ? compute(Operator::Lengthen, {longBits, own.isSigned}, value, 0)
                                        : wrap(value, type.number());
}

/// The registers, or if there are none, the variables.
void observeSketch(Sketch& sketch) {
  Condition& condition = sketch.program.condition;
  const std::vector<Observable>& all = sketch.registers.empty() ? sketch.cells : sketch.registers;
  for (Observable observable : all) {
    if (observable.thread && isSetInLoop(sketch.bodies[observable.thread].code, observable.holder)) continue;
    const auto earlier = std::ranges::count_if(condition.observables, [&](const Observable& other) {
      return other.name.substr(0, other.name.find('\'')) == observable.name;
    });
    observable.name.append(static_cast<std::size_t>(earlier), '\'');
    condition.observables.add(std::move(observable));
  }
  condition.shown = condition.observables.size();
}

}  // namespace

Program parseCppMem(SourceFile file, ParseSemantics parseSemantics) {
  Program program{.language = Language::CppMem,
                  .parseSemantics = parseSemantics,
                  .name = std::filesystem::path(file.path()).stem().string()};
  program.files.add(std::move(file));
  Tokens tokens(program.file());
  Sketch sketch{tokens, program, !isCppMem(program.file())};
  if (sketch.isPlainC)
    program.warnings.push_back(
        tokens.diagnose(tokens.peek(), "this C is read like a litmus test, so its arithmetic wraps"));
  if (const std::size_t splice = program.file().text().find("\\\n"); splice != std::string::npos)
    tokens.fail({.offset = splice}, "a line cannot be continued with a backslash here");
  ThreadScope globals;
  using enum CppMemThreadParser::Role;
  while (program.roots.empty()) {
    if (tokens.atEnd()) tokens.failExpecting("'int main()'");
    const CType type = parseCellType(tokens);
    const Token name = tokens.expectName("a function or a variable");
    if (tokens.accept("(")) {
      const bool isMain = name.text == "main";
      sketch.routines[name.text] =
          CppMemThreadParser(sketch, name.text, isMain ? Main : Routine, globals).parseFunction(name);
      if (isMain) program.roots.push_back(sketch.routines[name.text].id);
      continue;
    }
    if (globals.contains(name.text)) tokens.fail(name, name.quoted() + " is declared already");
    const Address address{CppMemThreadParser::addCell(sketch, globals, name, type).operand.constant};
    if (tokens.accept("=")) program.globals[address.global()].initial = {parseConstant(tokens, type)};
    tokens.expect(";", "after this declaration");
  }
  tokens.accept(";");
  if (!tokens.atEnd()) tokens.failExpecting("the end of the file after main");
  observeSketch(sketch);
  for (auto& [id, body] : sketch.bodies) {
    body.observed = observedRegisters(program.condition, id);
    defineFunction(program, id, std::move(body));
  }
  if (sketch.isPlainC) return program;
  // Any integer may hold an address.
  for (Instruction& instruction : program.code) instruction.type.keepsAddresses = true;
  for (Observable& observable : program.condition.observables) observable.type.keepsAddresses = true;
  return program;
}

}  // namespace fencepost
