"""C and C++ programs of up to about three statements, written inline. Longer ones are files in tests/programs/."""
import re

from support import Case

# Each header, and the words that call for it. Compiling is most of a test's time.
HEADERS = {
    "assert.h": r"assert\(", "errno.h": "EINVAL", "limits.h": "INT_M", "pthread.h": "pthread_", "stdint.h": r"int\w+_t", "stdio.h": "printf|puts|putchar",
    "stdlib.h": "alloc|memalign|free|abort|rand", "string.h": r"\b(mem[a-z]+|str[a-z]+)\(", "unistd.h": "getpid",
}
C_HEADERS = {"stdatomic.h": "atomic_|memory_order"}
CXX_HEADERS = {
    "atomic": "std::atomic", "future": "std::async", "memory": "make_shared", "mutex": "mutex", "string": "std::string", "thread": "std::thread",
    "vector": "std::vector",
}

# What stands before main, main's body, and a part of the expected error's message, or None if there is no error.
Row = tuple[str, str, str | None]


class Snippets(Case):
    def snippet(self, before: str, main: str) -> str:
        """Writes the program. It is C++ if it says so with `std::` or a `// C++` comment."""
        text = f"{before}\nint main(void) {{\n{main}\n}}\n"
        is_cxx = "std::" in text or "// C++" in text
        wanted = {**HEADERS, **(CXX_HEADERS if is_cxx else C_HEADERS)}
        includes = "".join(f"#include <{header}>\n" for header, words in wanted.items() if re.search(words, text))
        return self.write("t.cpp" if is_cxx else "t.c", includes + text).name

    def verdicts(self, *rows: Row) -> None:
        for before, main, error in rows:
            with self.subTest(main):
                result = self.result("check", self.snippet(before, main), status=0 if error is None else 1)
                if error is None:
                    self.assertGreater(result["executions"], 0)
                else:
                    self.assert_error(result, error)
