meshcheck_sources(meshcheck_core element.cpp)
