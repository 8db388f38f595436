# The releases that are fetched in place of missing libraries, and the function that fetches one.
include(FetchContent)
if(POLICY CMP0135)
  cmake_policy(SET CMP0135 NEW)
endif()

# Each is the archive's file name, its SHA-256 and its address.
set(release_boost boost_1_81_0.tar.bz2 71feeed900fbccca04a3b4f2f84a7c217186f28a940ed8b7ed4725986baf99fa
    https://archives.boost.io/release/1.81.0/source/boost_1_81_0.tar.bz2)
set(release_cli11 CLI11-2.1.2.tar.gz 26291377e892ba0e5b4972cdfd4a2ab3bf53af8dac1f4ea8fe0d1376b625c8cb
    https://github.com/CLIUtils/CLI11/archive/refs/tags/v2.1.2.tar.gz)
set(release_eigen eigen-3.4.0.tar.bz2 b4c198460eba6f28d34894e3a5710998818515104d6e74e5cc331ce31e46e626
    https://gitlab.com/libeigen/eigen/-/archive/3.4.0/eigen-3.4.0.tar.bz2)
set(release_fmt fmt-11.2.0.tar.gz bc23066d87ab3168f27cef3e97d545fa63314f5c79df5ea444d41d56f962c6af
    https://github.com/fmtlib/fmt/archive/refs/tags/11.2.0.tar.gz)
set(release_googletest googletest-release-1.12.1.tar.gz 81964fe578e9bd7c94dfdb09c8e4d6e6759e19967e397dbea48d1c10e45d0df2
    https://github.com/google/googletest/archive/refs/tags/release-1.12.1.tar.gz)
set(release_highway highway-1.0.3.tar.gz 566fc77315878473d9a6bd815f7de78c73734acdcb745c3dde8579560ac5440e
    https://github.com/google/highway/archive/refs/tags/1.0.3.tar.gz)
set(release_muparser muparser-2.3.4.tar.gz 0c3fa54a3ebf36dda0ed3e7cd5451c964afbb15102bdbcba08aafb359a290121
    https://github.com/beltoforion/muparser/archive/refs/tags/v2.3.4.tar.gz)
set(release_yaml_cpp yaml-cpp-0.8.0.tar.gz fbe74bbdcee21d656715688706da3c8becfd946d92cd44705cc6098bb23b3a16
    https://github.com/jbeder/yaml-cpp/archive/refs/tags/0.8.0.tar.gz)

# Sets `folder` to the unpacked release. `package` is what Debian calls the library.
function(fetch_release name package folder)
  list(GET release_${name} 0 file)
  list(GET release_${name} 1 checksum)
  list(GET release_${name} 2 address)
  string(TOUPPER ${name} upper)
  set(remedy "Install it (on Debian or Ubuntu: sudo apt-get install ${package}), or save ${address} as ${file}"
             " in a folder, and name that folder in the environment variable PARTONFLOW_ARCHIVES.")
  if(PARTONFLOW_FETCH STREQUAL NONE)
    message(FATAL_ERROR "partonflow needs ${name}, which is missing, and PARTONFLOW_FETCH is NONE. Install it"
                        " (on Debian or Ubuntu: sudo apt-get install ${package}), or give -DPARTONFLOW_FETCH=MISSING.")
  endif()
  if(FETCHCONTENT_SOURCE_DIR_${upper})
    set(${folder} ${FETCHCONTENT_SOURCE_DIR_${upper}} PARENT_SCOPE)
    return()
  endif()

  # A folder of archives is for machines without a network, so nothing is downloaded beside it.
  set(archive ${PROJECT_BINARY_DIR}/archives/${file})
  if(PARTONFLOW_ARCHIVES)
    cmake_path(ABSOLUTE_PATH PARTONFLOW_ARCHIVES BASE_DIRECTORY ${PROJECT_SOURCE_DIR} OUTPUT_VARIABLE archive)
    cmake_path(APPEND archive ${file})
    if(NOT EXISTS ${archive})
      message(FATAL_ERROR "partonflow needs ${name}, and there is no ${archive}. " ${remedy})
    endif()
  elseif(NOT EXISTS ${archive})
    message(NOTICE "Downloading ${name} from ${address}")
    file(DOWNLOAD ${address} ${archive}.part STATUS status TLS_VERIFY ON INACTIVITY_TIMEOUT 60)
    list(POP_FRONT status code)
    if(NOT code EQUAL 0)
      file(REMOVE ${archive}.part)
      message(FATAL_ERROR "partonflow needs ${name}, and could not download it (${status}). " ${remedy})
    endif()
    file(RENAME ${archive}.part ${archive})
  endif()
  file(SHA256 ${archive} found)
  if(NOT found STREQUAL checksum)
    message(FATAL_ERROR "${archive} is not the release that partonflow needs: its SHA-256 is ${found}, not"
                        " ${checksum}. Remove that file. " ${remedy})
  endif()

  # The releases' own CMake files are not run: they would add targets to the installation, and some are
  # too old for CMake 4.
  FetchContent_Declare(partonflow_${name} URL ${archive} URL_HASH SHA256=${checksum} SOURCE_SUBDIR not-used)
  FetchContent_MakeAvailable(partonflow_${name})
  set(${folder} ${partonflow_${name}_SOURCE_DIR} PARENT_SCOPE)
endfunction()
