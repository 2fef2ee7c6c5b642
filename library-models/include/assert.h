/* The library's header, except that an assertion which NDEBUG turns off tells fencepost so. */
#include_next <assert.h>

#ifdef NDEBUG
#undef assert
#define assert(...) _Pragma("message(\"fencepost: assertions are off\")")((void)0)
#endif
