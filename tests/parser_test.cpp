// The two text languages: what they accept, and how they refuse.
#include "tests/support.hpp"

namespace fencepost::test {
namespace {

std::string onlyState(const Program& program) {
  const Texts states = statesOf(program, search(program, {}));
  REQUIRE(states.size() == 1);
  return *states.begin();
}

/// The value of `r` after `statements`.
std::string valueOf(const std::string& statements) {
  const std::string state =
      onlyState(litmus("{ int a[3] = {1, 2, 3}; } P0 (int* a) { " + statements + " } locations [0:r]"));
  return state.substr(4, state.size() - 5);
}

Diagnostic refusal(const std::string& path, const std::string& text) {
  try {
    const SourceFile file(path, text);
    languageOf(file) == Language::Litmus ? parseLitmus(file) : parseCore(file);
  } catch (const InputError& error) {
    return error.diagnostic();
  }
  return {.message = "accepted"};
}

}  // namespace

// The expected values are what this compiler makes of the same text.
#define LIKE_C(...)                                         \
  {                                                         \
    std::array<int, 3> cells{1, 2, 3};                      \
    [[maybe_unused]] int* a = cells.data();                 \
    __VA_ARGS__;                                            \
    CHECK(valueOf(#__VA_ARGS__ ";") == std::to_string(+r)); \
  }

TEST_CASE("expressions and statements mean what they do in C") {
  // NOLINTBEGIN
  LIKE_C(int r = 1 + 2 * 3 - 8 / 3 % 2 + (5 << 2 >> 1));
  LIKE_C(int m = -7; int r = m / 2 * 10 + m % 2);
  LIKE_C(int m = -1; unsigned u = 1; int r = (m < 1) + 2 * ((unsigned)m < u) + 4 * (u - 2 > 0));
  LIKE_C(unsigned char r = 200; r += 100);
  LIKE_C(signed char r = (signed char)200);
  LIKE_C(unsigned r = 0; --r);
  LIKE_C(uint64_t r = ~0UL);
  LIKE_C(long r = 1L << 41; r = (int)r + 0x10 + 010);
  LIKE_C(int r = ((6 & 3) | (8 ^ 1)) + !5 + ~0 + (2 >= 2) + (3 != 3));
  LIKE_C(bool b = 256; int r = b + b);
  LIKE_C(int z = 0; int r = (z && 1 / z) || (z ? 5 : z + 1 ? 6 : 7) == 6);
  LIKE_C(int i = 1; int r = i++; r = r * 10 + ++i);
  LIKE_C(int r = 0; for (int i = 0; i < 30; i++) {
    if (i % 2) continue;
    if (i > 20) break;
    r += i;
  });
  LIKE_C(int r = 1; do { r *= 3; } while (r < 100000));
  LIKE_C(int* p = a + 1; *p += 5; p[1]++; int r = a[0] + *(a + 1) * *&a[2]);
  // NOLINTEND
}

TEST_CASE("signed arithmetic wraps at its declared width") {
  CHECK(valueOf("int r = 2147483647; r++;") == "-2147483648");
  CHECK(valueOf("atomic_store(a, 2147483647); atomic_fetch_add(a, 2); int r = *a;") == "-2147483647");
}

TEST_CASE("undefined arithmetic and bad pointers are errors of the program") {
  const auto [statement, error] = GENERATE(table<std::string, std::string>({
      {"int r = 1 / *x;", "division by zero"},
      {"int r = 5 % *x;", "division by zero"},
      {"int r = (-2147483647 - 1) / (*x - 1);", "overflow in a division"},
      {"long r = (-9223372036854775807L - 1) % (*x - 1);", "overflow in a division"},
      {"int r = 1 << (*x + 32);", "shift by a negative or too large count"},
      {"int r = 1 >> (*x - 1);", "shift by a negative or too large count"},
      {"int r = x[1];", "out-of-bounds access: x[1]"},
      {"int* p = 0; *p = 1;", "access through a null pointer"},
  }));
  const Program program = litmus("{} P0 (int* x) {" + statement + "}");
  CHECK(errorsOf(program, search(program, {})) == Texts{error});
}

TEST_CASE("the header, the initial state and the condition have many spellings") {
  const Program program = parseLitmus({"t.litmus", R"x(

    C a+b.litmus (alias) "one { two"
    Cycle=Rfe {odd}
    (* a (* nested *) comment *) // another
    { [x] = 1; y = -2; _Atomic int z = ATOMIC_VAR_INIT(3); int *p = &x; 0:given = 4; atomic_int w }
    void P0 (const volatile int* x, int** p, atomic_int* z) { /* here (*x) is no comment */
      int r0 = (*x);
      r1 = atomic_fetch_sub(z, given);
      int never;
    }
    regions: x:GLOBAL
    locations [p; y; 0:never]
    filter w = 0
    exists 0:r0 != 0 /\ not ([z] = 3) /\ (false \/ P0:r1 = 3))x"});
  CHECK(program.name == "a+b");
  CHECK(onlyState(program) == "0:never=0; 0:r0=1; 0:r1=3; [p]=x; [y]=-2; [z]=-1;");
  CHECK(search(program, {}).satisfying(program.condition) == 1);
}

TEST_CASE("an update's formula may branch and read shared names") {
  CHECK(onlyState(core("step := 5; t = Fork(old = RMW(a, relaxed, v => v == 0 ? step * 2 : 1 / v)); Join(t); "
                       "locations [a; old]")) == "a=10; old=0;");
}

TEST_CASE("a name in a fork that repeats is shared") {
  const Program program = core("while (i < 2) { Fork(n := n + 1); i := i + 1; }");
  CHECK(errorsOf(program, search(program, {})) == Texts{"data race on n"});
}

TEST_CASE("a register that the thread never mentions is not quietly 0") {
  const std::string threads = "{} P0 (int* x) { int r0 = *x; } ";
  const Program program = litmus(threads + "exists (0:r9=1)");
  CHECK(onlyState(program) == "0:r9=0;");
  REQUIRE(program.warnings.size() == 1);
  CHECK(contains(program.warnings.front().message, "no register 'r9'"));

  const std::string clause = GENERATE("~exists (0:r9=1)", "forall (0:r9=0)", "filter (0:r9=1) exists (x=0)");
  CHECK(contains(refusal("t.litmus", "C t\n" + threads + clause).message, "no register 'r9'"));
}

TEST_CASE("a thread with few registers may share a name with one that has many") {
  std::string text;
  for (int i = 0; i < 1000; ++i) text += "r" + std::to_string(i) + " := 7; ";
  text += "t = Fork(while (r999 < 9) { r999 := r999 + 1; }); Join(t); locations [r999]";
  CHECK(onlyState(core(text)) == "r999=9;");
}

TEST_CASE("doubtful code gets a warning") {
  const auto [statement, warning] = GENERATE(table<std::string, std::string>({
      {"*x = 1;", "declared atomic"},
      {"atomic_load_explicit(x, memory_order_release);", "makes no sense for a load"},
      {"atomic_store_explicit(x, 1, memory_order_acquire);", "makes no sense for a store"},
      {"atomic_load_explicit(x, memory_order_consume);", "consume is treated as acquire"},
      {"int r = atomic_load(x) + atomic_load(x);", "unsequenced"},
  }));
  const Program program = litmus("{} P0 (atomic_int* x) {" + statement + "}");
  REQUIRE(program.warnings.size() == 1);
  CHECK(contains(program.warnings.front().message, warning));
}

TEST_CASE("a slip is refused at its place, with its cause") {
  // Each '^' marks where the caret belongs.
  const auto [marked, errorKind] = GENERATE(table<std::string, std::string>({
      {"C t {} P0 (int* x) { atomic_store_explicit(x, 1, ^memory_order_relase); }",
       "did you mean 'memory_order_release'?"},
      {"C t {} P0 (int* x) { ^atomic_stor(x, 1); }", "did you mean 'atomic_store'?"},
      {"C t {} P0 (int* x) { ^atomic_load(x, memory_order_relaxed); }", "write 'atomic_load_explicit'"},
      {"C t {} P0 (int* x) { atomic_store(^1, x); }", "the location comes first"},
      {"C t {} P0 (int* x) { int r = 1^\nint s; }", "expected ';'"},
      {"C t {} P0 (int* x) { *^y = 1; }", "add a parameter"},
      {"C t {} P0 (int* x) { ^x = 1; }", "write '*x'"},
      {"C t {} P0 (^atomic_itn* x) { }", "did you mean 'atomic_int'?"},
      {"C t ^\u201Cdoc\u201D {} P0 () { }", "typographic quote"},
      {"C t {} P0 () { } ^P2 () { }", "numbered in order"},
      {"C t {} P0 () { int r0; } exists (^1:r0=1)", "there is no thread 1"},
      {"C t {} P0 () { int r0; } exists (^r0=1)", "write '0:r0'"},
      {"C t {} P0 (int* flag) { } exists (^falg=1)", "did you mean 'flag'?"},
      {"C t {} P0 (int* x) { } ^exist (x=1)", "did you mean 'exists'?"},
      {"C t {} P0 (int* x) { } exists (x=1) ^(x=2)", "or the end of the file"},
      {"C t {} P0 (int* x) { ^/* open", "never closed"},
      {"C t {} P0 (int* x) { *x = ^99999999999999999999; }", "does not fit"},
      {"^AArch64 MP {}", "another architecture"},
      {"C t {} P0 (int* x) { ^WRITE_ONCE(*x, 1); }", "Linux kernel"},
      {"C t { __int128 x; } P0(int* ^x) {}", "128 bits in one place"},
      {"Store(^x, 1, relaxed);", "the value comes first"},
      {"r = Load(x, relaxed); Store(^x, r, relaxed);", "the value comes first"},
      {"r = Load(x, ^aquire);", "did you mean 'acquire'?"},
      {"r = Load(x, relaxed); ^x := 1;", "can be only one of them"},
      {"^r = 1;", "write ':='"},
      {"r := 1; exists (^s = 1)", "no name 's'"},
  }));
  std::string text = marked;
  const std::size_t caret = text.find('^');
  text.erase(caret, 1);
  const Diagnostic diagnostic = refusal("-", text);
  INFO(marked);
  CHECK(contains(diagnostic.message, errorKind));
  CHECK(diagnostic.line == 1);
  CHECK(diagnostic.column == caret + 1);
}

TEST_CASE("input beyond a limit is refused") {
  const auto repeated = [](const std::string& part, std::size_t count) {
    std::string text;
    for (std::size_t i = 0; i < count; ++i) text += part;
    return text;
  };
  for (const std::string opener : {"(", "-", "{", "*", "(int)", "if (1) ", "r = ", "1 ? "}) {
    CHECK(contains(refusal("t.litmus", "C t {} P0 () { int r; " + repeated(opener, 50'000)).message,
                   "nesting"));
  }
  for (const std::string opener : {"(", "~", "true => "}) {
    CHECK(contains(refusal("t.litmus", "C t {} P0 () {} exists " + repeated(opener, 50'000)).message,
                   "nesting"));
  }
  CHECK(contains(refusal("t.core", repeated("Fork(", 50'000)).message, "nesting"));
  std::string threads = "C t {}";
  for (unsigned i = 0; i <= limits::threads; ++i) threads += " P" + std::to_string(i) + " () {}";
  CHECK(contains(refusal("t.litmus", threads).message, "128 threads"));
}

}  // namespace fencepost::test
