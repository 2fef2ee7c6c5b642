#include "analysis/instrument.hpp"

#include <map>

#include <fmt/format.h>

#include "core-lang/text/condition_parser.hpp"
#include "core-lang/text/parse.hpp"

namespace fencepost {
namespace {

/// Copies a program that has parsed, statement by statement.
class Instrumenter {
 public:
  Instrumenter(const Program& program, MetadataLocks locks)
      : file_(program.file()), tokens_(file_), locks_(locks) {
    for (const Global& global : program.globals) {
      if (!global.function) shared_.insert(global.name);
    }
    while (file_.text().find(prefix_) != std::string::npos) prefix_ += '_';
    // A handle may be used before the text that forks its thread.
    Token beforeLast;
    Token last;
    for (Tokens scan(file_); !scan.atEnd() && !startsCondition(scan);
         beforeLast = std::exchange(last, scan.next())) {
      const bool forks = scan.at("Fork") && scan.peekSecond().text == "(";
      if (last.text == "=" || last.text == ":=")
        assignments_[beforeLast.text].push_back(forks ? threads_ : 0);
      if (forks) ++threads_;
    }
  }

  std::string run() {
    line(fmt::format(
        "// Vector clocks: {0}C_t_u of thread t, {0}L_m_u of mutex m, {0}R_x_u and {0}W_x_u of variable x.",
        prefix_));
    line(clock(0, 0) + " := 1;");
    while (!tokens_.atEnd() && !startsCondition(tokens_)) statement();
    return tokens_.atEnd() ? text_ : text_ + std::string(tokens_.rest());
  }

 private:
  void line(const std::string& text) { text_ += fmt::format("{:{}}{}\n", "", 2 * depth_, text); }
  std::string entry(char table, std::string_view key, unsigned thread) const {
    return fmt::format("{}{}_{}_{}", prefix_, table, key, thread);
  }
  std::string clock(unsigned owner, unsigned thread) const {
    return entry('C', std::to_string(owner), thread);
  }
  std::string fresh() { return fmt::format("{}t{}", prefix_, temporaries_++); }

  void merge(char table, std::string_view key, unsigned into) {
    for (unsigned u = 0; u < threads_; ++u)
      line(fmt::format("if ({0} < {1}) {{ {0} := {1}; }}", clock(into, u), entry(table, key, u)));
  }
  void tick() { line(fmt::format("{0} := {0} + 1;", clock(self_, self_))); }

  void access(std::string_view name, bool writes, const std::string& statement) {
    if (locks_ == MetadataLocks::Present) line(fmt::format("Lock({}X_{});", prefix_, name));
    for (const char table : std::string_view(writes ? "WR" : "W")) {
      for (unsigned u = 0; u < threads_; ++u) {
        if (u != self_) line(fmt::format("Assert({} <= {});", entry(table, name, u), clock(self_, u)));
      }
    }
    line(fmt::format("{} := {};", entry(writes ? 'W' : 'R', name, self_), clock(self_, self_)));
    line(statement);
    if (locks_ == MetadataLocks::Present) line(fmt::format("Unlock({}X_{});", prefix_, name));
  }

  void assign(std::string_view name, const std::string& value) {
    const std::string statement = fmt::format("{} := {};", name, value);
    shared_.contains(name) ? access(name, true, statement) : line(statement);
  }

  template <class Body>
  void block(const std::string& head, Body body, const char* tail = "}") {
    line(head);
    ++depth_;
    body();
    --depth_;
    line(tail);
  }

  // Each of these emits the reads of a part of an expression, and returns the rest. Only `?:`, `||` and `&&`
  // decide whether a read happens, so the other operators are copied as they stand.
  std::string expression() {
    std::string test = logical("||");
    if (!tokens_.accept("?")) return test;
    std::string result = fresh();
    const auto arm = [&] { assign(result, expression()); };
    block(fmt::format("if ({}) {{", test), arm);
    tokens_.next();
    block("else {", arm);
    return result;
  }

  std::string logical(std::string_view sign) {
    const auto operand = [&] { return sign == "||" ? logical("&&") : arithmetic(); };
    std::string left = operand();
    while (tokens_.accept(sign)) {
      const std::string result = fresh();
      assign(result, fmt::format("({}) != 0", std::exchange(left, result)));
      block(fmt::format("if ({}{}) {{", sign == "||" ? "!" : "", result),
            [&] { assign(result, fmt::format("({}) != 0", operand())); });
    }
    return left;
  }

