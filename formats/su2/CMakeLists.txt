meshcheck_sources(meshcheck_formats su2.cpp)
