meshcheck_sources(meshcheck_formats nektar.cpp)
