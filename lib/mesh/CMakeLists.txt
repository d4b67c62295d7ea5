meshcheck_sources(meshcheck_core mesh.cpp)
