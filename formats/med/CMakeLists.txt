meshcheck_sources(meshcheck_formats med.cpp)
