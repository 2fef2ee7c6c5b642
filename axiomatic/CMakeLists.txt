add_library(axiomatic STATIC
  annotated_execution.cpp base_relations.cpp bit_matrix.cpp consistency_check.cpp model.cpp path_relation.cpp relation.cpp
  steps.cpp cat/candidate.cpp cat/compiler.cpp cat/evaluator.cpp cat/explain.cpp cat/files.cpp cat/graph.cpp
  cat/library.cpp cat/own_future.cpp cat/parser.cpp cat/tokens.cpp)
fencepost_target(axiomatic)
file(GLOB models CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/models/*.cat)
fencepost_embed_by_name(axiomatic catFile ${models})
install(DIRECTORY ../models DESTINATION ${CMAKE_INSTALL_DATADIR}/fencepost)
target_link_libraries(axiomatic PUBLIC core-lang)
