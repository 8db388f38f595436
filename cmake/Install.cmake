include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/partonflow)
set(fortran_dir ${CMAKE_INSTALL_INCLUDEDIR}/partonflow)

install(TARGETS partonflow EXPORT partonflow-targets)
install(TARGETS partonflow-shared EXPORT partonflow-shared-targets)
install(TARGETS partonflow-program)
install(DIRECTORY include/partonflow TYPE INCLUDE)
# As source, since every compiler has its own format for modules.
install(FILES fortran/partonflow.f90 fortran/partonflow_c.fi DESTINATION ${fortran_dir})

install(EXPORT partonflow-targets NAMESPACE partonflow:: DESTINATION ${package_dir})
install(EXPORT partonflow-shared-targets NAMESPACE partonflow:: DESTINATION ${package_dir})
configure_file(cmake/partonflow-config.cmake.in partonflow-config.cmake @ONLY)
write_basic_package_version_file(partonflow-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/partonflow-config.cmake ${PROJECT_BINARY_DIR}/partonflow-config-version.cmake
        DESTINATION ${package_dir})

# Only now is the prefix known, as `cmake --install --prefix` can change it.
configure_file(cmake/InstallPkgConfig.cmake.in InstallPkgConfig.cmake @ONLY)
install(SCRIPT ${PROJECT_BINARY_DIR}/InstallPkgConfig.cmake)
