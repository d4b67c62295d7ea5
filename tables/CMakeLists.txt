find_package(fmt REQUIRED)

meshcheck_sources(meshcheck_core lobatto.cpp)

add_executable(regenerate-tables EXCLUDE_FROM_ALL regenerate.cpp)
target_link_libraries(regenerate-tables PRIVATE meshcheck::core fmt::fmt)
add_custom_target(tables USES_TERMINAL
                  COMMAND regenerate-tables ${CMAKE_CURRENT_SOURCE_DIR}/lobatto.cpp)
