find_package(fmt REQUIRED)

add_library(meshcheck_formats STATIC)
add_library(meshcheck::formats ALIAS meshcheck_formats)
target_include_directories(meshcheck_formats PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_link_libraries(meshcheck_formats PUBLIC meshcheck::core PRIVATE fmt::fmt)

meshcheck_sources(meshcheck_formats catalogue.cpp dispatch.cpp identify.cpp inventory.cpp
                  labelled_mesh.cpp node_orders.cpp ranges.cpp shares.cpp unread_formats.cpp)
meshcheck_folders(formats containers io)
add_subdirectory(gmsh)
add_subdirectory(mfem)
add_subdirectory(vtk)
meshcheck_folders(tables abaqus exodus hopr medit nek su2)
meshcheck_folders(trees cgns med nektar xdmf)
meshcheck_folders(others hohqmesh nastran pyfr unv vtkhdf)
meshcheck_folders(report report)

# These leave their long loops to the rest, and -O1 takes a third off the time to compile them.
foreach(unit IN ITEMS trees others report)
  set_source_files_properties(
    ${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/meshcheck_formats.dir/Unity/unity_${unit}_cxx.cxx
    PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O1>)
endforeach()
