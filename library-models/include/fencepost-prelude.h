/* Comes before every checked source.

   Clang drops an atomic access whose order is a constant that is invalid for it. These macros keep it from
   seeing a constant, so it emits a switch over the order, which fencepost checks. */
#pragma clang system_header

#ifdef __cplusplus
extern "C" {
#endif
extern const int __fencepost_zero;
#ifdef __cplusplus
}
#endif

#if defined __cplusplus && __has_include(<__config>)
/* libc++ has members called __atomic_load. There, an invalid order in that builtin does not compile. */
#pragma clang diagnostic error "-Watomic-memory-ordering"
#else
#define __atomic_load(...) __atomic_load(__VA_ARGS__ + __fencepost_zero)
#endif
#define __atomic_load_n(...) __atomic_load_n(__VA_ARGS__ + __fencepost_zero)
#define __atomic_store(...) __atomic_store(__VA_ARGS__ + __fencepost_zero)
#define __atomic_store_n(...) __atomic_store_n(__VA_ARGS__ + __fencepost_zero)
#define __atomic_clear(...) __atomic_clear(__VA_ARGS__ + __fencepost_zero)
#define __atomic_compare_exchange(...) \
  __atomic_compare_exchange(__VA_ARGS__ + __fencepost_form(__fencepost_gnu, __VA_ARGS__))
#define __atomic_compare_exchange_n(...) __atomic_compare_exchange_n(__VA_ARGS__ + __fencepost_zero)
#define __c11_atomic_load(...) __c11_atomic_load(__VA_ARGS__ + __fencepost_zero)
#define __c11_atomic_store(...) __c11_atomic_store(__VA_ARGS__ + __fencepost_zero)
#define __c11_atomic_compare_exchange_strong(...) \
  __c11_atomic_compare_exchange_strong(__VA_ARGS__ + __fencepost_form(__fencepost_strong, __VA_ARGS__))
#define __c11_atomic_compare_exchange_weak(...) \
  __c11_atomic_compare_exchange_weak(__VA_ARGS__ + __fencepost_form(__fencepost_weak, __VA_ARGS__))

/* A compare-exchange of a size that no processor has becomes a call, which says neither whether it is weak
   nor which language it is from. These add that to its failure order: see sync/locked_atomics.cpp. Where a
   template's commas hide which argument is which, they add nothing. */
#ifdef __cplusplus
#define __fencepost_padding 0
#else
#define __fencepost_padding 512
#endif
#define __fencepost_flags(object, weak)                               \
  (sizeof *(object) > 16 || (sizeof *(object) & (sizeof *(object)-1)) \
       ? __fencepost_padding + ((weak) ? 256 : 0)                     \
       : 0)
#define __fencepost_gnu6(object, expected, wanted, weak, ...) __fencepost_flags(object, weak)
#define __fencepost_strong5(object, ...) __fencepost_flags(object, 0)
#define __fencepost_weak5(object, ...) __fencepost_flags(object, 1)
#define __fencepost_strong6(...) 0
#define __fencepost_weak6(...) 0
#define __fencepost_none(...) 0
#define __fencepost_17th(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, chosen, ...) chosen
#define __fencepost_five_none \
  __fencepost_none, __fencepost_none, __fencepost_none, __fencepost_none, __fencepost_none
#define __fencepost_pick(...) __fencepost_17th(__VA_ARGS__)
#define __fencepost_form(kind, ...)                                                                       \
  __fencepost_zero + __fencepost_pick(__VA_ARGS__, __fencepost_five_none, __fencepost_five_none, kind##6, \
                                      kind##5, __fencepost_five_none)(__VA_ARGS__)
