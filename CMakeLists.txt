cmake_minimum_required(VERSION 3.25)
project(meshcheck VERSION 1.1.0 LANGUAGES CXX
        DESCRIPTION "Proves whether a curved finite element mesh is valid")

option(MESHCHECK_BUILD_APP "Build the command-line program" ${PROJECT_IS_TOP_LEVEL})
option(MESHCHECK_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(MESHCHECK_INSTALL "Make install rules" ${PROJECT_IS_TOP_LEVEL})
option(MESHCHECK_BUILD_MPI "Build meshcheck-mpi, if MPI is found" ON)
option(MESHCHECK_BUILD_PYTHON "Build the Python module, which needs nanobind" OFF)
option(MESHCHECK_STATIC_RUNTIME "Link the C++ runtime in, for systems with an older one" OFF)
option(MESHCHECK_BUILD_FUZZERS "Build the libFuzzer targets (Clang only)" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)  # the libraries may end up in a solver's shared object
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)  # for dependencies outside the system's folders
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# The rounding proofs count every operation, so the compiler may neither fuse nor reorder them.
add_compile_options(-ffp-contract=off -fno-fast-math)
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow $<$<PLATFORM_ID:Linux>:-fno-semantic-interposition>)
# GCC collects its garbage so often that this saves a tenth of the build.
add_compile_options($<$<CXX_COMPILER_ID:GNU>:--param=ggc-min-heapsize=1000000>)
if(MESHCHECK_BUILD_FUZZERS)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()
if(MESHCHECK_STATIC_RUNTIME)
  # Hidden, since a Python process holds the system's runtime too.
  add_link_options(-static-libstdc++ LINKER:--exclude-libs,ALL,--as-needed)
endif()
include_directories(${PROJECT_SOURCE_DIR})
find_package(fmt REQUIRED)
if(fmt_VERSION VERSION_GREATER_EQUAL 12.2)
  add_compile_definitions(FMT_DEPRECATED_HEAVY_CORE)  # keeps fmt::format in <fmt/core.h>
endif()

# Adds the current folder's sources to a target. A unity build compiles them as one file.
function(meshcheck_sources target)
  target_sources(${target} PRIVATE ${ARGN})
  if(NOT meshcheck_unit)
    cmake_path(GET CMAKE_CURRENT_SOURCE_DIR FILENAME meshcheck_unit)
  endif()
  set_source_files_properties(${ARGN} TARGET_DIRECTORY ${target} PROPERTIES UNITY_GROUP ${meshcheck_unit})
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
endfunction()

# Adds folders that a unity build compiles together, since half the time of a small one goes to
# templates that all of them use.
function(meshcheck_folders meshcheck_unit)
  foreach(folder IN LISTS ARGN)
    add_subdirectory(${folder})
  endforeach()
endfunction()

add_subdirectory(lib)
add_subdirectory(tables)
add_subdirectory(formats)
add_subdirectory(app/hdf5-bridge)  # which the library needs too
if(MESHCHECK_BUILD_APP)
  add_subdirectory(app)
  # What checking a mesh on one machine needs.
  add_custom_target(meshcheck-programs)
  foreach(program IN ITEMS meshcheck meshcheck-gmsh meshcheck-hdf5)
    if(TARGET ${program})
      add_dependencies(meshcheck-programs ${program})
    endif()
  endforeach()
endif()
if(MESHCHECK_INSTALL)
  add_subdirectory(app/packaging)
endif()
if(MESHCHECK_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(MESHCHECK_BUILD_FUZZERS)
  add_subdirectory(tests/fuzz)
elseif(PROJECT_IS_TOP_LEVEL)
  add_subdirectory(tests/bench)
  add_subdirectory(tests/paper)
  add_subdirectory(docs/examples/rotation)
endif()
