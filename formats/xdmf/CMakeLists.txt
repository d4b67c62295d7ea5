meshcheck_sources(meshcheck_formats xdmf.cpp)
