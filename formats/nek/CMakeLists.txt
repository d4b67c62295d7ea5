meshcheck_sources(meshcheck_formats nek.cpp)
