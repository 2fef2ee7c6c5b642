add_library(core-lang STATIC
  arithmetic.cpp compile.cpp condition.cpp control_flow.cpp execution.cpp faults.cpp
  function_builder.cpp interpreter.cpp layout.cpp load.cpp loops.cpp naming.cpp program.cpp
  source_file.cpp story.cpp subprocess.cpp terms.cpp text/c_type.cpp text/condition_parser.cpp
  text/core_parser.cpp text/expression_parser.cpp text/language.cpp text/litmus_calls.cpp
  text/litmus_expressions.cpp text/litmus_header.cpp text/litmus_parser.cpp
  text/litmus_statements.cpp text/private_cells.cpp text/tokens.cpp)
fencepost_target(core-lang)
target_link_libraries(core-lang PUBLIC fmt::fmt Boost::headers PRIVATE ${CMAKE_DL_LIBS})

set(FENCEPOST_SUPPORT_DIR ${CMAKE_INSTALL_LIBDIR}/fencepost)
set(FENCEPOST_CLANG "")
file(RELATIVE_PATH installed_support ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/fencepost)
set_source_files_properties(compile.cpp PROPERTIES COMPILE_DEFINITIONS
  "FENCEPOST_CLANG=\"${FENCEPOST_CLANG}\";FENCEPOST_INSTALLED_SUPPORT=\"${installed_support}\"")
