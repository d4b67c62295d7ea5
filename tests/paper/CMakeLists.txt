find_package(fmt REQUIRED)

add_executable(paper-measure)
meshcheck_sources(paper-measure measure.cpp single_steps.cpp)
target_link_libraries(paper-measure PRIVATE meshcheck::formats fmt::fmt)
if(NOT MESHCHECK_BUILD_TESTS)
  set_target_properties(paper-measure PROPERTIES EXCLUDE_FROM_ALL ON)
endif()
