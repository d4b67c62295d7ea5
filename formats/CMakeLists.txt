find_package(fmt REQUIRED)

add_library(meshcheck_formats STATIC)
add_library(meshcheck::formats ALIAS meshcheck_formats)
target_include_directories(meshcheck_formats PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_link_libraries(meshcheck_formats PUBLIC meshcheck::core PRIVATE fmt::fmt)

# Each unit costs some six seconds for the templates that all of them use, so there are few.
set(meshcheck_unit formats)
meshcheck_sources(meshcheck_formats catalogue.cpp dispatch.cpp identify.cpp inventory.cpp
                  labelled_mesh.cpp node_orders.cpp ranges.cpp shares.cpp unread_formats.cpp)
meshcheck_folders(formats containers io gmsh)
meshcheck_folders(grids mfem vtk)
meshcheck_folders(tables abaqus exodus hopr medit nek su2)

# These leave their long loops to the rest, and -O1 takes a fifth off the time to compile them.
meshcheck_folders(cold cgns hohqmesh med nastran nektar pyfr report unv vtkhdf xdmf)
set_source_files_properties(
  ${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/meshcheck_formats.dir/Unity/unity_cold_cxx.cxx
  PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O1>)
