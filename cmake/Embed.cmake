# fencepost_embed(TARGET NAME FILE) defines `std::string_view fencepost::embedded::NAME()`, which
# gives the bytes of FILE. Run as a script, this file writes that definition.
if(CMAKE_SCRIPT_MODE_FILE)
  file(READ ${INPUT} bytes HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${bytes}")
  file(WRITE ${OUTPUT} "#include <string_view>
namespace fencepost::embedded {
std::string_view ${NAME}() { return std::literals::operator\"\"sv(\"${bytes}\", sizeof \"${bytes}\" - 1); }
}
")
  return()
endif()

function(fencepost_embed target name file)
  cmake_path(ABSOLUTE_PATH file)
  set(output ${CMAKE_CURRENT_BINARY_DIR}/embedded_${name}.cpp)
  add_custom_command(OUTPUT ${output}
    COMMAND ${CMAKE_COMMAND} -DNAME=${name} -DINPUT=${file} -DOUTPUT=${output} -P ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
    DEPENDS ${file} ${CMAKE_CURRENT_FUNCTION_LIST_FILE} VERBATIM)
  set_source_files_properties(${output} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -Wno-overlength-strings)
  target_sources(${target} PRIVATE ${output})
endfunction()

# fencepost_embed_by_name(TARGET NAME FILE...) defines `std::optional<std::string_view>
# fencepost::embedded::NAME(std::string_view)`, which gives the bytes of the FILE with that last component.
function(fencepost_embed_by_name target name)
  set(declarations "")
  set(lookups "")
  foreach(file IN LISTS ARGN)
    cmake_path(GET file FILENAME key)
    string(MAKE_C_IDENTIFIER ${name}_${key} function)
    fencepost_embed(${target} ${function} ${file})
    string(APPEND declarations "std::string_view ${function}();\n")
    string(APPEND lookups "  if (key == \"${key}\") return ${function}();\n")
  endforeach()
  set(output ${CMAKE_CURRENT_BINARY_DIR}/embedded_${name}.cpp)
  file(CONFIGURE OUTPUT ${output} @ONLY CONTENT "#include <optional>
#include <string_view>
namespace fencepost::embedded {
@declarations@std::optional<std::string_view> @name@(std::string_view key) {
@lookups@  return std::nullopt;
}
}
")
  set_source_files_properties(${output} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  target_sources(${target} PRIVATE ${output})
endfunction()
