"""Reasons in the model's own relations, and what `diff` and `compare` say of their scope. The expected chains follow [atomics.order] and [atomics.fences]."""
import re

from litmus import litmus
from support import SUITE, Case

CLASSIC = SUITE / "classic"
STALE = "exists (1:r0=1 & 1:r1=0)"


class Reasons(Case):
    def cycles(self, path, *flags):
        return self.result("check", "--explain", "--no-expect", *flags, path)["explanation"]["cycles"]

    def steps(self, cycle):
        return " ".join(step["from"] + " " + step["relation"] for step in cycle["steps"])

    def test_release_and_acquire(self):
        path = CLASSIC / "mp-release-acquire.litmus"
        (cycle,) = self.cycles(path)
        self.assertEqual((self.steps(cycle), cycle["edges"]), ("a sb b sw c sb d rb", ["sb", "rf", "sb", "rb"]))
        self.assertIn("b synchronises with c, so a happens before d.", self.fencepost("check", "--explain", path).stdout)

    def test_fences(self):
        (cycle,) = self.cycles(self.write("t.litmus", litmus("W x 1 rlx, F rel, W y 1 rlx", "R y rlx, F acq, R x rlx", condition=STALE)))
        self.assertEqual(self.steps(cycle), "a sb b sw e sb f rb")
        self.assertRegex(cycle["reasons"][0], r"b synchronises with e, since b is a release fence before c .* d .* reads .* e is an acquire fence.* a happens before f")

    def test_a_release_sequence(self):
        path = self.write("t.litmus", litmus("W x 1 rlx, W y 1 rel", "R y acq, R x rlx", "add y 2 rlx", condition="exists (1:r0=3 & 1:r1=0)"))
        for model in ("c11", "c20", "rc11", "c20.cat"):
            self.assertRegex(self.cycles(path, "--model", model)[0]["reasons"][0], r"b synchronises with c, since c reads e .*release sequence of b")

    def test_an_allowed_outcome_says_what_fails_to_synchronise(self):
        self.assertIn("c reads b without synchronising", self.fencepost("check", "--explain", CLASSIC / "mp.litmus").stdout)

    def test_the_picture_stresses_the_same_steps(self):
        path = self.write("t.litmus", litmus("W x 1 rlx, F rel, W y 1 rlx", "R y rlx, F acq, R x rlx", condition=STALE))
        for model in ("c11", "x86", "arm"):
            dot = self.fencepost("render", "--model", model, path).stdout
            letters = dict(re.findall(r"(e\d+) \[pos.*label=<(\w+):", dot))
            thick = {(letters[a], name, letters[b]) for a, b, name in re.findall(r'(e\d+) -> (e\d+) \[label="([\w-]+).*penwidth=3', dot)}
            self.assertEqual(thick, {(step["from"], step["relation"], step["to"]) for step in self.cycles(path, "--model", model)[0]["steps"]})

    def test_a_cat_model_keeps_its_names(self):
        for check in ("acyclic ppo | rfe | co | fr", "let ghb = (ppo | rfe | fr)+ irreflexive ghb", "let rec ob = ppo | rfe | fr | ob; ob irreflexive ob"):
            self.write("m.cat", f'include "cos.cat" let ppo = po \\ (W * R) {check} as tso')
            self.assertEqual(self.steps(self.cycles(CLASSIC / "mp.litmus", "--model", "m.cat")[0]), "a ppo b rfe c ppo d fr")

    def test_each_cycle_is_shown_once(self):
        self.assertEqual(len({self.steps(cycle) for cycle in self.cycles(CLASSIC / "z6.litmus")}), 3)
        self.assertEqual(self.fencepost("check", "--explain", CLASSIC / "z6.litmus").stdout.count("forbids this cycle"), 3)
        self.assertEqual(self.fencepost("render", "--show", "forbidden", CLASSIC / "z6.litmus").stdout.count("forbidden by"), 3)

    def test_why_sc_races_where_c11_does_not(self):
        path = self.write("t.litmus", litmus("*d = 1;, W x 1 rel, W x 2 rlx", "R x acq, if (r0 == 2) r0 = *d;", condition="exists (1:r0=1)"))
        self.fencepost("check", path)
        for words in (("check", "--model", "sc"), ("compare", "--models", "c11,sc")):
            self.assertRegex(self.fencepost(*words, path, status=1).stdout, "Under c11 these two are ordered.*release sequence of b.*only updates continue")
        self.assertNotIn("note", self.result("check", "--model", "sc", "--no-expect", CLASSIC / "mp-race.litmus", status=1)["errors"][0])


