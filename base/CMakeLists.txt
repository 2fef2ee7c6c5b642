add_library(base STATIC
  components.cpp cores.cpp counts.cpp for_each.cpp invariant.cpp subprocess.cpp support_folder.cpp)
fencepost_target(base)
target_link_libraries(base PRIVATE Boost::headers fmt::fmt TBB::tbb)

file(RELATIVE_PATH installed_support ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/fencepost)
set_source_files_properties(support_folder.cpp PROPERTIES COMPILE_DEFINITIONS
  "FENCEPOST_CLANG=\"${FENCEPOST_CLANG}\";FENCEPOST_INSTALLED_SUPPORT=\"${installed_support}\"")

# ThreadSanitizer cannot see oneTBB synchronise its own task objects. The tasks' work is still checked.
if(FENCEPOST_SANITIZE MATCHES thread)
  set_source_files_properties(cores.cpp PROPERTIES COMPILE_OPTIONS -fno-sanitize=thread)
endif()
