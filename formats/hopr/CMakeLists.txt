meshcheck_sources(meshcheck_formats hopr.cpp)
