add_library(viz STATIC
  arrow_set.cpp dot.cpp geometry.cpp layout.cpp occupancy.cpp page.cpp router.cpp routes.cpp scene.cpp)
fencepost_target(viz)
fencepost_embed(viz pageHtml page.html)
fencepost_embed(viz pageCss page.css)
fencepost_embed(viz pageJs page.js)
target_link_libraries(viz PUBLIC axiomatic PRIVATE nlohmann_json::nlohmann_json)
