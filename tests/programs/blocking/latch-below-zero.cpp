// It is undefined to count a latch down by more than its value.
// @expect: undefined
// @check => out of range
#include <latch>

std::latch l(1);

int main() { l.count_down(2); }
