# The only program that links libhdf5.
option(MESHCHECK_WITH_HDF5 "Build meshcheck-hdf5 where HDF5 is found" ON)
if(NOT MESHCHECK_WITH_HDF5)
  return()
endif()

enable_language(C)  # which FindHDF5 needs
find_package(HDF5 1.10.3 COMPONENTS C)
if(NOT HDF5_FOUND)
  message(STATUS "No HDF5: files in formats that use it will be refused")
  return()
endif()

add_executable(meshcheck-hdf5)
meshcheck_sources(meshcheck-hdf5 array.cpp handle.cpp image.cpp main.cpp tree.cpp)
target_link_libraries(meshcheck-hdf5 PRIVATE HDF5::HDF5)
# It only directs the library. A sanitizer would report the library's faults, which it is there to contain.
target_compile_options(meshcheck-hdf5 PRIVATE -O1 -fno-sanitize=all)
target_link_options(meshcheck-hdf5 PRIVATE -fno-sanitize=all LINKER:--as-needed)
