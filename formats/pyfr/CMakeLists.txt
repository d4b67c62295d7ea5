meshcheck_sources(meshcheck_formats pyfr.cpp)
