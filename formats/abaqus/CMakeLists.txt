meshcheck_sources(meshcheck_formats abaqus.cpp)
