"""The choices that C, C++ and POSIX leave open, and the less common parts of each."""
from program_files import Judge, tests_of
from snippets import Snippets

FORCED = "#include <cxxabi.h>\nvoid* leave(void*) { try { pthread_exit(nullptr); } catch (%s) { %s } return nullptr; } // C++"
START = "pthread_t t; pthread_create(&t, 0, %s, 0); %s pthread_join(t, 0);"


@tests_of("standards")
class Files(Judge):
    pass


class Standards(Snippets):
    def caveats(self, *words, **options):
        return [each["kind"] for each in self.result("check", *words, **options)["caveats"]]

    def test_the_unwinding_of_a_thread_must_go_on(self):
        self.verdicts((FORCED % ("...", ""), START % ("leave", ""), "abnormal termination"),
                      (FORCED % ("abi::__forced_unwind&", "throw;"), START % ("leave", ""), None))

    def test_the_library_may_catch_what_the_program_throws(self):
        self.verdicts(("#include <ostream>\nstruct Full : std::streambuf { int overflow(int) override { throw 1; } } full;",
                       "std::ostream out(&full); out << 'a'; assert(out.bad());", None))

    def test_a_weak_exchange_of_a_shared_pointer_may_fail(self):
        start = "auto old = std::make_shared<int>(1); std::atomic<std::shared_ptr<int>> slot(old);"
        self.verdicts(("", start + "assert(slot.compare_exchange_weak(old, nullptr));", "assertion"),
                      ("", start + "while (!slot.compare_exchange_weak(old, nullptr)) assert(*old == 1); assert(!slot.load());", None))

    def test_what_dies_with_its_owner(self):
        self.verdicts(
            ("#include <stdexcept>", 'const char* text = std::range_error("late").what(); return *text;', "use after free"),
            ("struct A { int n = 1; ~A() {} }; A* a; struct B { ~B() { assert(a->n); } }; // C++",
             "thread_local B early; thread_local A late; a = &late;", "use after the destructor"))

    def test_each_way_to_destroy(self):
        pool = "#include <memory>\n#include <variant>\nstruct B { virtual ~B() {} }; struct D : B { int n = 1; }; alignas(8) char room[16]; // C++"
        self.verdicts(*((pool, main, "use after the destructor") for main in (
            "D* d = new (room) D; static_cast<B*>(d)->~B(); return d->n;",
            "\n#define END(p) p->D::~D()\nD* d = new (room) D; END(d); return d->n;",
            "std::vector<int> v(3), w(1); int& last = v[2]; v = w; return last;",
            "static std::variant<std::monostate, int> v = 1; int& n = std::get<1>(v); v.emplace<0>(); return n;")))
        self.verdicts(("struct E { ~E() {} }; struct { [[no_unique_address]] E e; int n; } s; // C++", "s.e.~E(); return s.n;", None))

    def test_a_product_spreads_unset_bits(self):
        self.verdicts(("", "unsigned char* p = malloc(1); return *p * 256 >> 8;", "uninitialised read"),
                      ("long double kept;", "long double* p = malloc(16); kept = *p;", None))

    def test_misuse_of_ids_and_streams(self):
        self.verdicts(("void* run(void* p) { return p; }", START % ("run", "") + "pthread_cancel(t);", "valid range"),
                      ("", 'fclose(stdout); puts("late");', "valid range"),
                      ("void* run(void* p) { putchar_unlocked('a'); return p; }", START % ("run", "run(0);"), "data race"))

    def test_functions_with_hidden_state_race(self):
        for call in ("time_t t = 0; gmtime(&t);", "drand48();"):
            self.verdicts((f"#include <time.h>\nvoid* call(void* p) {{ {call} return p; }}", START % ("call", "call(0);"), "data race"))

    def test_an_inline_function_needs_no_other_definition(self):
        self.verdicts(("inline int twice(int n) { return 2 * n; }", "assert(twice(2) == 5);", "assertion"))

    def test_a_literal_keeps_its_bytes(self):
        (self.folder / "t.c").write_bytes(b'int main(void) { return sizeof "\xe9" != 2; }')
        self.assertEqual(self.result("check", "t.c")["errors"], [])

    def test_a_chosen_number_meets_the_constants_that_it_is_compared_with(self):
        self.verdicts(("int __VERIFIER_nondet_int(void);", "int n = __VERIFIER_nondet_int(); assert(n <= 700 || n >= 702);", "assertion"))

    def test_caveats(self):
        for before, main, kinds in (
                ("int slots[4];", "slots[pthread_self() % 4] = 1;", ["thread-ids"]),
                ("int slots[4];", "slots[std::hash<std::thread::id>()(std::this_thread::get_id()) % 4] = 1;", ["thread-ids"]),
                ("pthread_t id;", "id = pthread_self(); assert(id == pthread_self());", []),
                ("unsigned __VERIFIER_nondet_uint(void);", "assert(__VERIFIER_nondet_uint() % 2 < 2);", ["chosen-numbers"]),
                ("#include <execution>\nint a[5];", "std::fill(std::execution::par, a, a + 5, 1);", ["parallel-algorithm"]),
                ("#include <execution>\n#include <list>\nstd::list<int> a(2);", "std::fill(std::execution::par, a.begin(), a.end(), 1);", ["parallel-algorithm"])):
            self.assertEqual(self.caveats(self.snippet(before, main)), kinds, main)
        self.assertEqual(self.caveats(self.copy("standards/lanes-of-an-atomic.c")), ["mixed-sizes"])

    def test_arguments_and_input(self):
        name, given = self.copy("standards/usage.c"), self.write("given.txt", "step 21\n")
        self.assertEqual(self.caveats(name, "--", "-DWANTED=0"), ["arguments"])
        self.assertIn("--arg", self.fencepost("check", name, "--", "-DWANTED=1", status=1).stdout)
        self.assertIn("--input FILE", self.fencepost("check", "--arg", 1, name, "--", "-DWANTED=0", status=2).stderr)
        self.assertIn('"21\\n"', self.fencepost("check", "--arg", 1, "--input", given, name, "--", "-DWANTED=0").stdout)
        self.assert_error(self.result("check", "--arg", 2, "--input", given, name, "--", "-DWANTED=0", status=1), "data race")
        self.assertIn("cannot read it", self.fencepost("check", "--input", "missing.txt", name, status=2).stderr)
        reads = self.snippet("#include <iostream>", 'std::string word; int n; std::cin >> word >> n; assert(word == "step" && n == 21);')
        self.assertEqual(self.result("check", "--input", given, reads)["errors"], [])

    def test_a_refusal_lists_the_others(self):
        name = self.snippet("int first(void), second(void), third(void), unused(void);\nvoid never(void) { unused(); }",
                            "first(); first();\nsecond();\nthird();")
        said = self.fencepost("check", name, status=2).stderr
        self.assertRegex(said, r"(?s)'first'.*t.c:5: the external function 'second'\n  t.c:6: the external function 'third'")
        self.assertEqual((said.count("'first'"), said.count("'unused'")), (1, 0))
