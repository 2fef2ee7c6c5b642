file(GLOB_RECURSE runtime_headers CONFIGURE_DEPENDS *.hpp)
foreach(enumeration allocation_kind caveat error_kind float_format lockset_op)
  list(APPEND runtime_headers ${PROJECT_SOURCE_DIR}/core-lang/ir/${enumeration}.hpp)
endforeach()

add_library(library-models STATIC)
fencepost_target(library-models)

# Has Clang compile the SOURCES to one bitcode file, which the front end links into checked programs.
function(fencepost_bitcode name)
  cmake_parse_arguments(PARSE_ARGV 1 given "" "" "SOURCES;FLAGS")
  file(GLOB sources CONFIGURE_DEPENDS ${given_SOURCES})
  set(parts "")
  foreach(source ${sources})
    cmake_path(GET source STEM part)
    add_custom_command(OUTPUT ${name}-${part}.bc
      COMMAND ${FENCEPOST_CLANG} -x c++ -std=c++20 -O0 -Xclang -disable-O0-optnone -Wall -Wextra ${given_FLAGS}
              $<$<BOOL:${FENCEPOST_STRICT}>:-Werror> -I${PROJECT_SOURCE_DIR} -emit-llvm -c ${source} -o ${name}-${part}.bc
      DEPENDS ${source} ${runtime_headers}
      COMMAND_EXPAND_LISTS VERBATIM)
    list(APPEND parts ${name}-${part}.bc)
  endforeach()
  add_custom_command(OUTPUT ${name}.bc COMMAND ${llvm_bindir}/llvm-link ${parts} -o ${name}.bc DEPENDS ${parts} VERBATIM)
  fencepost_embed(library-models ${name}Bitcode ${CMAKE_CURRENT_BINARY_DIR}/${name}.bc)
endfunction()

fencepost_bitcode(runtime SOURCES c/*.cpp cxx/*.cpp sync/*.cpp FLAGS -fno-builtin)
fencepost_bitcode(libstdcxx SOURCES libstdc++/*.cpp FLAGS -stdlib=libstdc++ -fno-discard-value-names)

file(GLOB headers CONFIGURE_DEPENDS include/*)
file(REMOVE_RECURSE ${PROJECT_BINARY_DIR}/support/include)
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/support/include)
foreach(header ${headers})
  configure_file(${header} ${PROJECT_BINARY_DIR}/support/include/ COPYONLY)
endforeach()
install(DIRECTORY include DESTINATION ${CMAKE_INSTALL_LIBDIR}/fencepost)
