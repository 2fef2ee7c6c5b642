#include "tests/fuzz/targets.hpp"

#ifndef FENCEPOST_FUZZ_TARGET
#define FENCEPOST_FUZZ_TARGET litmus
#endif

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer calls it by this name.
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  fencepost::fuzz::FENCEPOST_FUZZ_TARGET({data, size});
  return 0;
}