class Scope(Case):
    def test_diff_says_what_it_leaves_out(self):
        self.assertRegex(self.fencepost("diff", CLASSIC / "lb.litmus").stdout, r"(?s)same 3 executions.*Compared: .*c11 allows 1 more execution")
        lb, mp = (result["left_out"] for result in self.results("diff", CLASSIC / "lb.litmus", CLASSIC / "mp.litmus"))
        self.assertEqual((lb["executions"], lb["cycle"]["edges"], mp), (1, ["sb", "rf"] * 2, {"executions": 0, "complete": True, "cycle": None}))

    def test_diff_names_the_correction_that_is_missing(self):
        for name in ("element-clock", "mark-sc"):
            result = self.result("diff", "--as-printed", "all", SUITE / "corrections" / f"{name}.litmus", status=1)
            self.assertEqual((len(result["as_printed"]), result["difference"]["corrections"]), (5, [name]))
        self.assertIn("correction is off: mark-sc", self.fencepost("diff", "--as-printed", "mark-sc", CLASSIC / "mp.litmus").stdout)

    def test_compare_takes_folders(self):
        differing = [result["name"] for result in self.results("compare", "--models", "c20,rc11", CLASSIC, status=1) if result["differs"]]
        self.assertEqual(differing, ["LB+ctrl", "LB"])
        self.write("bad.litmus", "C bad")
        self.assertIn("2 different, 0 incomplete, 1 unreadable", self.fencepost("compare", "--models", "c20,rc11", "bad.litmus", CLASSIC, status=2).stdout)

    def test_warnings_of_a_cat_model(self):
        for text, warning in (("(* nothing *)", "m.cat:1:1: this model has no check"),
                              ('include "cos.cat"\nempty rmw & (fre; coe)', "m.cat:2:7: 'rmw' is empty"),
                              ('include "cos.cat"\nirreflexive ([RMW] | rmw); fr; co', None)):
            self.write("m.cat", text)
            self.assertEqual([each[:len(warning)] for each in self.result("check", "--model", "m.cat", CLASSIC / "mp.litmus")["warnings"]], [warning] * bool(warning))
            self.assertEqual("warning" in self.fencepost("compare", "--models", "m.cat,m.cat", CLASSIC / "mp.litmus").stderr, bool(warning))


class CxxCalls(Case):
    def values(self, *threads, condition, flags=()):
        result = self.result("check", *flags, self.write("t.litmus", litmus(*threads, condition=condition)))
        return sorted(tuple(state["values"].values()) for state in result["states"])

    def test_members_are_the_calls_of_c(self):
        members = (["x->store(1, std::memory_order_relaxed);", "(*y).exchange(1, std::memory_order::release);"],
                   ["int r0 = y->fetch_add(0, std::memory_order_acquire);", "int r1 = x->load(std::memory_order_relaxed);"])
        self.assertEqual(self.values(*members, condition=STALE), [(0, 0), (0, 1), (1, 1)])
        self.assertEqual(self.values(["int e = 5;", "int r = x->compare_exchange_strong(e, 1);"], condition="locations [0:e; 0:r; x] exists (x=0)"), [(0, 0, 0)])

    def test_maximum_and_minimum(self):
        threads = (["atomic_fetch_max_explicit(x, -2, memory_order_relaxed);", "y->fetch_min(-2);"], ["x->fetch_max(3);", "atomic_fetch_min(y, 3);"])
        for flags in ((), ("--engine", "enumerate"), ("--engine", "operational"), ("--model", "arm")):
            self.assertEqual(self.values(*threads, condition="exists (x=3 & y=-2)", flags=flags), [(3, -2)])

    def test_slips(self):
        for statement, said in (("x.load();", "write '->load'"), ("x->lod();", "did you mean 'load'"), ("x->next = 1;", "structures are not supported"),
                                ("int e; x->compare_exchange_weak(&e, 1);", "by reference")):
            self.assertIn(said, self.fencepost("check", self.write("t.litmus", litmus([statement], condition="")), status=2).stderr)
