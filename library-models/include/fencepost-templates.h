// libstdc++ keeps strings and streams of `char` in its binary, unless this macro of its configuration is 0.
#pragma once

#include <cstddef>

#ifdef _GLIBCXX_EXTERN_TEMPLATE
#undef _GLIBCXX_EXTERN_TEMPLATE
#define _GLIBCXX_EXTERN_TEMPLATE 0
#endif
