add_library(axiomatic STATIC
  exhibit.cpp facts.cpp judgement.cpp model.cpp path_relation.cpp relation.cpp)
fencepost_target(axiomatic)
target_link_libraries(axiomatic PUBLIC core-lang)
