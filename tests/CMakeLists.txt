find_package(Catch2 2 REQUIRED)

add_executable(fencepost-tests
  engines_test.cpp main.cpp)
target_link_libraries(fencepost-tests PRIVATE cli Catch2::Catch2)
# The tests themselves need no optimising, and Catch2's macros make that slow.
target_compile_options(fencepost-tests PRIVATE -O0)
set_target_properties(fencepost-tests PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
