add_library(reductions STATIC
  brief_locks.cpp interpreter.cpp)
fencepost_target(reductions)
target_link_libraries(reductions PUBLIC core-lang)
