add_library(operational STATIC
  lift.cpp machine.cpp rules.cpp)
fencepost_target(operational)
target_link_libraries(operational PUBLIC reductions)
