add_library(axiomatic STATIC
  annotated_execution.cpp base_relations.cpp bit_matrix.cpp consistency_check.cpp model.cpp path_relation.cpp relation.cpp
  cat/candidate.cpp cat/compiler.cpp cat/evaluator.cpp cat/explain.cpp cat/files.cpp cat/graph.cpp
  cat/library.cpp cat/own_future.cpp cat/parser.cpp cat/tokens.cpp)
fencepost_target(axiomatic)
set(models common c11 restricted c20 c20-literal rc11 sc)
set(names Common C11 Restricted C20 C20Literal Rc11 Sc)
foreach(model name IN ZIP_LISTS models names)
  fencepost_embed(axiomatic cat${name} ../models/${model}.cat)
endforeach()
install(DIRECTORY ../models DESTINATION ${CMAKE_INSTALL_DATADIR}/fencepost)
target_link_libraries(axiomatic PUBLIC core-lang)
