"""Find the headers that a text needs. Parsing others would be most of the cost of checking it."""
import re

USES = {
    "assert.h": r"\bassert\(",
    "errno.h": r"\b(EBUSY|EDEADLK|EPERM|ETIMEDOUT)\b",
    "pthread.h": r"\bpthread_",
    "sched.h": r"\bsched_yield\b",
    "semaphore.h": r"\bsem_t\b",
    "stdatomic.h": r"\b_Atomic\b",
    "stdint.h": r"\bu?int(\d+|ptr)_t\b",
    "stdio.h": r"\b(\w*printf|f?puts|putchar|fwrite|sscanf)\(",
    "stdlib.h": r"\b(malloc|calloc|aligned_alloc|free|abort|exit)\(",
    "string.h": r"\b(mem(cpy|move|set|cmp)|str(len|cmp|cpy))\(",
    "sys/mman.h": r"\bmmap\(",
    "time.h": r"\bgmtime",
    "atomic": r"std::atomic\b",
    "barrier": r"std::barrier\b",
    "chrono": r"std::chrono\b",
    "condition_variable": r"std::condition_variable\b",
    "future": r"std::(async|future|promise)\b",
    "iomanip": r"std::setw\b",
    "iostream": r"std::cout\b",
    "latch": r"std::latch\b",
    "memory": r"std::(unique_ptr|shared_ptr)\b",
    "mutex": r"std::(\w*mutex|once_flag)\b",
    "semaphore": r"std::\w+_semaphore\b",
    "shared_mutex": r"std::shared_mutex\b",
    "sstream": r"std::stringstream\b",
    "string": r"std::string\b",
    "thread": r"std::j?thread\b",
    "utility": r"std::move\b",
    "vector": r"std::vector\b",
}


def includes(text: str) -> str:
    return "".join(f"#include <{header}>\n" for header, use in USES.items() if re.search(use, text))
