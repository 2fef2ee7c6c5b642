// Thread-specific storage by key.
#include "library-models/parts.hpp"

namespace fencepost::runtime {
namespace {

constexpr unsigned mostKeys = 64;

/// Key 0 is what a variable holds before its key is made. Key 1 is the C++ library's.
unsigned keyCount = 2;
bool keyIsLive[mostKeys] = {false, true};
Callback destructors[mostKeys];
thread_local Byte* values[mostKeys];
thread_local Word usedKeys = 0;

}  // namespace

void runKeyDestructors() {
  // A destructor may set a value again.
  for (int round = 0; round < 4; ++round) {
    Word keys = usedKeys;
    for (usedKeys = 0; keys != 0; keys &= keys - 1) {
      const int key = __builtin_ctzl(keys);
      const Callback destructor = __atomic_load_n(&destructors[key], __ATOMIC_RELAXED);
      Byte* value = values[key];
      if (destructor == nullptr || value == nullptr) continue;
      values[key] = nullptr;
      destructor(value);
    }
    if (usedKeys == 0) return;
  }
}

MODEL("pthread_key_create", int createKey(unsigned* key, Callback destructor)) {
  const unsigned made = __atomic_fetch_add(&keyCount, 1, __ATOMIC_RELAXED);
  if (made >= mostKeys) refuse("more than 62 keys are not modelled");
  __atomic_store_n(&destructors[made], destructor, __ATOMIC_RELAXED);
  keyIsLive[made] = true;
  return *key = made, 0;
}

MODEL("pthread_key_delete", int deleteKey(unsigned key)) {
  check(key < mostKeys && keyIsLive[key], ErrorKind::Misuse);
  keyIsLive[key] = false;
  return __atomic_store_n(&destructors[key], nullptr, __ATOMIC_RELAXED), 0;
}

MODEL("pthread_getspecific", Byte* valueFor(unsigned key)) {
  check(key < mostKeys && keyIsLive[key], ErrorKind::Misuse);
  return values[key];
}

MODEL("pthread_setspecific", int setValue(unsigned key, Byte* value)) {
  check(key < mostKeys && keyIsLive[key], ErrorKind::Misuse);
  if (hasKeys) usedKeys |= Word{1} << key;
  return values[key] = value, 0;
}

MODEL("tss_create", int createKeyC11(unsigned* key, Callback destructor)) {
  return createKey(key, destructor);
}
MODEL("tss_delete", void deleteKeyC11(unsigned key)) { deleteKey(key); }
MODEL("tss_get", Byte* valueForC11(unsigned key)) { return valueFor(key); }
MODEL("tss_set", int setValueC11(unsigned key, Byte* value)) { return setValue(key, value); }

}  // namespace fencepost::runtime
