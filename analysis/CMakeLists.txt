add_library(analysis STATIC
  check.cpp comparison.cpp endless_loops.cpp outputs.cpp cxx20_recheck.cpp advice/advise.cpp advice/call_edits.cpp advice/oracle.cpp
  advice/rewrite.cpp advice/sites.cpp causes/call_stacks.cpp causes/diagnosis.cpp causes/evidence.cpp causes/repair.cpp
  causes/blocking.cpp causes/deciding_events.cpp causes/unordered_accesses.cpp causes/weak_orders.cpp
  advice/fences.cpp advice/statements.cpp causes/grouping.cpp detectors/detector.cpp detectors/eraser.cpp detectors/fasttrack.cpp
  detectors/goldilocks.cpp detectors/scorecard.cpp detectors/tsan03.cpp detectors/tsan11.cpp
  detectors/vector_clock.cpp disciplines/access_traces.cpp disciplines/grits.cpp disciplines/survey.cpp
  distinction.cpp instrument.cpp model_scope.cpp)
fencepost_target(analysis)
target_link_libraries(analysis PUBLIC explorer)
