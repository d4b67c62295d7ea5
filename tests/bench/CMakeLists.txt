add_executable(bench-floor EXCLUDE_FROM_ALL floor.cpp)
target_link_libraries(bench-floor PRIVATE meshcheck::formats)
