add_library(frontend STATIC
  clang_command.cpp clang_warnings.cpp compile.cpp load.cpp)
fencepost_target(frontend)
target_link_libraries(frontend PUBLIC core-lang PRIVATE ${CMAKE_DL_LIBS})
target_compile_definitions(frontend PRIVATE FENCEPOST_CLANG="${FENCEPOST_CLANG}")
if(NOT FENCEPOST_CLANG)
  return()
endif()

# The module that lowers LLVM IR. Only it links LLVM, so checking a litmus file never loads LLVM.
add_library(lowering MODULE
  lowering/debug_info.cpp lowering/function_lowering.cpp lowering/lower_calls.cpp lowering/lower_extended.cpp
  lowering/lower_intrinsics.cpp lowering/lower_memory.cpp lowering/lower_primitives.cpp
  lowering/lower_values.cpp lowering/lower_verifier.cpp lowering/lower_watches.cpp lowering/lower_wide.cpp
  lowering/module.cpp lowering/symbols.cpp passes/assembly.cpp passes/atomic_sections.cpp passes/checks.cpp
  passes/copies.cpp passes/coroutines.cpp passes/counted_exits.cpp passes/destructions.cpp
  passes/indeterminates.cpp passes/initialisation.cpp passes/invocation.cpp passes/label_addresses.cpp passes/library_names.cpp
  passes/linking.cpp passes/locals.cpp passes/masks.cpp passes/members.cpp passes/normalise.cpp passes/printing.cpp passes/scopes.cpp
  passes/simplifier.cpp passes/streams.cpp passes/substitutes.cpp passes/unwinding.cpp passes/variadics.cpp
  passes/vectors.cpp passes/x86.cpp passes/x86_operands.cpp)
fencepost_target(lowering)
target_include_directories(lowering SYSTEM PRIVATE ${llvm_includedir})
target_link_libraries(lowering PRIVATE core-lang library-models ${llvm_libfiles})
set_target_properties(lowering PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/support
                      INSTALL_RPATH ${llvm_libdir})
install(TARGETS lowering LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/fencepost)
