find_package(TBB REQUIRED)

add_executable(rotation advection.cpp rotation.cpp)
target_link_libraries(rotation PRIVATE meshcheck::core TBB::tbb)
if(NOT MESHCHECK_BUILD_TESTS)
  set_target_properties(rotation PROPERTIES EXCLUDE_FROM_ALL ON)
endif()
