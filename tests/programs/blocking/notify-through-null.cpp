// A notification needs an object too.
// @expect: memory
#include <atomic>

std::atomic<int>* volatile nothing;

int main() { nothing->notify_one(); }
