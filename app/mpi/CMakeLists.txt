set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI COMPONENTS CXX)
if(NOT MPI_CXX_FOUND)
  message(STATUS "MPI was not found, so meshcheck-mpi will not be built")
  return()
endif()

add_executable(meshcheck-mpi)
meshcheck_sources(meshcheck-mpi common_nodes.cpp divided_fit.cpp divided_mesh.cpp excerpt.cpp
  main.cpp open_faces.cpp rank_pool.cpp ranks.cpp world.cpp)
target_link_libraries(meshcheck-mpi PRIVATE meshcheck_app MPI::MPI_CXX)
