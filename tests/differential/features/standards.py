"""The less common parts of the languages and their libraries, in the group `library`."""

from fragment import PAUSE, Fragment, branch_on, see
from parts import Mutex
from table import ASSERTION, BLOCKED, DANGLING, MEMORY, RACE, feature


@feature(group="library", only="c", tests_unset_bit=MEMORY)
def indeterminate_bits(f: Fragment) -> None:
    type_, known, shift = f.pick("unsigned char", "unsigned", "unsigned long long"), f.number(1, 15), f.number(0, 3)
    wanted = known | 16 if f.bug else known
    f.private(f"{type_} *word = ({type_} *)malloc(2 * sizeof *word);", f"word[0] = (word[0] & ~{known}) | {f.number(0, 15) & known};",
              f"{type_} copy = word[0];", f"word[1] = copy << {shift};", branch_on(f"word[1] >> {shift} & {wanted}"), "free(word);")


@feature(group="library", only="cpp", kept_reference=DANGLING)
def popped_element(f: Fragment) -> None:
    guard = Mutex(f)
    f.declare(f"static std::vector<{f.integer_type()}> *$items;")
    f.before(f"$items = new std::remove_pointer_t<decltype($items)>({f.number(2, 3)}, {f.number()});")
    f.role(guard.lock, f"auto {f.when('kept_reference', '&')}top = $items->back();", guard.unlock, PAUSE, see("top"))
    f.role(guard.lock, f.pick("$items->pop_back();", "$items->resize(1);", "$items->erase($items->begin());"), guard.unlock)
    f.after("delete $items;")


@feature(group="library", only="cpp", unlocked=RACE)
def bit_vector(f: Fragment) -> None:
    guard = Mutex(f)
    f.declare("static std::vector<bool> *$bits;")
    f.before("$bits = new std::vector<bool>;", "$bits->reserve(8);")
    f.role(guard.lock, "$bits->push_back(true);", guard.unlock)
    f.role(f.unless("unlocked", guard.lock), "$bits->push_back(false);", f.unless("unlocked", guard.unlock))
    f.after(see("(*$bits)[0] + 2 * (*$bits)[1]"), "delete $bits;")


@feature(group="library")
def wide_numbers(f: Fragment) -> None:
    widths = [f.number(20, 63) for _ in range(3)]
    f.declare(f"static struct __attribute__((packed)) {{ {' '.join(f'unsigned long long f{i} : {w};' for i, w in enumerate(widths))} }} $fields;")
    field = f"$fields.f{f.number(0, 2)}"
    f.role(f"volatile long double real = {f.number(1, 999)}.0L / {f.number(3, 99)};", f"real = real {f.pick('+', '-', '*', '/')} {f.number()}.1L;",
           see("(long long)(real * 1e15L)"), f"volatile __int128 large = (__int128){f.number(-999, 999)} * 0x123456789ABCDEF1;",
           see(f"large {f.pick('/', '%', '>>')} {f.number(1, 99)}"), f"{field} = {f.number(1, 999)};", f"{field} <<= 9;", see("$fields.f0 + 3 * $fields.f1 + 5 * $fields.f2"))


@feature(group="library", shared_result=RACE)
def calendar(f: Fragment) -> None:
    for _ in range(2):
        split = f.when("shared_result", "gmtime(&time)", "gmtime_r(&time, &own)")
        f.role(f"time_t time = {f.number(-10**9, 5 * 10**9)};", "struct tm own;", f"struct tm *date = {split};",
               see("date->tm_year * 500 + date->tm_mon * 32 + date->tm_mday"), see("date->tm_wday + 7 * date->tm_yday + date->tm_min"))


@feature(group="library", short_buffer=MEMORY)
def scanning(f: Fragment) -> None:
    word = f.word(2, 6)
    f.private("int number = 0;", "double real = 0;", f"char word[{len(word) + (f.bug is None)}];",
              see(f'sscanf("{f.number(0, 999)} {word} {f.number(0, 99)}.25", "%{f.pick("d", "x", "i")} %s %lf", &number, word, &real)'),
              see("number + word[1] + (int)(real * 4)"))


@feature(group="library", only="cpp")
def string_stream(f: Fragment) -> None:
    form = f.pick("std::hex", "std::oct", "std::showpos", "std::left", "std::scientific", "std::uppercase << std::showbase << std::hex")
    f.role("std::stringstream text;", f"text << {form} << std::setw({f.number(0, 7)}) << {f.number(-99, 999)} << ' ' << {f.number()}.5;",
           f"for (char letter : text.str()) {see('letter')}", f"{f.pick('short', 'unsigned', 'long')} back = 1;", "text >> back;", see("back + text.fail()"))


@feature(group="library", early_unlock=ASSERTION)
def assembly_lock(f: Fragment) -> None:
    """ThreadSanitizer cannot see assembly, so the data is a relaxed atomic, and a bug shows as a lost update."""
    f.declare("static int $word, $count;")
    take = f.pick('"xchgl %0, %1" : "+r"(old), "+m"($word) :', '"lock cmpxchgl %2, %1" : "=a"(old), "+m"($word) : "r"(1), "0"(0)')
    give = f.pick('"movl %1, %0" : "=m"($word) : "r"(0)', '"lock decl %0" : "+m"($word) :')
    steps = ["__atomic_store_n(&$count, count + 1, __ATOMIC_RELAXED);", f'__asm__ volatile({give} : "memory");']
    for _ in range(2):
        f.role(f'for (int old = 1; old;) __asm__ volatile({take} : "memory");', "int count = __atomic_load_n(&$count, __ATOMIC_RELAXED);",
               see("count"), *(reversed(steps) if f.bug else steps))
    f.after("assert($count == 2);")


@feature(group="library", only="c", spawns=True, no_handler=BLOCKED)
def cancellation(f: Fragment) -> None:
    f.declare("static pthread_mutex_t $mutex = PTHREAD_MUTEX_INITIALIZER;", "static pthread_cond_t $never = PTHREAD_COND_INITIALIZER;",
              "static void $leave(void *unused) {", f.unless("no_handler", "pthread_mutex_unlock(&$mutex);"), "}",
              "static void *$wait(void *unused) {", "pthread_mutex_lock(&$mutex);", "pthread_cleanup_push($leave, 0);",
              "for (;;) pthread_cond_wait(&$never, &$mutex);", "pthread_cleanup_pop(0);", "return 0;", "}")
    f.role("pthread_t waiter;", "void *result;", "pthread_create(&waiter, 0, $wait, 0);", PAUSE, "pthread_cancel(waiter);",
           "pthread_join(waiter, &result);", see("result == PTHREAD_CANCELED"), "pthread_mutex_lock(&$mutex);", "pthread_mutex_unlock(&$mutex);")


@feature(group="library", unmapped=DANGLING)
def mapping(f: Fragment) -> None:
    size = f.pick(100, 4096, 3 << 20)
    f.declare("static char *$pages;")
    f.before(f"$pages = (char *)mmap(0, {size}, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);")
    for index in (0, size - 1):
        f.role(f"$pages[{index}] += {f.number()};")
    steps = [see(f"$pages[0] + $pages[{size // 2}] + $pages[{size - 1}]"), f"munmap($pages, {size});"]
    f.after(*(reversed(steps) if f.bug else steps))
