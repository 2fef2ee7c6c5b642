add_library(reductions STATIC
  restoring_writes.cpp interpreter.cpp replay.cpp)
fencepost_target(reductions)
target_link_libraries(reductions PUBLIC core-lang)
