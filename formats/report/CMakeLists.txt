meshcheck_sources(meshcheck_formats escape.cpp)
