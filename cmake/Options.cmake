option(FENCEPOST_TESTS "Build the tests" ON)
option(FENCEPOST_STRICT "Treat compiler warnings in the product's source as errors" OFF)
option(FENCEPOST_FUZZERS "Build the libFuzzer targets (needs Clang)" OFF)
option(FENCEPOST_BATCHED "Compile several sources at a time, which is faster but hides a missing #include" ON)
option(FENCEPOST_ASSERTIONS "Check the invariants of the interpreter and the engines as they run" OFF)
option(FENCEPOST_COVERAGE "Count the lines that run, for gcov" OFF)
set(FENCEPOST_SOURCES AUTO CACHE STRING "Read C and C++ sources through LLVM: ON, OFF or AUTO")
set(FENCEPOST_SANITIZE "" CACHE STRING "The value of -fsanitize, such as address,undefined")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)

set(CMAKE_UNITY_BUILD ${FENCEPOST_BATCHED})
set(CMAKE_UNITY_BUILD_BATCH_SIZE 12)

if(FENCEPOST_SANITIZE)
  add_compile_options(-fsanitize=${FENCEPOST_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=${FENCEPOST_SANITIZE})
endif()

if(FENCEPOST_ASSERTIONS OR FENCEPOST_SANITIZE OR CMAKE_BUILD_TYPE STREQUAL Debug)
  add_compile_definitions(FENCEPOST_ASSERTIONS)
endif()

if(FENCEPOST_FUZZERS)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()

# Gives a target of the product its include path and the strict warnings. Designated initialisers
# leave out fields on purpose, so that warning is off.
function(fencepost_target name)
  target_include_directories(${name} PUBLIC ${PROJECT_SOURCE_DIR})
  target_compile_options(${name} PRIVATE
    -Wall -Wextra -Wpedantic -Wconversion -Wsign-conversion -Wshadow -Wold-style-cast
    -Wnon-virtual-dtor -Woverloaded-virtual -Wimplicit-fallthrough -Wno-missing-field-initializers
    # GCC 12 warns falsely about "literal" + std::string, and about moving a Boost small_vector.
    "$<$<CXX_COMPILER_ID:GNU>:-Wno-restrict;-Wno-stringop-overread>"
    $<$<BOOL:${FENCEPOST_STRICT}>:-Werror>)
  # The runtime of `run` lives in users' programs, whose calls it intercepts, so it cannot write counts.
  if(FENCEPOST_COVERAGE AND NOT CMAKE_CURRENT_SOURCE_DIR MATCHES "/native$")
    target_compile_options(${name} PRIVATE --coverage -fprofile-update=atomic)
    target_link_options(${name} PUBLIC --coverage)
  endif()
endfunction()
