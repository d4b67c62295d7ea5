meshcheck_sources(meshcheck_formats adf.cpp cgns.cpp coordinates.cpp element_types.cpp groups.cpp
                  hdf5_nodes.cpp joins.cpp node.cpp periodic_map.cpp point_set.cpp sections.cpp zone.cpp)
