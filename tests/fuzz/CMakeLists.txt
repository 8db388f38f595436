add_executable(partonflow-fuzz parsers.cpp)
target_include_directories(partonflow-fuzz PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(partonflow-fuzz PRIVATE partonflow fmt::fmt)
target_link_options(partonflow-fuzz PRIVATE -fsanitize=fuzzer)
