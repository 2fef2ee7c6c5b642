add_library(viz STATIC
  dot.cpp layout.cpp page.cpp scene.cpp)
fencepost_target(viz)
fencepost_embed(viz pageHtml page.html)
fencepost_embed(viz pageCss page.css)
fencepost_embed(viz pageJs page.js)
target_link_libraries(viz PUBLIC axiomatic PRIVATE nlohmann_json::nlohmann_json)
