meshcheck_sources(meshcheck_core matching.cpp memory.cpp parallel.cpp processor.cpp)
