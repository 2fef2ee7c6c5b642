#include <algorithm>
#include <array>
#include <utility>

#include <fmt/format.h>

#include "axiomatic/cat/syntax.hpp"
#include "axiomatic/cat/tokens.hpp"

namespace fencepost::cat {
namespace {

/// From the loosest. Only `\` groups to the left, and the others are associative.
constexpr std::array<std::string_view, 5> binarySigns{"|", "++", ";", "\\", "&"};
constexpr std::array<std::string_view, 3> testNames{"acyclic", "irreflexive", "empty"};

class ModelParser {
 public:
  ModelParser(const SourceFile& file, FileId id, const std::vector<std::string>& variants)
      : file_(file), id_(id), variants_(variants), words_(wordsOf(file)) {}

  ModelText parse() {
    // An architecture and a title, both optional.
    if (peek().kind == Token::Kind::Name) ++next_;
    if (peek().kind == Token::Kind::Name || peek().kind == Token::Kind::Text) ++next_;
    std::vector<Statement> all = statements();
    if (peek().kind != Token::Kind::End) failExpecting(aStatement);
    return {std::move(all), std::move(testedVariants_)};
  }

 private:
  static constexpr const char* aStatement = "a statement, such as 'let', 'acyclic' or 'include'";

  /// Bounds the depth of the tree, so that no input can overflow the stack.
  class Nested {
   public:
    explicit Nested(ModelParser& parser) : parser_(parser), before_(parser.depth_) { deepen(); }
    Nested(const Nested&) = delete;
    Nested& operator=(const Nested&) = delete;
    ~Nested() { parser_.depth_ = before_; }
    void deepen() {
      constexpr unsigned mostDepth = 300;
      if (++parser_.depth_ > mostDepth) parser_.fail("this is nested too deeply, or has too many operands");
    }

   private:
    ModelParser& parser_;
    unsigned before_;
  };

  const Token& peek(std::size_t ahead = 0) const {
    return words_[std::min(next_ + ahead, words_.size() - 1)];
  }
  bool at(std::string_view text, std::size_t ahead = 0) const {
    return peek(ahead).text == text && peek(ahead).kind != Token::Kind::Text;
  }
  bool accept(std::string_view text) { return at(text) && ++next_ != 0; }
  Position here() const {
    Position position = file_.positionAt(peek().offset);
    position.file = id_;
    return position;
  }
  [[noreturn]] void fail(std::string message) const {
    throw InputError(file_.diagnose(here(), std::move(message)));
  }
  [[noreturn]] void failExpecting(std::string_view what) const {
    fail(fmt::format(
        "expected {}, found {}", what,
        peek().kind == Token::Kind::End ? "the end of the file" : "'" + printable(peek().text, 40) + "'"));
  }
  void expect(std::string_view text) {
    if (!accept(text)) failExpecting(fmt::format("'{}'", text));
  }
  std::string take(Token::Kind kind, std::string_view what) {
    if (peek().kind != kind) failExpecting(what);
    return std::string(words_[next_++].text);
  }
  std::string name() { return take(Token::Kind::Name, "a name"); }
  bool atTest(std::size_t ahead) const {
    return std::ranges::any_of(testNames, [&](std::string_view test) { return at(test, ahead); });
  }

  std::vector<Statement> statements() {
    const Nested nested(*this);
    std::vector<Statement> all;
    while (peek().kind != Token::Kind::End && !at("end") && !at("else")) statement(all);
    return all;
  }

  void statement(std::vector<Statement>& all) {
    using enum Statement::Kind;
    Statement made{.position = here()};
    if (at("let")) {
      made.term = bindings();
      // herd tests this in each round, which comes to the same as testing the fixed point.
      if (made.term.isRecursive && accept("when")) {
        all.push_back(std::exchange(made, {.position = here()}));
        check(made);
      }
      accept("in");
    } else if (at("show") || at("unshow")) {
      return shows(all);
    } else if (accept("if")) {
      const bool holds = variant();
      std::array arms{statements(), accept("else") ? statements() : std::vector<Statement>()};
      expect("end");
      std::ranges::move(arms.at(holds ? 0 : 1), std::back_inserter(all));
      return;
    } else if (accept("include")) {
      made.kind = Include;
      made.name = take(Token::Kind::Text, "a file's name in quotes");
    } else if (accept("with")) {
      made.kind = With;
      made.name = name();
      expect("from");
      made.term = term();
    } else if (accept("procedure")) {
      made.kind = Procedure;
      made.name = name();
      made.term.parameters = pattern();
      expect("=");
      made.body = statements();
      expect("end");
    } else if (accept("call")) {
      made.kind = Call;
      made.term = {Term::Kind::Apply, here()};
      made.term.parts.push_back(nameTerm());
      made.term.parts.push_back(simple());
      if (accept("as")) made.name = name();
    } else if (at("enum") || at("instructions") || at("forall") || at("match") || at("debug") ||
               at("assert") || at("catdep")) {
      fail(fmt::format("'{}' is not supported; models of C need no tags, and choose orders with 'with'",
                       peek().text));
    } else {
      check(made);
    }
    all.push_back(std::move(made));
  }

