// Readings of the clock that are only printed do not make rounds differ, so the loop is a hang.
// @expect: hang
// @check => hang
#include <atomic>
#include <chrono>
#include <iostream>

using namespace std::chrono;
std::atomic<int> never;

int main() {
  while (!never) std::cout << steady_clock::now().time_since_epoch().count();
}
