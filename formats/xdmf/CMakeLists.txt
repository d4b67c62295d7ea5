meshcheck_sources(meshcheck_formats cell_tags.cpp document.cpp grids.cpp items.cpp topology.cpp xdmf.cpp)
