meshcheck_sources(meshcheck_formats cgns.cpp)
