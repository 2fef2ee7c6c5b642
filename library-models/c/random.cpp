// Random numbers. Each sequence is a fixed one, and gives the caveat `environment`.
#include "library-models/parts.hpp"

namespace fencepost::runtime {
namespace {

unsigned scrambled(unsigned& state) {
  state = state * 1'664'525U + 1'013'904'223U;
  return supposed(state ^ state >> 15U);
}

/// The C library's generator has a lock, so threads may share it. Here each has its own.
thread_local unsigned randomState = 1;

/// The three parts of the 48 bits that POSIX's generators keep, the lowest first.
using Parts = unsigned short*;

/// It has no lock, so threads that share it race.
unsigned short sharedParts[3] __asm__("drand48's state") = {};

Word advance(Parts parts) {
  const Word next = (parts[0] | Word{parts[1]} << 16U | Word{parts[2]} << 32U) * 0x5DEECE66D + 11;
  for (unsigned i = 0; i < 3; ++i) parts[i] = static_cast<unsigned short>(next >> 16 * i);
  return supposed(next & 0xFFFFFFFFFFFF);
}

}  // namespace

unsigned nextRandom() {
  randomState += static_cast<unsigned>(self());
  return scrambled(randomState);
}

MODEL("rand", int randomInt()) { return static_cast<int>(nextRandom() >> 1U); }
MODEL("random", long randomLong()) { return nextRandom() >> 1U; }
MODEL("arc4random", unsigned randomBsd()) { return nextRandom(); }
MODEL("rand_r", int randomFrom(unsigned* state)) { return static_cast<int>(scrambled(*state) >> 1U); }
MODEL("srand", void seedInt(unsigned seed)) { randomState = arbitrary(seed); }
MODEL("srandom", void seedLong(unsigned seed)) { randomState = arbitrary(seed); }

MODEL("erand48", double fractionFrom(Parts parts)) { return static_cast<double>(advance(parts)) * 0x1p-48; }
MODEL("nrand48", long naturalFrom(Parts parts)) { return static_cast<long>(advance(parts) >> 17U); }
MODEL("jrand48", long integerFrom(Parts parts)) { return static_cast<int>(advance(parts) >> 16U); }
MODEL("drand48", double sharedFraction()) { return fractionFrom(sharedParts); }
MODEL("lrand48", long sharedNatural()) { return naturalFrom(sharedParts); }
MODEL("mrand48", long sharedInteger()) { return integerFrom(sharedParts); }

MODEL("srand48", void seedShared(Word seed)) {
  const Word state = arbitrary(seed) << 16U | 0x330E;
  for (unsigned i = 0; i < 3; ++i) sharedParts[i] = static_cast<unsigned short>(state >> 16 * i);
}

MODEL("seed48", Parts replaceShared(const unsigned short* parts)) {
  static unsigned short before[3] __asm__("seed48's result");
  for (unsigned i = 0; i < 3; ++i) before[i] = sharedParts[i], sharedParts[i] = parts[i];
  return before;
}

MODEL("getrandom", long fillRandomly(Byte* to, Word size, unsigned /*flags*/)) {
  for (Word i = 0; i < size; ++i) to[i] = static_cast<Byte>(nextRandom() >> 8U);
  return static_cast<long>(size);
}
MODEL("getentropy", int fillWithEntropy(Byte* to, Word size)) { return fillRandomly(to, size, 0), 0; }

MODEL("_ZNSt13random_device9_M_getvalEv", unsigned readDevice(Byte*)) { return nextRandom(); }
MODEL("_ZNSt13random_device7_M_finiEv", void closeDevice(Byte*)) {}
MODEL("_ZNSt13random_device7_M_initERKNSt7__cxx1112basic_stringIcSt11char_traitsIcESaIcEEE",
      void openDevice(Byte*, const Byte*)) {}

}  // namespace fencepost::runtime
