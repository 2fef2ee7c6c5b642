add_library(cli STATIC
  advise_command.cpp check_command.cpp compare_command.cpp console.cpp detectors_command.cpp
  diff_command.cpp disciplines_command.cpp expectation.cpp explain.cpp inputs.cpp json.cpp merge.cpp
  merge_command.cpp pictures.cpp render_command.cpp report.cpp report_herd.cpp report_json.cpp
  report_page.cpp report_stream.cpp report_text.cpp sample_command.cpp)
fencepost_target(cli)
target_compile_definitions(cli PUBLIC FENCEPOST_VERSION="${PROJECT_VERSION}")
target_link_libraries(cli PUBLIC analysis viz nlohmann_json::nlohmann_json)

add_executable(fencepost main.cpp)
fencepost_target(fencepost)
target_link_libraries(fencepost PRIVATE cli CLI11::CLI11)
set_target_properties(fencepost PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
install(TARGETS fencepost)
