"""Load buffering. A built-in model rules most cycles out early; its cat file tries every one."""
import os
import random

from support import SUITE, Case

SCALE = float(os.environ.get("FENCEPOST_TEST_SCALE", 1))


def thread(dice):
    """Statements that are both C and litmus. Reads tend to come first, and few accesses synchronise."""
    statements = []
    for step in range(length := dice.choice([2, 2, 3, 3, 4])):
        earlier = f"r{dice.randrange(step)}" if step else "1"
        cell = dice.choice(["x", "x", "y", "y", "&a[0]", "&a[1]", f"&a[{earlier} & 1]", f"&a[{earlier} % 2]", f"&a[{earlier}]"])
        value = dice.choice(["1", "1", "1", "2", earlier])
        load, store, both = ("memory_order_" + dice.choice(["relaxed"] * 4 + [strong, strong, "seq_cst"]) for strong in ("acquire", "release", "acq_rel"))
        reads = [f"r{step} = atomic_load_explicit({cell}, {load});"] * 5 + [f"r{step} = *(int*){cell};"]
        writes = [f"atomic_store_explicit({cell}, {value}, {store});"] * 5 + [f"*(int*){cell} = {value};"]
        updates = [f"r{step} = atomic_fetch_add_explicit({cell}, 1, {dice.choice([load, store, both])});",
                   f"atomic_compare_exchange_strong_explicit({cell}, &r{step}, {value}, {both}, memory_order_relaxed);"]
        fences = [f"atomic_thread_fence({each});" for each in (load, store, both)]
        statement = dice.choice(reads + updates if step == 0 else writes + updates if step == length - 1 else reads + writes + updates + fences * 2)
        statements.append(f"if ({earlier} {dice.choice(['==', '!=', '<'])} {dice.randrange(3)}) {statement}" if step and dice.random() < 0.25 else statement)
    return "int r0 = 0, r1 = 0, r2 = 0, r3 = 0; " + " ".join(statements)


def threads(seed):
    dice = random.Random(seed)
    return [thread(dice) for _ in range(dice.choice([2, 2, 3]))]


def litmus(bodies):
    return "C t { int a[2]; }\n" + "".join(f"P{i}(int* x, int* y, int* a) {{ {body} }}\n" for i, body in enumerate(bodies))


def source(bodies):
    return ("#include <pthread.h>\n#include <stdatomic.h>\natomic_int X, Y, a[2];\n#define x (&X)\n#define y (&Y)\n" +
            "".join(f"void* f{i}(void* p) {{ {body} return p; }}\n" for i, body in enumerate(bodies)) + "int main() { pthread_t t[3]; " +
            "".join(f"pthread_create(&t[{i}], 0, f{i}, 0); " for i in range(len(bodies))) +
            "".join(f"pthread_join(t[{i}], 0); " for i in range(len(bodies))) + "}\n")


def summary(result):
    return result["executions"], {each["kind"] for each in result["errors"]}, {each["reason"] for each in result["incomplete"]}


class Cycles(Case):
    def summaries(self, model, files, *flags):
        return [summary(each) for each in self.results("check", "--model", model, *flags, *files, status=None)]

    def test_random_tests_and_their_c_twins(self):
        programs = [threads(seed) for seed in range(int(400 * SCALE))]
        files = [self.write(f"{seed}.litmus", litmus(bodies)).name for seed, bodies in enumerate(programs)]
        for model in ("c11", "c20"):
            wanted = self.summaries(f"{model}.cat", files)
            for bodies, found, expected in zip(programs, self.summaries(model, files), wanted, strict=True):
                self.assertEqual(found, expected, litmus(bodies))
        cyclic = [seed for seed, acyclic in enumerate(self.summaries("rc11", files))
                  if wanted[seed][0] > acyclic[0] and not wanted[seed][2]]
        self.assertGreater(len(cyclic), 20)
        twins = [self.write(f"{seed}.c", source(programs[seed])).name for seed in cyclic]
        for seed, found in zip(cyclic, self.summaries("c20", twins, "--count", "--keep-going"), strict=True):
            self.assertEqual(found, wanted[seed], source(programs[seed]))

    def test_both_threads_of_a_cycle_index_with_what_they_read(self):
        for index in ("r0", "r0 & 1", "r0 % 2"):
            bodies = [f"int r0 = atomic_load_explicit({read}, memory_order_relaxed); int r1 = atomic_load_explicit(&a[{index}], memory_order_relaxed); "
                      f"atomic_store_explicit({written}, 1, memory_order_relaxed);" for read, written in ("xy", "yx")]
            files = self.write("t.litmus", litmus(bodies)), self.write("t.c", source(bodies))
            self.assertEqual(self.summaries("c20", files, "--count"), [(4, set(), set())] * 2)

    def test_cycles_through_what_only_sources_have(self):
        for program, errors, gaps in (
                ("cycles/through-trylock.c", {"assertion"}, set()),
                ("cycles/through-reused-block.c", {"assertion"}, set()),
                ("cycles/through-constant-table.c", set(), {"thin-air"}),
                ("cycles/through-local-table.c", set(), {"thin-air"}),
                ("cycles/through-mixed-sizes.c", set(), {"load-buffering"})):
            self.assertEqual(summary(self.result("check", "--model", "c20", "--keep-going", self.copy(program)))[1:], (errors, gaps), program)

    def test_the_suite_is_complete_under_cxx20(self):
        results = self.results("check", "--model", "c20", SUITE / "programs")
        self.assertEqual([(each["complete"], each["errors"]) for each in results], [(True, [])] * 11)

    def test_a_pointer_that_would_have_to_be_guessed_leaves_the_search_incomplete(self):
        name = self.copy("cycles/guessed-pointer.c")
        self.assertEqual(summary(self.result("check", "--model", "c20", name, status=3))[2], {"load-buffering"})
