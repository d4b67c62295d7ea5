find_package(doctest REQUIRED)
find_package(fmt REQUIRED)
find_package(Threads REQUIRED)

# Tests spend their time in the libraries, so optimising them further only slows the build.
add_compile_options($<$<CONFIG:Release>:-O1>)

add_library(meshcheck_test_main STATIC unit/main.cpp)
target_link_libraries(meshcheck_test_main PUBLIC doctest::doctest fmt::fmt Threads::Threads)
target_compile_definitions(meshcheck_test_main PUBLIC DOCTEST_CONFIG_SUPER_FAST_ASSERTS)

# Makes the program test-<name> from the current folder's doctest sources.
function(meshcheck_unit_test name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LIBRARIES")
  add_executable(test-${name})
  meshcheck_sources(test-${name} ${arg_SOURCES})
  target_link_libraries(test-${name} PRIVATE meshcheck_test_main ${arg_LIBRARIES})
  set_target_properties(test-${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  add_test(NAME ${name} COMMAND test-${name} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES LABELS unit
                       ENVIRONMENT MESHCHECK_HDF5=${PROJECT_BINARY_DIR}/meshcheck-hdf5)
endfunction()

add_subdirectory(support)
add_subdirectory(compat)

file(GLOB suites CONFIGURE_DEPENDS unit/*/CMakeLists.txt)
foreach(suite IN LISTS suites)
  cmake_path(GET suite PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()

# Each pytest file is one test, so that ctest runs them side by side.
if(MESHCHECK_BUILD_APP)
  # The system's Python comes first, since it has the system's Gmsh and VTK modules.
  find_program(MESHCHECK_PYTHON python3 HINTS /usr/bin REQUIRED DOC "The Python that runs pytest")
  file(GLOB scripts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */test_*.py)
  foreach(script IN LISTS scripts)
    string(REGEX REPLACE "/test_(.*)[.]py$" ".\\1" name ${script})
    cmake_path(GET script PARENT_PATH label)
    add_test(NAME ${name} COMMAND ${MESHCHECK_PYTHON} -m pytest -q -m "not slow" tests/${script}
             WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
    set_tests_properties(${name} PROPERTIES LABELS ${label}
                         ENVIRONMENT MESHCHECK=${PROJECT_BINARY_DIR}/meshcheck
                         SKIP_RETURN_CODE 5)  # every test in the file is slow or skipped
  endforeach()
endif()
