meshcheck_sources(meshcheck_core element.cpp shape_functions.cpp spaces.cpp)
