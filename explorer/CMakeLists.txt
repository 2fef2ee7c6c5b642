add_library(explorer STATIC
  portfolio.cpp annotated_executions.cpp footprints.cpp monitor.cpp result.cpp reuse.cpp search.cpp shard_fingerprint.cpp result_collector.cpp
  dpor/location_table.cpp dpor/choices.cpp dpor/consistency.cpp dpor/suffix_cache.cpp dpor/graph.cpp dpor/execution_reporter.cpp
  dpor/overlaps.cpp dpor/parallel.cpp dpor/bounded_search.cpp dpor/seq_cst.cpp dpor/settled_share.cpp dpor/local_states.cpp
  dpor/worker.cpp enumerate/cat_judge.cpp enumerate/partial_execution.cpp enumerate/enumerate.cpp enumerate/guesses.cpp enumerate/load_buffering.cpp
  generate/random_program.cpp generate/random_text.cpp machine/beyond_machine.cpp machine/cross_check.cpp machine/guided_run.cpp machine/random_check.cpp
  machine/sample.cpp machine/traces.cpp
  dpor/blocking_sequences.cpp independent_parts.cpp indexing.cpp)
target_sources(explorer PRIVATE
  delays.cpp termination/interleavings.cpp termination/termination.cpp
  states/live_registers.cpp states/local_states.cpp states/pointer_tracking.cpp states/state_search.cpp
  states/semantics/memory.cpp states/semantics/race_monitor.cpp states/semantics/state.cpp
  states/semantics/view_semantics.cpp
  states/abstraction/abstraction.cpp states/abstraction/access_classifier.cpp states/abstraction/precision.cpp
  states/abstraction/widening.cpp
  states/transitions/memory_accesses.cpp states/transitions/object_lifetimes.cpp
  states/transitions/thread_lifetimes.cpp states/transitions/transition_system.cpp
  states/search/breadth_first_search.cpp states/search/canonicaliser.cpp states/search/expander.cpp
  states/search/state_graph.cpp states/search/transactions.cpp states/search/validation.cpp)
fencepost_target(explorer)
target_link_libraries(explorer PUBLIC axiomatic operational)
