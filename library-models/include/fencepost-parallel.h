// The back end of libstdc++'s parallel algorithms. Each element gets a thread, if there are few enough. That
// shows every race and every order that [algorithms.parallel.exec] allows.
#pragma once
#define _PSTL_PARALLEL_BACKEND_H

#include <optional>
#include <thread>
// It needs the headers above.
#include <pstl/parallel_backend_serial.h>

extern "C" void __fencepost_share_thread(bool) noexcept;

// The library asks this of a parallel policy and iterators without random access, and then runs in one
// thread.
namespace __pstl::__internal {
inline std::false_type __lazy_and(std::true_type, std::false_type) {
  return __fencepost_share_thread(true), std::false_type();
}
}  // namespace __pstl::__internal

namespace __pstl::__par_backend {

using __serial_backend::__buffer;
using __serial_backend::__cancel_execution;

inline constexpr int __most_parts = 4;

/// Calls `__work` with the number, the start and the end of each part of a range. Gives the number of parts.
template <class _Index, class _Work>
int __in_parts(_Index __first, _Index __last, _Work __work) noexcept {
  const auto __size = __last - __first;
  __fencepost_share_thread(__size > __most_parts);
  const int __count = __size > __most_parts ? __most_parts : static_cast<int>(__size);
  const auto __run = [=, &__work](int __part) {
    __work(__part, __first + __size * __part / __count, __first + __size * (__part + 1) / __count);
  };
  std::thread __helpers[__most_parts - 1];
  for (int __part = 1; __part < __count; ++__part) __helpers[__part - 1] = std::thread(__run, __part);
  if (__count != 0) __run(0);
  for (int __part = 1; __part < __count; ++__part) __helpers[__part - 1].join();
  return __count;
}

template <class _Policy, class _Index, class _Body>
void __parallel_for(_Policy&&, _Index __first, _Index __last, _Body __body) {
  __in_parts(__first, __last, [&](int, _Index __from, _Index __to) { __body(__from, __to); });
}

template <class _Policy, class _One, class _Other>
void __parallel_invoke(_Policy&&, _One&& __one, _Other&& __other) {
  __in_parts(0, 2, [&](int __part, int, int) { __part == 0 ? (void)__one() : (void)__other(); });
}

template <class _Value, class _Index, class _Body, class _Combine>
_Value __fold_parts(_Index __first, _Index __last, _Value __sum, _Body __body, _Combine __combine) {
  std::optional<_Value> __results[__most_parts];
  const int __count = __in_parts(__first, __last, [&](int __part, _Index __from, _Index __to) {
    __results[__part].emplace(__body(__from, __to));
  });
  const auto __add = [&](_Value& __to, int __part) {
    __to = __combine(std::move(__to), std::move(*__results[__part]));
  };
  // The sums of parts may be combined side by side too.
  const bool __pairs = __count > 2;
  if (__pairs)
    __in_parts(0, 2, [&](int __part, int, int) { __add(__part == 0 ? __sum : *__results[1], 2 * __part); });
  for (int __part = 0; __part < __count; ++__part) {
    if (!__pairs || __part % 2 == 1) __add(__sum, __part);
  }
  return __sum;
}

template <class _Policy, class _Value, class _Index, class _Body, class _Combine>
_Value __parallel_reduce(_Policy&&, _Index __first, _Index __last, const _Value& __identity,
                         const _Body& __body, const _Combine& __combine) {
  return __fold_parts(
      __first, __last, __identity,
      [&](_Index __from, _Index __to) { return __body(__from, __to, __identity); }, __combine);
}

template <class _Policy, class _Index, class _Unary, class _Value, class _Combine, class _Reduce>
_Value __parallel_transform_reduce(_Policy&&, _Index __first, _Index __last, _Unary __unary, _Value __init,
                                   _Combine __combine, _Reduce __reduce) {
  using _Element = std::decay_t<decltype(__unary(__first))>;
  // The standard does not promise that one element alone can be made a sum.
  if constexpr (std::is_convertible_v<_Element, _Value>) {
    return __fold_parts(
        __first, __last, std::move(__init),
        [&](_Index __from, _Index __to) -> _Value { return __reduce(__from + 1, __to, __unary(__from)); },
        __combine);
  } else {
    __fencepost_share_thread(__last - __first > 1);
    return __reduce(__first, __last, std::move(__init));
  }
}

template <class _Policy, class _Index, class _Value, class _Reduce, class _Combine, class _Scan, class _Apex>
void __parallel_strict_scan(_Policy&&, _Index __size, _Value __sum, _Reduce __reduce, _Combine __combine,
                            _Scan __scan, _Apex __apex) {
  std::optional<_Value> __sums[__most_parts];
  const int __count = __in_parts(_Index(0), __size, [&](int __part, _Index __from, _Index __to) {
    __sums[__part].emplace(__reduce(__from, __to - __from));
  });
  for (int __part = 0; __part < __count; ++__part)
    __sums[__part].emplace(std::exchange(__sum, __combine(__sum, *__sums[__part])));
  __apex(__sum);
  __in_parts(_Index(0), __size,
             [&](int __part, _Index __from, _Index __to) { __scan(__from, __to - __from, *__sums[__part]); });
}

// These three run in one thread, and say so.
#define __fencepost_serially(__name)                                           \
  template <class... _Arguments>                                               \
  decltype(auto) __name(_Arguments&&... __arguments) {                         \
    __fencepost_share_thread(true);                                            \
    return __serial_backend::__name(std::forward<_Arguments>(__arguments)...); \
  }
__fencepost_serially(__parallel_transform_scan);
__fencepost_serially(__parallel_stable_sort);
__fencepost_serially(__parallel_merge);

}  // namespace __pstl::__par_backend
