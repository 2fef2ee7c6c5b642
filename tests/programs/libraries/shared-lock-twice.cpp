// It is undefined to lock a shared_mutex that the thread already holds, even as a reader.
// @expect: undefined
// @check => already holds
#include <shared_mutex>

std::shared_mutex m;

int main() { std::shared_lock a(m), b(m); }
