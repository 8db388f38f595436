option(PARTONFLOW_UNITY "Compile each folder as one unit, which takes a third of the time" ON)

# Most of the time goes on the standard headers. Names must therefore differ within a folder, even in
# unnamed namespaces.
function(compile_by_folder target)
  cmake_parse_arguments(PARSE_ARGV 1 given "" "" ALONE)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${PARTONFLOW_UNITY} UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source ${sources})
    cmake_path(ABSOLUTE_PATH source)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
  if(given_ALONE)
    set_source_files_properties(${given_ALONE} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  endif()
endfunction()
