meshcheck_sources(meshcheck_formats element_types.cpp exodus.cpp numbering.cpp pieces.cpp range.cpp
                  side_sets.cpp tables.cpp to_mesh.cpp)
