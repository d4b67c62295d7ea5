meshcheck_sources(meshcheck_formats advice.cpp escape.cpp)
