# The side of `run` that is in the fencepost binary. None of it enters the user's program.
add_library(launcher STATIC
  campaign.cpp executable.cpp launch.cpp suppressions.cpp symbols.cpp tally.cpp)
fencepost_target(launcher)
target_link_libraries(launcher PUBLIC core-lang PRIVATE nlohmann_json::nlohmann_json)
