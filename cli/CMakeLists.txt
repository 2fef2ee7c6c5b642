add_library(cli STATIC
  console.cpp inputs.cpp models.cpp pictures.cpp project.cpp report_stream.cpp usage_hints.cpp
  commands/advise.cpp commands/check.cpp commands/compare.cpp commands/detectors.cpp commands/diff.cpp
  commands/disciplines.cpp commands/instrument.cpp commands/merge.cpp commands/render.cpp commands/run.cpp
  commands/sample.cpp commands/serve.cpp)
fencepost_target(cli)
target_link_libraries(cli PUBLIC frontend launcher report)

add_executable(fencepost main.cpp)
fencepost_target(fencepost)
target_link_libraries(fencepost PRIVATE cli CLI11::CLI11)
set_target_properties(fencepost PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
if(TARGET native)
  add_dependencies(fencepost native)
endif()
if(TARGET fencepost-serve)
  add_dependencies(fencepost fencepost-serve)
endif()
install(TARGETS fencepost)