  void check(Statement& made) {
    made.kind = Statement::Kind::Check;
    made.consequence = accept("flag")               ? Consequence::Flagged
                       : accept("undefined_unless") ? Consequence::Undefined
                                                    : Consequence::Forbidden;
    made.isNegated = accept("~");
    if (!atTest(0))
      failExpecting(made.consequence == Consequence::Forbidden && !made.isNegated
                        ? aStatement
                        : "'acyclic', 'irreflexive' or 'empty'");
    const auto* const test = std::ranges::find(testNames, words_[next_++].text);
    made.test = static_cast<Test>(test - testNames.begin());
    made.term = term();
    if (made.consequence == Consequence::Flagged && !at("as")) failExpecting("'as' and the flag's name");
    if (accept("as")) made.name = name();
  }

  void shows(std::vector<Statement>& all) {
    const auto kind = words_[next_++].text == "show" ? Statement::Kind::Show : Statement::Kind::Unshow;
    do {
      Statement made{kind, here(), {}, binary(0)};
      made.name = made.term.kind != Term::Kind::Name || at("as") ? (expect("as"), name()) : made.term.text;
      all.push_back(std::move(made));
    } while (accept(","));
  }

  bool atVariant(std::size_t ahead = 0) const {
    while (at("(", ahead)) ++ahead;
    return at("variant", ahead) || at("not", ahead) || peek(ahead).kind == Token::Kind::Text;
  }

  bool variant() {
    bool any = false;
    do {
      bool all = true;
      do {
        all = simpleVariant() && all;
      } while (accept("&&"));
      any = any || all;
    } while (accept("||"));
    return any;
  }

  bool simpleVariant() {
    const Nested nested(*this);
    if (accept("not")) return !simpleVariant();
    if (accept("(")) {
      const bool holds = variant();
      expect(")");
      return holds;
    }
    accept("variant");
    const std::string name(take(Token::Kind::Text, "a variant's name in quotes"));
    testedVariants_.insert(name);
    return std::ranges::count(variants_, name) != 0;
  }

  std::string patternName() { return accept("_") ? "_" : name(); }

  std::vector<std::string> patternNames() {
    std::vector<std::string> names{patternName()};
    while (accept(",")) names.push_back(patternName());
    return names;
  }

  std::vector<std::string> pattern() {
    if (!accept("(")) return {patternName()};
    std::vector<std::string> names = at(")") ? std::vector<std::string>() : patternNames();
    expect(")");
    return names;
  }

  /// From `let` up to any `in`.
  Term bindings() {
    Term let{Term::Kind::Let, here()};
    ++next_;
    let.isRecursive = accept("rec");
    do {
      Binding binding{at("(") ? pattern() : patternNames(), {Term::Kind::Function, here()}};
      const bool isFunction =
          binding.names.size() == 1 && (at("(") || at("_") || peek().kind == Token::Kind::Name);
      if (isFunction) binding.value.parameters = pattern();
      expect("=");
      isFunction ? binding.value.parts.push_back(term()) : void(binding.value = term());
      let.bindings.push_back(std::move(binding));
    } while (accept("and"));
    return let;
  }

  Term term() {
    const Nested nested(*this);
    Term made{Term::Kind::Tuple, here()};
    if (at("let")) {
      made = bindings();
      expect("in");
    } else if (accept("fun")) {
      made.kind = Term::Kind::Function;
      made.parameters = pattern();
      expect("->");
    } else if (accept("try")) {
      made.kind = Term::Kind::Try;
      made.parts.push_back(term());
      expect("with");
    } else if (at("if") || at("match")) {
      return at("if") ? conditional() : match();
    } else {
      do {
        made.parts.push_back(binary(0));
      } while (accept(","));
      return made.parts.size() == 1 ? std::move(made.parts.front()) : std::move(made);
    }
    made.parts.push_back(term());
    return made;
  }

