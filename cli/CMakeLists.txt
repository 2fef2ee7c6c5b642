add_library(cli STATIC
  console.cpp inputs.cpp models.cpp pictures.cpp project.cpp usage_hints.cpp commands/advise.cpp commands/check.cpp commands/compare.cpp
  commands/detectors.cpp commands/diff.cpp commands/disciplines.cpp commands/instrument.cpp commands/merge.cpp commands/render.cpp
  commands/run.cpp commands/sample.cpp reports/caveats.cpp reports/expectation.cpp reports/explain.cpp reports/group_text.cpp
  reports/groups.cpp reports/herd.cpp
  reports/json.cpp reports/json_report.cpp reports/merge.cpp reports/page.cpp reports/report.cpp
  reports/sarif.cpp reports/stops.cpp reports/stream.cpp reports/text.cpp
  run/executable.cpp run/launch.cpp run/report.cpp run/suppressions.cpp run/symbols.cpp run/tally.cpp)
fencepost_target(cli)
target_compile_definitions(cli PUBLIC FENCEPOST_VERSION="${PROJECT_VERSION}")
target_link_libraries(cli PUBLIC analysis frontend viz nlohmann_json::nlohmann_json)

add_executable(fencepost main.cpp)
fencepost_target(fencepost)
target_link_libraries(fencepost PRIVATE cli CLI11::CLI11)
set_target_properties(fencepost PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
if(TARGET native)
  add_dependencies(fencepost native)
endif()
install(TARGETS fencepost)
