find_package(GTest REQUIRED)

file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS *_test.cpp support/*.cpp)
if(PARTONFLOW_SANITIZE STREQUAL thread)
  list(FILTER test_sources INCLUDE REGEX "(operator_test|card_test|support)[.]cpp$")  # Those with threads.
endif()
add_executable(partonflow-tests ${test_sources})
target_include_directories(partonflow-tests PRIVATE . ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(partonflow-tests PRIVATE partonflow fmt::fmt GTest::gtest_main)
target_compile_definitions(partonflow-tests PRIVATE TESTS_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}")
# Optimising the tests themselves costs more than it saves.
target_compile_options(partonflow-tests PRIVATE -O0)
set_source_files_properties(support/mellin.cpp PROPERTIES COMPILE_OPTIONS -O2)
compile_by_folder(partonflow-tests ALONE support/mellin.cpp)

add_executable(example-first ${PROJECT_SOURCE_DIR}/examples/first.cpp)
target_link_libraries(example-first PRIVATE partonflow)

include(GoogleTest)
gtest_discover_tests(partonflow-tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60)