  Term conditional() {
    Term refused{Term::Kind::Unsupported, here(), "'if' on anything but a variant"};
    ++next_;
    const bool isDecided = atVariant();
    const bool holds = isDecided && variant();
    if (!isDecided) {
      term();
      if (!accept("subset") && !accept("in")) expect("=");
      term();
    }
    expect("then");
    Term first = term();
    expect("else");
    Term second = term();
    return std::move(!isDecided ? refused : holds ? first : second);
  }

  Term match() {
    Term refused{Term::Kind::Unsupported, here(), "'match'"};
    for (unsigned open = 0; open += at("match") || at("begin") ? 1U : 0U, !at("end") || --open != 0;
         ++next_) {
      if (peek().kind == Token::Kind::End) expect("end");
    }
    ++next_;
    return refused;
  }

  static Term operation(const Position& position, std::string_view sign, Term first) {
    Term made{Term::Kind::Operator, position, std::string(sign)};
    made.parts.push_back(std::move(first));
    return made;
  }

  Term binary(std::size_t level) {
    if (level == binarySigns.size()) return unary();
    Term left = binary(level + 1);
    for (Nested nested(*this); at(binarySigns.at(level)); nested.deepen()) {
      left = operation(here(), binarySigns.at(level), std::move(left));
      ++next_;
      left.parts.push_back(binary(level + 1));
    }
    return left;
  }

  bool atSimple() const {
    return peek().kind == Token::Kind::Name || peek().kind == Token::Kind::Tag || at("0") || at("_") ||
           at("(") || at("[") || at("{") || at("begin");
  }

  Term unary() {
    Nested nested(*this);
    const Position start = here();
    if (accept("~")) return operation(start, "~", unary());
    Term made = application();
    for (; at("*") || at("+") || at("?") || at("^"); nested.deepen()) {
      made = operation(here(), peek().text, std::move(made));
      ++next_;
      if (made.text == "^") expect("-1");
      if (made.text == "*" && (atSimple() || (at("~") && !atTest(1))))
        made.parts.push_back(at("~") ? unary() : application());
    }
    return made;
  }

  Term nameTerm() {
    const Position position = here();
    return {Term::Kind::Name, position, name()};
  }

  Term application() {
    if (peek().kind != Token::Kind::Name) return simple();
    Term made = nameTerm();
    for (Nested nested(*this); atSimple(); nested.deepen()) {
      const Position start = made.position;
      made = operation(start, "", std::move(made));
      made.kind = Term::Kind::Apply;
      made.parts.push_back(simple());
    }
    return made;
  }

  Term simple() {
    const Position position = here();
    if (peek().kind == Token::Kind::Name) return nameTerm();
    if (accept("0")) return {Term::Kind::Empty, position};
    if (accept("_")) return {Term::Kind::Everything, position};
    if (peek().kind == Token::Kind::Tag) return ++next_, Term{Term::Kind::Unsupported, position, "a tag"};
    if (!atSimple()) failExpecting("a set or a relation");
    const std::string_view opening = words_[next_++].text;
    const std::string_view closing = opening == "("   ? ")"
                                     : opening == "[" ? "]"
                                     : opening == "{" ? "}"
                                                      : "end";
    if (opening == "{" && accept(closing)) return {Term::Kind::Empty, position};
    if (opening == "(" && accept(closing)) return {Term::Kind::Tuple, position};
    Term inner = term();
    expect(closing);
    if (opening == "{") return {Term::Kind::Unsupported, position, "a list in braces"};
    return opening == "[" ? operation(position, "[", std::move(inner)) : std::move(inner);
  }

  const SourceFile& file_;
  FileId id_;
  const std::vector<std::string>& variants_;
  std::set<std::string> testedVariants_;
  std::vector<Token> words_;
  std::size_t next_ = 0;
  unsigned depth_ = 0;
};

}  // namespace

ModelText parseModel(const SourceFile& file, FileId id, const std::vector<std::string>& variants) {
  return ModelParser(file, id, variants).parse();
}

}  // namespace fencepost::cat
