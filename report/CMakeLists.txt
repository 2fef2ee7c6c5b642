add_library(report STATIC
  caveats.cpp describer.cpp machine_steps.cpp page_verdicts.cpp reasons.cpp expectation.cpp explain.cpp group_text.cpp groups.cpp herd.cpp json.cpp json_report.cpp merge.cpp
  page.cpp palette.cpp report.cpp run_report.cpp sarif.cpp scenes.cpp stops.cpp text.cpp verdict_report.cpp)
fencepost_target(report)
target_compile_definitions(report PUBLIC FENCEPOST_VERSION="${PROJECT_VERSION}")
target_link_libraries(report PUBLIC analysis viz nlohmann_json::nlohmann_json)
