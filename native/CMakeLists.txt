add_subdirectory(launcher)

# The library replaces a sanitizer's runtime, so it cannot be built under one.
if(NOT CMAKE_SYSTEM_NAME STREQUAL Linux OR NOT CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64 OR FENCEPOST_SANITIZE)
  return()
endif()

add_library(native SHARED
  binaries.cpp interpose.cpp reporter.cpp runtime.cpp sites.cpp system.cpp threads.cpp
  calls/allocation.cpp calls/c11_threads.cpp calls/descriptors.cpp calls/formatted.cpp calls/futex.cpp calls/libraries.cpp
  calls/locks.cpp calls/once.cpp calls/process.cpp calls/signals.cpp calls/strings.cpp calls/threads.cpp
  calls/time.cpp calls/versions.cpp calls/waits.cpp
  hooks/accesses.cpp hooks/annotations.cpp hooks/atomics.cpp
  memory/atomics.cpp memory/shadow.cpp schedule/scheduler.cpp schedule/strategy.cpp schedule/watchdog.cpp
  ${PROJECT_SOURCE_DIR}/operational/rules.cpp)
fencepost_target(native)
target_link_libraries(native PRIVATE Boost::headers ${CMAKE_DL_LIBS})
target_compile_options(native PRIVATE -mcx16 -ftls-model=initial-exec -U_FORTIFY_SOURCE
  # GCC 12 warns falsely about resizing a Boost small_vector.
  $<$<CXX_COMPILER_ID:GNU>:-Wno-stringop-overflow>)
# Its own C++ library stays private, and its own calls never reach a function that the program replaces.
target_link_options(native PRIVATE -static-libstdc++
  LINKER:--exclude-libs,ALL,-Bsymbolic-functions,--gc-sections,-z,now,-z,nodelete,-z,defs)
set(folder ${PROJECT_BINARY_DIR}/support/native)
set_target_properties(native PROPERTIES OUTPUT_NAME fencepost-native LIBRARY_OUTPUT_DIRECTORY ${folder}
                                        UNITY_BUILD_BATCH_SIZE 16)
install(TARGETS native LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/fencepost/native)

# The names under which GCC's binaries look for ThreadSanitizer.
file(MAKE_DIRECTORY ${folder})
foreach(version 0 1 2)
  file(CREATE_LINK libfencepost-native.so ${folder}/libtsan.so.${version} SYMBOLIC)
  install(FILES ${folder}/libtsan.so.${version} DESTINATION ${CMAKE_INSTALL_LIBDIR}/fencepost/native)
endforeach()
