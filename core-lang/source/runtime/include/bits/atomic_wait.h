// Stands in front of libstdc++'s header of this name. That one waits through a table of futexes, whose
// own seq_cst accesses would order the user's program. Here a wait is only the loads that the standard
// describes.
#pragma once

#define __atomic_wait_address_v __libstdcxx_wait_address_v
#define __atomic_wait_address __libstdcxx_wait_address
#define __atomic_wait_address_bare __libstdcxx_wait_address_bare
#define __atomic_notify_address __libstdcxx_notify_address
#define __atomic_notify_address_bare __libstdcxx_notify_address_bare
#include_next <bits/atomic_wait.h>
#undef __atomic_wait_address_v
#undef __atomic_wait_address
#undef __atomic_wait_address_bare
#undef __atomic_notify_address
#undef __atomic_notify_address_bare

extern "C" void __fencepost_notify_one(const volatile void* address);
extern "C" void __fencepost_notify_all(const volatile void* address);

namespace std {

// The lowering knows the loads of a wait by this function's name.
template <typename _Tp, typename _Pred>
void __atomic_wait_address(const _Tp*, _Pred __done) noexcept {
  while (!__done()) {
  }
}

template <typename _Tp, typename _Pred>
void __atomic_wait_address_bare(const _Tp* __address, _Pred __done) noexcept {
  std::__atomic_wait_address(__address, __done);
}

template <typename _Tp, typename _Load>
void __atomic_wait_address_v(const _Tp* __address, _Tp __old, _Load __load) noexcept {
  const auto __bits = [](_Tp __value) {
    static_assert(sizeof __value <= sizeof(long long), "atomics wider than 8 bytes are not modelled");
    long long __all = 0;
    __builtin_memcpy(&__all, &__value, sizeof __value);
    return __all;
  };
  std::__atomic_wait_address(__address, [&] { return __bits(__load()) != __bits(__old); });
}

template <typename _Tp>
void __atomic_notify_address(const _Tp* __address, bool __all) noexcept {
  __all ? __fencepost_notify_all(__address) : __fencepost_notify_one(__address);
}

template <typename _Tp>
void __atomic_notify_address_bare(const _Tp* __address, bool __all) noexcept {
  std::__atomic_notify_address(__address, __all);
}

}  // namespace std
