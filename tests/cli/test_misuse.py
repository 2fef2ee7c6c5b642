"""Undefined uses of the language and the libraries, and the reads of calls that otherwise do nothing."""
from program_files import Judge, tests_of
from snippets import Snippets

ORDER = "memory order that is invalid"


@tests_of("misuse")
class Files(Judge):
    pass


class Misuse(Snippets):
    def test_invalid_orders(self):
        self.verdicts(
            *(("atomic_int x; int y, e;", main, ORDER) for main in (
                "atomic_store_explicit(&x, 1, memory_order_acquire);", "atomic_load_explicit(&x, memory_order_acq_rel);",
                "__atomic_store_n(&y, 1, __ATOMIC_CONSUME);", "__atomic_load(&y, &e, __ATOMIC_RELEASE);",
                "atomic_compare_exchange_strong_explicit(&x, &e, 1, memory_order_seq_cst, memory_order_release);")),
            *(("std::atomic<int> x; std::atomic_flag f;", main, ORDER) for main in (
                "x.store(1, std::memory_order_acq_rel);", "f.clear(std::memory_order_acquire);", "x.wait(1, std::memory_order_release);")),
            ("atomic_int x; int never;", "if (never) atomic_store_explicit(&x, 1, memory_order_acquire);", None),
            ("std::atomic<int> x; int e;", "x.compare_exchange_strong(e, 1, std::memory_order_release);", None))

    def test_threads_and_mutexes(self):
        self.verdicts(
            ("", "pthread_barrier_t b; pthread_barrier_init(&b, 0, 1); pthread_barrier_init(&b, 0, 1);", "second initialisation"),
            ("std::mutex m;", "std::thread([] { m.lock(); }).join();", "still holds a mutex"),
            ("", "std::mutex m; m.lock();", "mutex that is locked"),
            ("std::mutex m;", "std::lock_guard g(m); (void)m.try_lock();", "already holds"))

    def test_arguments_and_arithmetic(self):
        self.verdicts(
            ("", "aligned_alloc(24, 48);", "alignment"),
            ("", "void* p; assert(posix_memalign(&p, 3, 8) == EINVAL);", None),
            ("", "return 1 / 0;", "division by zero"),
            ("", "return 1 << 40;", "shift"),
            ("double d = 1e30;", "return (int)d;", "conversion"),
            ("int zero;", "return __builtin_ctz(zero);", "valid range"),
            ('char text[8] = "abcdefg";', "memcpy(text + 1, text, 4);", "overlap"),
            ('char text[20] = "abcdefghijklmnopq"; int n = 13;', 'memmove(text + 1, text, n); assert(!strcmp(text, "aabcdefghijklmopq"));', None),
            ("", 'printf("%f", 1);', "format"),
            ("", "std::vector<int> v; v.pop_back();", "precondition"),
            ("pthread_key_t key;", "pthread_setspecific(key, &key);", "uninitialised"),
            ("", 'printf("%s %s", "one");', "format"))

    def test_openmp_is_refused(self):
        name = self.snippet("int n;", "#pragma omp parallel\nn++;")
        self.assertRegex(self.fencepost("check", name, "--", "-w", status=2).stderr, r"^t.c:3:\d+: error: OpenMP is not modelled")

    def test_printf_reads_no_more_than_it_prints(self):
        self.verdicts(("", 'char two[2] = {1, 2}; printf("%.2s %.*s %p", two, 1, two, (void*)8);', None))
