meshcheck_sources(meshcheck_core evaluate.cpp mesh.cpp)
