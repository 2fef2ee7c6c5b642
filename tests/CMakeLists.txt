find_package(Catch2 REQUIRED)

add_executable(fencepost-tests
  analysis_test.cpp cat_test.cpp engines_test.cpp instrument_test.cpp interpreter_test.cpp main.cpp
  parser_test.cpp random_source.cpp reductions_test.cpp search_test.cpp states_test.cpp)
target_link_libraries(fencepost-tests PRIVATE cli
  $<IF:$<VERSION_LESS:${Catch2_VERSION},3>,Catch2::Catch2,Catch2::Catch2WithMain>)
set_source_files_properties(main.cpp states_test.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_compile_definitions(fencepost-tests PRIVATE FENCEPOST_SUITE="${PROJECT_SOURCE_DIR}/litmus-suite")
# The tests themselves need no optimising, and Catch2's macros make that slow.
target_compile_options(fencepost-tests PRIVATE -O0)
set_target_properties(fencepost-tests PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
add_test(NAME unit COMMAND fencepost-tests ~[property])
add_test(NAME properties COMMAND fencepost-tests [property])

# Debian's own Python is the one that has Debian's Selenium.
find_program(FENCEPOST_PYTHON python3 HINTS /usr/bin REQUIRED)
set(parts cat engines notation sequencing check compare parallel render slips programs explanations processors)
add_test(NAME includes COMMAND ${FENCEPOST_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/includes.py)
if(FENCEPOST_CLANG)
  list(APPEND parts sources lifetimes blocking misuse caveats cycles loops states libraries standards timeouts termination projects reports outputs pictures manual without advise causes figures)
endif()
if(TARGET fencepost-serve)
  list(APPEND parts serve)
endif()
if(TARGET native)
  list(APPEND parts run run_calls run_outcomes)
endif()
foreach(part ${parts})
  add_test(NAME cli-${part} COMMAND ${FENCEPOST_PYTHON} -B -m unittest test_${part}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/cli)
  set_tests_properties(cli-${part} PROPERTIES ENVIRONMENT FENCEPOST=$<TARGET_FILE:fencepost>)
endforeach()

if(FENCEPOST_CLANG)
  add_executable(fencepost-waiting
    waiting/every_execution.cpp waiting/every_interleaving.cpp waiting/generator.cpp waiting/main.cpp)
  target_link_libraries(fencepost-waiting PRIVATE explorer frontend)
  add_dependencies(fencepost-waiting lowering)
  set_target_properties(fencepost-waiting PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  add_test(NAME waiting COMMAND fencepost-waiting 0 300)
endif()
