# Clang compiles the models to one bitcode file, which the front end links into each checked program.
set(runtime_parts "")
file(GLOB_RECURSE runtime_headers CONFIGURE_DEPENDS *.hpp)
foreach(enumeration allocation_kind caveat error_kind float_format lockset_op)
  list(APPEND runtime_headers ${PROJECT_SOURCE_DIR}/core-lang/ir/${enumeration}.hpp)
endforeach()
file(GLOB_RECURSE runtime_sources CONFIGURE_DEPENDS *.cpp)
foreach(source ${runtime_sources})
  cmake_path(GET source STEM part)
  add_custom_command(OUTPUT ${part}.bc
    COMMAND ${FENCEPOST_CLANG} -x c++ -std=c++20 -O0 -Xclang -disable-O0-optnone -fno-builtin -Wall -Wextra
            $<$<BOOL:${FENCEPOST_STRICT}>:-Werror> -I${PROJECT_SOURCE_DIR} -emit-llvm -c ${source} -o ${part}.bc
    DEPENDS ${source} ${runtime_headers}
    COMMAND_EXPAND_LISTS VERBATIM)
  list(APPEND runtime_parts ${part}.bc)
endforeach()
add_custom_command(OUTPUT runtime.bc COMMAND ${llvm_bindir}/llvm-link ${runtime_parts} -o runtime.bc
                   DEPENDS ${runtime_parts} VERBATIM)
add_library(library-models STATIC)
fencepost_target(library-models)
fencepost_embed(library-models runtimeBitcode ${CMAKE_CURRENT_BINARY_DIR}/runtime.bc)

file(GLOB headers CONFIGURE_DEPENDS include/*)
file(REMOVE_RECURSE ${PROJECT_BINARY_DIR}/support/include)
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/support/include)
foreach(header ${headers})
  configure_file(${header} ${PROJECT_BINARY_DIR}/support/include/ COPYONLY)
endforeach()
install(DIRECTORY include DESTINATION ${CMAKE_INSTALL_LIBDIR}/fencepost)
