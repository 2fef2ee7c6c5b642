// Threads may write to cout at once, in a format that was set before ([iostream.objects.overview]). They may
// not change it meanwhile, nor share a file stream.
// @expect: no errors
// @check
// @check --no-expect -- -DCHANGES => data race
// @check --no-expect -- -DFILES => data race
#include <fstream>
#include <iomanip>
#include <iostream>
#include <thread>

int main() {
#ifdef FILES
  std::ofstream out("log");
#else
  std::ostream& out = std::cout;
#endif
  out << std::fixed << std::setprecision(1);
  const std::jthread other([&] { out << 0.5 << '\n'; });
#ifdef CHANGES
  out.precision(2);
#endif
  out << "main" << std::endl;
}
