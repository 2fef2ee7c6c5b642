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
        helpers = ("#include <assert.h>\n#include <pthread.h>\n#include <stdlib.h>\n#define GET(p) atomic_load_explicit(p, memory_order_relaxed)\n"
                   "#define PUT(p, v) atomic_store_explicit(p, v, memory_order_relaxed)\npthread_mutex_t m = PTHREAD_MUTEX_INITIALIZER;\n"
                   "const int same[2] = {0, 1}; union { _Atomic long whole; int halves[2]; } u; void* _Atomic block;\n")
        echo = "if (GET(y)) PUT(x, 1);"
        for bodies, errors, gaps in (
                (["if (GET(x)) { pthread_mutex_lock(&m); pthread_mutex_unlock(&m); }", "if (pthread_mutex_trylock(&m)) { PUT(x, 1); assert(0); } pthread_mutex_unlock(&m);"], {"assertion"}, set()),
                (["void* q = malloc(4); block = q; int r = GET(x); free(q); assert(!r);", "void* old = block; void* q = malloc(4); if (q == old) PUT(y, 1); free(q);", echo], {"assertion"}, set()),
                (["PUT(y, same[GET(x)]);", "int r = GET(y); PUT(x, same[r]); assert(!r);"], set(), {"thin-air"}),
                (["int t[2] = {0, 1}; PUT(y, t[GET(x) & 1]);", "int t[2] = {0, 1}; int r = GET(y); PUT(x, t[r & 1]); assert(!r);"], set(), {"thin-air"}),
                (["int r = u.halves[0] = GET(x); assert(GET(&u.whole) == r); PUT(y, 1);", echo], set(), {"load-buffering"})):
            self.assertEqual(self.summaries("c20", [self.write("t.c", helpers + source(bodies))], "--keep-going")[0][1:], (errors, gaps), bodies)

    def test_the_suite_is_complete_under_cxx20(self):
        results = self.results("check", "--model", "c20", SUITE / "programs")
        self.assertEqual([(each["complete"], each["errors"]) for each in results], [(True, [])] * 11)

    def test_a_pointer_that_would_have_to_be_guessed_leaves_the_search_incomplete(self):
        bodies = [f"int* q = atomic_load_explicit(&{read}, memory_order_relaxed); if (q) *q = 1; atomic_store_explicit(&{written}, &{own}, memory_order_relaxed);"
                  for read, written, own in ("uvm", "vun")]
        self.write("t.c", "int m, n; int* _Atomic u; int* _Atomic v;\n" + source(bodies))
        self.assertEqual(summary(self.result("check", "--model", "c20", "t.c", status=3))[2], {"load-buffering"})
