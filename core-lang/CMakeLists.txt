add_library(core-lang STATIC
  display/event_order.cpp display/excerpt.cpp display/naming.cpp display/object_names.cpp display/standing.cpp execution/waiter_sets.cpp
  execution/accepted_races.cpp
  execution/dependencies.cpp execution/execution.cpp execution/faults.cpp
  execution/joins.cpp execution/layout.cpp execution/lifetimes.cpp execution/mixed_sizes.cpp
  execution/notifications.cpp execution/deadlocks.cpp ir/arithmetic.cpp ir/assumptions.cpp ir/clock_readings.cpp ir/condition.cpp ir/control_flow.cpp
  ir/dependence.cpp ir/function_builder.cpp ir/floats.cpp ir/indeterminate.cpp ir/long_integers.cpp ir/loop_analysis.cpp ir/loops.cpp ir/math.cpp
  ir/program.cpp ir/register_allocation.cpp ir/wide_table.cpp ir/wide_values.cpp source_file.cpp text/c_type.cpp
  text/condition_parser.cpp text/core_parser.cpp text/cppmem_parser.cpp text/expression_parser.cpp text/language.cpp
  text/litmus_calls.cpp text/litmus_expressions.cpp text/litmus_header.cpp text/litmus_members.cpp text/litmus_parser.cpp
  text/litmus_statements.cpp text/order_parser.cpp text/private_cells.cpp text/sequencing.cpp text/tokens.cpp
  thread/terms.cpp)
fencepost_target(core-lang)
target_link_libraries(core-lang PUBLIC base fmt::fmt Boost::headers)
