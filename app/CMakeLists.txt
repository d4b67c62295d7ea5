find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(spdlog REQUIRED)
find_package(Threads REQUIRED)

# The time goes to the libraries, so optimising this further only slows the build.
add_compile_options($<$<CONFIG:Release>:-O1>)

# What every command shares.
add_library(meshcheck_app STATIC)
meshcheck_sources(meshcheck_app cli/options.cpp cli/program.cpp cli/typos.cpp session/log.cpp session/outputs.cpp
                  session/progress.cpp session/session.cpp session/signals.cpp session/step_reader.cpp
                  session/terminal.cpp)
target_link_libraries(meshcheck_app PUBLIC meshcheck::formats fmt::fmt Threads::Threads
                                    PRIVATE CLI11::CLI11
                      spdlog::spdlog$<$<BOOL:${MESHCHECK_STATIC_RUNTIME}>:_header_only>)
set_source_files_properties(cli/program.cpp PROPERTIES
                            COMPILE_DEFINITIONS MESHCHECK_VERSION="${PROJECT_VERSION}")
target_sources(meshcheck_app PRIVATE cli/parser.cpp)  # apart, since CLI11 is slow to compile
meshcheck_folders(app check)
add_subdirectory(gmsh-bridge)

add_library(meshcheck_commands STATIC)
meshcheck_sources(meshcheck_commands
  commands/adjust_flags.cpp
  commands/bounds.cpp
  commands/check.cpp
  commands/field_input.cpp
  commands/limit.cpp
  commands/move_nodes.cpp
  commands/neighbouring_files.cpp
  commands/output_views.cpp
  commands/standing.cpp
  commands/table.cpp
  commands/repair.cpp
  commands/optimize.cpp
)
target_link_libraries(meshcheck_commands PUBLIC meshcheck_app)

add_executable(meshcheck main.cpp)
target_link_libraries(meshcheck PRIVATE meshcheck_commands)

add_executable(table-source EXCLUDE_FROM_ALL commands/table_source.cpp)
target_link_libraries(table-source PRIVATE meshcheck::core fmt::fmt)
add_custom_target(tables USES_TERMINAL COMMAND table-source ${PROJECT_SOURCE_DIR}/tables/lobatto.cpp)

if(MESHCHECK_BUILD_MPI)
  add_subdirectory(mpi)
endif()
if(MESHCHECK_BUILD_PYTHON)
  add_subdirectory(python)
endif()
