cmake_minimum_required(VERSION 3.25)
project(meshcheck VERSION 1.0.0 LANGUAGES CXX
        DESCRIPTION "Proves whether a curved finite element mesh is valid")

option(MESHCHECK_BUILD_APP "Build the command-line program" ${PROJECT_IS_TOP_LEVEL})
option(MESHCHECK_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# The rounding proofs count every operation, so the compiler may neither fuse nor reorder them.
add_compile_options(-ffp-contract=off -fno-fast-math -Wall -Wextra -Wpedantic -Wshadow)
include_directories(${PROJECT_SOURCE_DIR})

# Adds the current folder's sources to a target. A unity build compiles them as one file.
function(meshcheck_sources target)
  target_sources(${target} PRIVATE ${ARGN})
  cmake_path(GET CMAKE_CURRENT_SOURCE_DIR FILENAME folder)
  set_source_files_properties(${ARGN} TARGET_DIRECTORY ${target} PROPERTIES UNITY_GROUP ${folder})
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
endfunction()

add_subdirectory(lib)
add_subdirectory(tables)
add_subdirectory(formats)
if(MESHCHECK_BUILD_APP)
  add_subdirectory(app)
endif()
if(MESHCHECK_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
