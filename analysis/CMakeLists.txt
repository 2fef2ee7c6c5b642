add_library(analysis STATIC
  comparison.cpp)
fencepost_target(analysis)
target_link_libraries(analysis PUBLIC explorer)
