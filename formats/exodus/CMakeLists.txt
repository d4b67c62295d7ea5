meshcheck_sources(meshcheck_formats exodus.cpp)
