meshcheck_sources(meshcheck_formats error.cpp)
