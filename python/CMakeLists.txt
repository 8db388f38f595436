find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module NumPy)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
                OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

file(GLOB binding_sources CONFIGURE_DEPENDS bindings/*.cpp)
nanobind_add_module(_core NB_SUPPRESS_WARNINGS ${binding_sources})
compile_by_folder(_core)
target_link_libraries(_core PRIVATE partonflow Python::NumPy)

if(SKBUILD)
  install(TARGETS _core DESTINATION partonflow)
  install(TARGETS partonflow-program DESTINATION ${SKBUILD_SCRIPTS_DIR})
else()
  # An importable package in the build tree, for the tests.
  set(package ${CMAKE_CURRENT_BINARY_DIR}/partonflow)
  set_target_properties(_core PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package})
  file(MAKE_DIRECTORY ${package})
  file(GLOB modules CONFIGURE_DEPENDS partonflow/*.py)
  foreach(module ${modules})
    cmake_path(GET module FILENAME name)
    file(CREATE_LINK ${module} ${package}/${name} SYMBOLIC)
  endforeach()
endif()
