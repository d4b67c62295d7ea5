meshcheck_sources(meshcheck_core memory.cpp parallel.cpp)
