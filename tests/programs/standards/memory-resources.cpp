// Of the standard resources, threads may share only a synchronised pool ([mem.res.pool.overview]).
// @expect: no errors
// @check
// @check --no-expect -- -DRESOURCE=unsynchronized_pool_resource => data race
// @check --no-expect -- -DRESOURCE=monotonic_buffer_resource => data race
#include <cassert>
#include <memory_resource>
#include <thread>
#include <vector>

#ifndef RESOURCE
#define RESOURCE synchronized_pool_resource
#endif

int main() {
  char room[16];
  std::pmr::monotonic_buffer_resource arena(room, sizeof room);
  std::pmr::vector<int> grown(&arena);
  for (int i = 0; i < 9; i++) grown.push_back(i);
  assert(grown[8] == 8);

  std::pmr::RESOURCE shared;
  const auto work = [&] { assert(std::pmr::vector<int>(2, 7, &shared).back() == 7); };
  const std::jthread other(work);
  work();
}
