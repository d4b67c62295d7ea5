find_package(doctest REQUIRED)
find_package(fmt REQUIRED)

add_library(meshcheck_test_main STATIC unit/main.cpp)
target_link_libraries(meshcheck_test_main PUBLIC doctest::doctest fmt::fmt)
target_compile_definitions(meshcheck_test_main PUBLIC DOCTEST_CONFIG_SUPER_FAST_ASSERTS)

# Makes the program test-<name> from the current folder's doctest sources.
function(meshcheck_unit_test name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LIBRARIES")
  add_executable(test-${name})
  meshcheck_sources(test-${name} ${arg_SOURCES})
  target_link_libraries(test-${name} PRIVATE meshcheck_test_main ${arg_LIBRARIES})
  set_target_properties(test-${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  add_test(NAME ${name} COMMAND test-${name} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES LABELS unit)
endfunction()

add_subdirectory(support)

file(GLOB suites CONFIGURE_DEPENDS unit/*/CMakeLists.txt)
foreach(suite IN LISTS suites)
  cmake_path(GET suite PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()
