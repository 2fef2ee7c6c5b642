add_library(explorer STATIC
  cores.cpp cross_check.cpp draft.cpp enumerate.cpp exhibits.cpp footprints.cpp for_each.cpp
  load_buffering.cpp monitor.cpp random_check.cpp random_program.cpp random_text.cpp result.cpp
  sample.cpp search.cpp tally.cpp traces.cpp dpor/cell_table.cpp dpor/choices.cpp
  dpor/consistency.cpp dpor/graph.cpp dpor/leaves.cpp dpor/parallel.cpp dpor/seq_cst.cpp
  dpor/settled_share.cpp dpor/thread_points.cpp dpor/worker.cpp)
fencepost_target(explorer)
target_link_libraries(explorer PUBLIC axiomatic operational PRIVATE TBB::tbb)

# ThreadSanitizer cannot see oneTBB synchronise its own task objects. The tasks' work is still checked.
if(FENCEPOST_SANITIZE MATCHES thread)
  set_source_files_properties(cores.cpp PROPERTIES COMPILE_OPTIONS -fno-sanitize=thread)
endif()
