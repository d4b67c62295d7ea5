meshcheck_sources(meshcheck_formats vtkhdf.cpp)
