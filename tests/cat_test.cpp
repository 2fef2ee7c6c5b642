// Cat models: the language, the shipped ones against the built-in ones, and pruning.
#include "axiomatic/cat/library.hpp"
#include "axiomatic/cat/model.hpp"
#include "explorer/generate/random_program.hpp"
#include "tests/fuzz/targets.hpp"
#include "tests/support.hpp"

namespace fencepost::test {
namespace {

cat::Model modelOf(const std::string& text) { return cat::compileModel({"test.cat", text}, {}); }

Result searchUnder(cat::Model model, const Program& program) {
  return search(program, {.cat = std::make_shared<const cat::Model>(std::move(model))});
}

std::string catRefusal(const std::string& text) {
  try {
    modelOf(text);
  } catch (const InputError& error) {
    return error.diagnostic().format("error");
  }
  return "accepted";
}

/// Each thread copies what it reads into the other's location, in the way of `body`.
Program buffering(const std::string& body) {
  return litmus("{}\nP0(int* x, int* y) { int r = atomic_load_explicit(x, memory_order_relaxed); " + body +
                " }\nP1(int* y, int* x) { int r = atomic_load_explicit(y, memory_order_relaxed); *x = 1; }\n"
                "exists (0:r=1 /\\ 1:r=1)");
}

TEST_CASE("The shipped models agree with the built-in ones", "[property]") {
  for (const Model model : allModels) {
    const cat::Model shipped = cat::loadModel(std::string(nameOf(model)) + ".cat", {});
    for (std::uint64_t seed = 0; seed < seeds(60); ++seed) {
      const Program program = randomProgram(seed).parse();
      INFO(nameOf(model) << '\n' << program.file().text());
      const Result expected = search(program, {.model = model});
      const Result found = searchUnder(shipped, program);
      if (limitsOf(found).contains(Limit::LoadBuffering) && !program.loops.empty()) continue;
      REQUIRE(countsOf(found) == countsOf(expected));
      REQUIRE(errorsOf(program, found) == errorsOf(program, expected));
      REQUIRE(limitsOf(found) == limitsOf(expected));
    }
  }
}

TEST_CASE("Pruning loses no execution of a model that is not monotone", "[property]") {
  const std::string start = "include \"cos.cat\" acyclic po-loc | rf | co | fr ";
  for (const char* rest :
       {"acyclic po | rf \\ (rf; po)", "empty W \\ IW \\ domain(rf) \\ FW", "~empty rfe",
        "irreflexive ~(rf; po); fre; fre", "with S from linearisations(F, po) acyclic S; po; fre; po | rf",
        "let rec r = rf | r; po; r irreflexive r; (po \\ r)"}) {
    const cat::Model model = modelOf(start + rest);
    cat::Model unpruned = model;
    unpruned.pruning.resize(1);
    for (std::uint64_t seed = 0; seed < seeds(25); ++seed) {
      const Program program = randomProgram(seed).parse();
      INFO(rest << '\n' << program.file().text());
      REQUIRE(countsOf(searchUnder(model, program)) == countsOf(searchUnder(unpruned, program)));
    }
  }
}

TEST_CASE("The operators of the cat language") {
  const Program program =
      litmus("{}\nP0(int* x) { *x = 1; *x = 2; *x = 3; }\nP1(int* x) { int r = *x; }\nlocations [1:r; x]");
  const auto executions = [&](const std::string& text) {
    return searchUnder(modelOf(text), program).executions;
  };
  // Four writes to read, and three that may be the last.
  CHECK(executions("\"nothing\"") == 4 * 3);
  CHECK(executions("include \"cos.cat\"") == 4 * 6);
  CHECK(executions("with order from linearisations(W \\ IW, 0)") == 4 * 3 * 6);
  CHECK(executions("with order from linearisations(W, po | po^-1)") == 0);
  CHECK(executions("include \"cos-opt.cat\"") == 4);
  CHECK(executions("empty rf & IW * R") == 3 * 3);
  for (const char* law :
       {"let next = singlestep(po) let rec all = next | all; all call inclusion(po, all)",
        "let rec a = IW | range([b]; rf) and b = a & W empty a \\ M", "empty po* \\ po? empty po+ \\ po",
        "let twice f = fun r -> f(f(r)) let back(r) = r^-1 empty twice back po \\ po",
        "empty po; po \\ po; po; po; po", "let (a, b) = (R, W) empty a & b",
        "let r = try missing with 0 empty r", "let unused = missing",
        "if \"off\" empty po else ~empty po end", "(* (* nested *) *) empty ext & int # and a line"}) {
    INFO(law);
    CHECK(executions(law) == 4 * 3);
  }
}

TEST_CASE("Dependencies go by syntax") {
  const auto relates = [](const std::string& body, const std::string& relation) {
    return searchUnder(modelOf("flag ~empty " + relation + " as found"), buffering(body))
        .flags.contains("found");
  };
  CHECK(relates("*y = 1 + (r ^ r);", "data"));
  CHECK(relates("*(y + (r & 0)) = 1;", "addr"));
  CHECK(relates("if (r) { *y = 1; }", "ctrl"));
  CHECK(relates("if (r == 0 || *y) { *y = 1; }", "ctrl; [W]"));
  CHECK_FALSE(relates("if (r) {} *y = 1;", "ctrl"));
  CHECK_FALSE(relates("r = r && 1; *y = 1;", "ctrl"));
  CHECK_FALSE(relates("int s = r; s = 1; *y = s;", "data | addr | ctrl"));
  CHECK_FALSE(relates("*y = kill_dependency(r);", "data"));
  CHECK_FALSE(relates("*y = r ? 1 : 2;", "data"));
  const Program thinAir = litmus("{}\nP0(int* x, int* y) { *y = *x; }\nP1(int* x, int* y) { *x = *y; }");
  CHECK(searchUnder(modelOf("acyclic data | rf"), thinAir).complete());
  CHECK(limitsOf(searchUnder(modelOf("acyclic addr | rf"), thinAir)) == std::set{Limit::ThinAir});
}

TEST_CASE("A fault in a model has its place and its cause") {
  for (const auto& [text, said] : std::initializer_list<std::pair<std::string, std::string>>{
           {"let a = po\nacyclic a | rff", "test.cat:2:13: error: 'rff' is not defined; did you mean 'rf"},
           {"let a = missing\n\nacyclic a", "1:9: error: 'missing' is not defined"},
           {"acyclic co", "include \"cos.cat\""},
           {"acyclic po; W", "1:13: error: expected a relation, found a set"},
           {"let a = (po", "expected ')', found the end"},
           {"let rec f(x) = f(x)\nacyclic f(po)", "recursion does not end"},
           {"let rec f(x) = f(x) | f(x)\nacyclic f(po)", "recursion does not end"},
           {"let rec a = po \\ a", "need not settle"},
           {"include \"absent.cat\"", "cannot find 'absent.cat'"},
           {"flag empty po", "the flag's name"},
           {"(* open", "1:1: error: this comment has no"},
           {"acyclic " + std::string(100'000, '(') + "po", "nested too deeply"}}) {
    INFO(catRefusal(text));
    CHECK(contains(catRefusal(text), said));
  }
}

TEST_CASE("A model with a word taken out or doubled is refused or run", "[property]") {
  const std::string text = "include \"cos.cat\" let rs = [W]\n" +
                           cat::shippedModel("common.cat")->text().substr(30) + "acyclic psc";
  for (std::size_t at = 0; at + 1 < text.size(); at += 13) {
    const std::size_t end = std::min(text.find(' ', at + 1), text.size());
    CHECK_FALSE(fuzz::cat(text.substr(0, at) + text.substr(end)).empty());
    CHECK_FALSE(fuzz::cat(text.substr(0, end) + text.substr(at)).empty());
  }
}

}  // namespace
}  // namespace fencepost::test
