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
#define __atomic_compare_exchange(...) __atomic_compare_exchange(__VA_ARGS__ + __fencepost_zero)
#define __atomic_compare_exchange_n(...) __atomic_compare_exchange_n(__VA_ARGS__ + __fencepost_zero)
#define __c11_atomic_load(...) __c11_atomic_load(__VA_ARGS__ + __fencepost_zero)
#define __c11_atomic_store(...) __c11_atomic_store(__VA_ARGS__ + __fencepost_zero)
#define __c11_atomic_compare_exchange_strong(...) \
  __c11_atomic_compare_exchange_strong(__VA_ARGS__ + __fencepost_zero)
#define __c11_atomic_compare_exchange_weak(...) \
  __c11_atomic_compare_exchange_weak(__VA_ARGS__ + __fencepost_zero)
