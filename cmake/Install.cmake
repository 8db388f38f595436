include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/partonflow)

install(TARGETS partonflow EXPORT partonflow-targets)
install(TARGETS partonflow-program)
install(DIRECTORY include/partonflow TYPE INCLUDE)
install(EXPORT partonflow-targets NAMESPACE partonflow:: DESTINATION ${package_dir})
write_basic_package_version_file(partonflow-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/partonflow-config.cmake ${PROJECT_BINARY_DIR}/partonflow-config-version.cmake
        DESTINATION ${package_dir})

# Relative to the .pc file, so that `cmake --install --prefix` can move it.
file(RELATIVE_PATH prefix_from_pc ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
configure_file(cmake/partonflow.pc.in partonflow.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/partonflow.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
