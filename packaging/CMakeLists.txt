configure_file(fencepost.1.in fencepost.1 @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/fencepost.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES completion.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME fencepost)
install(FILES ../README.md ../LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY ../docs ../litmus-suite DESTINATION ${CMAKE_INSTALL_DOCDIR})

include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_DATADIR}/cmake/fencepost)
configure_package_config_file(fencepostConfig.cmake.in fencepostConfig.cmake INSTALL_DESTINATION ${package_folder}
                              PATH_VARS CMAKE_INSTALL_BINDIR CMAKE_INSTALL_LIBDIR
                              NO_SET_AND_CHECK_MACRO NO_CHECK_REQUIRED_COMPONENTS_MACRO)
write_basic_package_version_file(fencepostConfigVersion.cmake COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/fencepostConfig.cmake ${CMAKE_CURRENT_BINARY_DIR}/fencepostConfigVersion.cmake
        DESTINATION ${package_folder})

if(TARGET native)
  configure_file(fencepost-native.pc.in fencepost-native.pc @ONLY)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/fencepost-native.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The fencepost maintainers")
set(CPACK_PACKAGE_DESCRIPTION "It finds every outcome and data race of a small concurrent program, and shows why.")
set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "graphviz, fonts-dejavu-core, libjs-codemirror")
if(FENCEPOST_CLANG)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "clang-${FENCEPOST_LLVM_RELEASE}, llvm-${FENCEPOST_LLVM_RELEASE}")
endif()
include(CPack)