  std::string arithmetic() {
    std::vector<std::string> parts;
    const auto isAtEnd = [&] {
      return tokens_.atEnd() || std::ranges::any_of(std::array{")", ";", "}", "?", ":", "||", "&&"},
                                                    [&](const char* sign) { return tokens_.at(sign); });
    };
    while (!isAtEnd()) {
      const Token token = tokens_.next();
      std::string& part = parts.emplace_back(token.text);
      if (token.text == "(") {
        part += expression() + ")";
        tokens_.next();
      } else if (token.isName() && shared_.contains(token.text)) {
        part = fresh();
        access(token.text, false, fmt::format("{} := {};", part, token.text));
      }
    }
    return fmt::format("{}", fmt::join(parts, " "));
  }

  std::string parenthesised() {
    tokens_.next();
    std::string inner = expression();
    tokens_.next();
    return inner;
  }

  void statementsUntil(std::string_view closing) {
    tokens_.next();
    while (!tokens_.accept(closing)) statement();
  }

  void conditional() {
    const Tokens::Nested nested(tokens_);
    block(fmt::format("if ({}) {{", parenthesised()), [&] { statementsUntil("}"); });
    if (tokens_.accept("else"))
      block("else {", [&] { tokens_.accept("if") ? conditional() : statementsUntil("}"); });
  }

  /// The reads of the condition come before the loop, and again at the end of each iteration.
  void loop() {
    const std::size_t start = text_.size();
    const std::string condition = parenthesised();
    const std::string reads = text_.substr(start);
    ++loops_;
    block(fmt::format("while ({}) {{", condition), [&] {
      statementsUntil("}");
      text_ += reads;
    });
    --loops_;
  }

  void fork(const Token& keyword, std::optional<std::string_view> handle) {
    if (loops_ > 0)
      tokens_.fail(keyword, "instrument needs a fixed number of threads, so it takes no Fork in a loop");
    const unsigned child = ++forks_;
    for (unsigned u = 0; u < threads_; ++u)
      line(fmt::format("{} := {};", clock(child, u), u == child ? "1" : clock(self_, u)));
    tick();
    const std::string result = fresh();
    const unsigned parent = std::exchange(self_, child);
    block(
        result + " = Fork(", [&] { statementsUntil(")"); }, ");");
    self_ = parent;
    if (handle) assign(*handle, result);
  }

  void join() {
    const Token handle = tokens_.peekSecond();
    const std::vector<unsigned>& sources = assignments_[handle.text];
    if (sources.size() != 1 || sources.front() == 0)
      tokens_.fail(
          handle,
          "instrument must know which thread this joins; give each Fork a name of its own, and join that");
    line(fmt::format("Join({});", parenthesised()));
    merge('C', std::to_string(sources.front()), self_);
  }

  void mutex(const Token& keyword) {
    tokens_.next();
    const std::string_view name = tokens_.next().text;
    tokens_.next();
    if (keyword.text == "Unlock") {
      for (unsigned u = 0; u < threads_; ++u)
        line(fmt::format("{} := {};", entry('L', name, u), clock(self_, u)));
      tick();
    }
    line(fmt::format("{}({});", keyword.text, name));
    if (keyword.text == "Lock") merge('L', name, self_);
  }

  void statement() {
    if (tokens_.accept(";")) return;
    Token first = tokens_.next();
    if (first.text == "if") return conditional();
    if (first.text == "while") return loop();
    if (tokens_.accept(":=")) return assign(first.text, expression());
    std::optional<std::string_view> target;
    if (tokens_.accept("=")) target = std::exchange(first, tokens_.next()).text;
    if (first.text == "Fork") return fork(first, target);
    if (first.text == "Join") return join();
    if (first.text == "Lock" || first.text == "Unlock") return mutex(first);
    if (first.text != "Assert")
      tokens_.fail(first, "instrument takes locks, forks and joins, but no atomics or fences");
    line(fmt::format("Assert({});", parenthesised()));
  }

  const SourceFile& file_;
  Tokens tokens_;
  MetadataLocks locks_;
  std::set<std::string, std::less<>> shared_;
  /// For each name, the thread that each assignment gives it, or 0 for another value.
  std::map<std::string_view, std::vector<unsigned>> assignments_;
  std::string prefix_ = "vc_";
  std::string text_;
  unsigned threads_ = 1;
  unsigned forks_ = 0;
  unsigned self_ = 0;
  unsigned depth_ = 0;
  unsigned loops_ = 0;
  unsigned temporaries_ = 0;
};

}  // namespace

std::string instrument(const SourceFile& file, MetadataLocks locks) {
  if (languageOf(file) != Language::Core) throw InputError(file.path(), "instrument takes a .core program");
  return Instrumenter(parseCore(file), locks).run();
}

}  // namespace fencepost
