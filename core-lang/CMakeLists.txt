add_library(core-lang STATIC
  load.cpp source_file.cpp subprocess.cpp support_folder.cpp execution/accepted_races.cpp execution/brief_locks.cpp
  execution/call_stacks.cpp execution/dependencies.cpp execution/excerpt.cpp
  execution/execution.cpp execution/faults.cpp execution/joins.cpp execution/layout.cpp
  execution/lifetimes.cpp execution/mixed_sizes.cpp execution/naming.cpp execution/notifications.cpp
  execution/standstill.cpp execution/story.cpp ir/arithmetic.cpp ir/condition.cpp ir/control_flow.cpp
  ir/dependence.cpp ir/function_builder.cpp ir/long_integers.cpp ir/loop_analysis.cpp ir/loops.cpp ir/math.cpp ir/program.cpp
  ir/register_allocation.cpp ir/wide_values.cpp source/clang_command.cpp source/clang_warnings.cpp
  source/compile.cpp text/c_type.cpp text/condition_parser.cpp text/core_parser.cpp text/cppmem_parser.cpp
  text/expression_parser.cpp text/order_parser.cpp
  text/language.cpp text/litmus_calls.cpp text/litmus_expressions.cpp text/litmus_header.cpp
  text/litmus_parser.cpp text/litmus_statements.cpp text/private_cells.cpp text/sequencing.cpp text/tokens.cpp
  thread/interpreter.cpp thread/merging.cpp thread/terms.cpp)
fencepost_target(core-lang)
target_link_libraries(core-lang PUBLIC fmt::fmt Boost::headers PRIVATE ${CMAKE_DL_LIBS})

set(FENCEPOST_CLANG "")
if(FENCEPOST_SOURCES)
  # The release that the tests run on comes first. FENCEPOST_LLVM_CONFIG names any other.
  set(oldest_llvm 19)
  function(is_recent_llvm result candidate)
    execute_process(COMMAND ${candidate} --version OUTPUT_VARIABLE version)
    if(version VERSION_LESS oldest_llvm)
      set(${result} FALSE PARENT_SCOPE)
    endif()
  endfunction()
  set(candidates llvm-config-${oldest_llvm} llvm-config)
  foreach(release RANGE ${oldest_llvm} 40)
    list(APPEND candidates llvm-config-${release})
  endforeach()
  if(FENCEPOST_LLVM_CONFIG)
    set(usable TRUE)
    is_recent_llvm(usable ${FENCEPOST_LLVM_CONFIG})
    if(NOT usable)
      unset(FENCEPOST_LLVM_CONFIG CACHE)
    endif()
  endif()
  find_program(FENCEPOST_LLVM_CONFIG NAMES ${candidates} VALIDATOR is_recent_llvm)
  if(FENCEPOST_LLVM_CONFIG)
    foreach(part bindir includedir libdir libfiles version)
      execute_process(COMMAND ${FENCEPOST_LLVM_CONFIG} --${part} OUTPUT_VARIABLE llvm_${part}
                      OUTPUT_STRIP_TRAILING_WHITESPACE)
    endforeach()
  endif()
  if(EXISTS ${llvm_bindir}/clang AND EXISTS ${llvm_includedir}/llvm/IR/Module.h)
    set(FENCEPOST_CLANG ${llvm_bindir}/clang)
    add_subdirectory(source)
  elseif(FENCEPOST_SOURCES STREQUAL AUTO)
    message(STATUS "LLVM ${oldest_llvm} or later with its Clang was not found: this build will not read C and C++ sources")
  else()
    message(FATAL_ERROR "FENCEPOST_SOURCES needs the headers, library and Clang of LLVM ${oldest_llvm} or later")
  endif()
endif()
set(FENCEPOST_CLANG ${FENCEPOST_CLANG} PARENT_SCOPE)
string(REGEX MATCH "^[0-9]+" llvm_release "${llvm_version}")
set(FENCEPOST_LLVM_RELEASE ${llvm_release} PARENT_SCOPE)

file(RELATIVE_PATH installed_support ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/fencepost)
set_source_files_properties(source/compile.cpp support_folder.cpp PROPERTIES COMPILE_DEFINITIONS
  "FENCEPOST_CLANG=\"${FENCEPOST_CLANG}\";FENCEPOST_INSTALLED_SUPPORT=\"${installed_support}\"")
