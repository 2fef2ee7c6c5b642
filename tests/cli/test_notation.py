"""CppMem's notation, consume, unsequenced operands and the other additions to the text languages."""
from support import Case


class Language(Case):
    def check(self, text, *flags, status=0):
        return self.result("check", *flags, self.write("t.c", text), status=status)

    def check_file(self, program, *flags, status=0):
        """As a .c file, so that its text has to tell the notation from C."""
        return self.result("check", *flags, self.copy(program, "t.c"), status=status)

    def test_readsvalue_pins_executions(self):
        self.assertEqual(self.check_file("notation/store-buffering-acquire.cppmem")["executions"], 1)
        self.assertEqual(self.check_file("notation/store-buffering-seq-cst.cppmem")["executions"], 0)
        self.check_file("notation/race-ruled-out.cppmem")

    def test_an_impossible_readsvalue_is_explained(self):
        self.copy("notation/store-buffering-default-orders.cppmem", "t.c")
        self.assertIn("Impossible", self.fencepost("check", "t.c").stdout)
        self.assertEqual(self.result("check", "--explain", "t.c")["explanation"]["cycles"][0]["edges"], ["sb", "rb"] * 2)
        self.assertIn("forbidden by seq_cst", self.fencepost("render", "t.c").stdout)
        self.fencepost("render", "t.c", "-o", "page.html")
        self.assertIn("would meet every readsvalue", (self.folder / "page.html").read_text())

    def test_the_spellings_of_cppmem(self):
        def values(body, status=0):
            return sorted(tuple(each["values"].values()) for each in self.check(f"int main() {{ {body} }}", status=status)["states"])

        for call, outcomes in (("cas_strong(&x, 0, N)", [(0, 1), (1, 0)]), ("atomic_compare_exchange_strong_explicit(&x, 0, N, acq_rel, relaxed)", [(0, 1), (1, 0)]),
                               ("cas(&x, 0, N)", [(0, 0), (0, 1), (1, 0)])):
            self.assertEqual(values("atomic_int x = 0; {{{ r1 = %s; ||| r2 = %s; }}}" % (call.replace("N", "1"), call.replace("N", "2"))), outcomes)
        self.assertEqual(values("int d = 1, e = 2; atomic_address p = &d; {{{ cas_strong(&p, &d, &e); ||| r = *p.load(); }}}"), [(1,), (2,)])
        fenced = self.check_file("notation/store-buffering-fences.cppmem")["states"]
        self.assertEqual(sorted(tuple(each["values"].values()) for each in fenced), [(0, 1), (1, 0), (1, 1)])
        values('int d = 0; printf("\\"%d\\n", d); {{{ d = 1; ||| printf("%d", d); }}}', status=1)
        self.assertIn("each thread has its own", self.check("int main() { {{{ x = 1; ||| x = 2; }}} }")["warnings"][0])

    def test_threads_mutexes_and_updates(self):
        result = self.check_file("notation/threads-and-mutex.cppmem")
        self.assertEqual([(each["values"], each["executions"]) for each in result["states"]], [({"ok": 1, "old": 6}, 2)])

    def test_consume_orders_only_what_depends_on_it(self):
        for program, status in (("notation/consume-dependent-read.cppmem", 0), ("notation/consume-independent-read.cppmem", 1),
                                ("notation/consume-killed-dependency.cppmem", 1)):
            self.assertTrue(self.check_file(program)["warnings"])
            self.assertEqual(self.check_file(program, "--consume", status=status)["warnings"], [])
        self.assertIn("R_con p=", self.fencepost("render", "--consume", "t.c", status=1).stdout.replace("<SUB>", "_").replace("</SUB>", ""))

    def test_a_variable_without_an_initialiser_must_be_written_first(self):
        for body, status in (("atomic_int x; {{{ x.store(1); ||| r = x.load(); }}}", 1), ("atomic_int x; {{{ x.store(1); ||| x.load().readsvalue(1); }}}", 0),
                             ("int y; {{{ y = 1; ||| ; }}} r = y;", 0), ("int y = 0; {{{ { int r; if (y) r = 1; y = r; } ||| ; }}}", 1),
                             ("mutex m; mtx_t n; {{{ { m.lock(); m.unlock(); } ||| { n.lock(); n.unlock(); } }}}", 0)):
            for flags in ([], ["--engine", "enumerate"], ["--engine", "operational"], ["--model", "rc11.cat"]):
                errors = self.check(f"int main() {{ {body} }}", *flags, status=status)["errors"]
                self.assertEqual([each["message"].split(":")[0] for each in errors], ["uninitialised read"] * status, body)

    def test_plain_c_keeps_its_errors_under_a_flag(self):
        for body, said in (("int x; int y; y = x;", "uninitialised read"), ("return 3;", "status other than 0"), ("int x = x + 1;", "uninitialised read"),
                           ("for (int i = 0; i < 2; i++) { int z; if (i == 0) z = 1; i = i * z; }", "uninitialised read"), ("int x = 0; x = 1 / x;", "division by zero")):
            self.assertIn(said, self.check(f"int main() {{ {body} }}", "--unsequenced", status=1)["errors"][0]["message"], body)
        self.check_file("notation/names-in-separate-blocks.c", "--unsequenced")
        for text, status in (("int main() { for (int i = 0; i < 2; i++) { int y = i ? y : 1; } }", 1), ("_Bool b = 256; int main() { return b; }", 1),
                             ("long x = -1u; int main() { return x > 0; }", 1), ("int main() { __int128 x = 1; x <<= 64; return x; }", 0),
                             ("int main() { long a = 0x560000100000; int b = a; return b != a; }", 1), ("int x = 1; int x; int main() { return x; }", 2),
                             ("int main(int count) { return count; }", 2), ("int main() { int x = 1; // \\\n x = 0;\n return x; }", 2)):
            self.check(text, "--unsequenced", status=status)
        for body, said in (("int* p; { int z = 1; p = &z; } return *p - 1;", "no pointers"), ("int x = 1; { int x = 0; } return x;", "declared already")):
            self.assertIn(said, self.fencepost("check", "--unsequenced", self.write("t.c", f"int main() {{ {body} }}"), status=2).stderr)

    def test_the_status_of_a_sketch_is_not_passed_over_in_silence(self):
        self.assertIn("status of main", self.check("int main() { int x = 0; {{{ x = 1; ||| ; }}} return x; }")["warnings"][0])

    def test_unsequenced_operands(self):
        result = self.check("int main() { int x = 2; int y; y = (x == (x = 3)); }", "--unsequenced", status=1)
        self.assertIn("unsequenced", result["errors"][0]["message"])
        self.check("int main() { int x = 2; int y = 1; y = (x == x) + (y && x); }", "--unsequenced")
        self.check("int main() { int x = 0; for (int i = 0; i < 2; i++) (i == 0 && x) + (i == 1 && (x = 1)); }", "--unsequenced")
        program = "notation/unsequenced-loads.cppmem"
        values = [[each["values"]["r"] for each in self.check_file(program, *flags)["states"]] for flags in ([], ["--unsequenced"])]
        self.assertEqual(values, [[0, 1, 11], [0, 1, 10, 11]])
        self.assertTrue(all(each["interleaving"] for each in self.check_file(program, "--unsequenced")["states"]))

    def test_integers_of_128_bits(self):
        big, top = 2 ** 100 + 7, 2 ** 128
        cases = {"a + a": 2 * big, "a * a % 1000": (big * big + top // 2) % top - top // 2, "-a / 3": -(big // 3), "a >> 98": 4, "(long)a": 7,
                 "a > 1": 1, "(__int128)18446744073709551615UL + 1": 2 ** 64, "(__int128)1 << 127 >> 127": -1, "(__uint128_t)-1 / a": (top - 1) // big}
        cases["a * a % 1000"] %= 1000
        body = " ".join(f"__int128 r{i} = {text};" for i, text in enumerate(cases))
        self.write("t.litmus", f"""C t\n{{ __int128 x = {big}; __uint128_t y = -2; }}
            P0(__int128* x, __uint128_t* y) {{ __int128 a = *x; {body} atomic_fetch_add(y, 1); }}
            locations [{"; ".join(f"0:r{i}" for i in range(len(cases)))}] forall (y={top - 1})""")
        (state,) = self.result("check", "t.litmus")["states"]
        self.assertEqual([int(value) for value in state["values"].values()], [*cases.values(), top - 1])

    def test_words_after_the_name(self):
        self.assertEqual(self.result("check", self.write("t.litmus", "C one and more words\n{}\nP0(int* x) { *x = 1; }"))["name"], "one")

    def test_instrument(self):
        self.write("t.core", "t = Fork(x := 1); x := 2; Join(t);")
        self.fencepost("instrument", "t.core", "-o", "out.core")
        self.assertEqual({each["kind"] for each in self.result("check", "out.core", status=1)["errors"]}, {"assertion"})
        self.assertIn("never overwritten", self.fencepost("instrument", "t.core", "-o", "t.core", status=2).stderr)
