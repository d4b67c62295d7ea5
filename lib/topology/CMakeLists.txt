meshcheck_sources(meshcheck_core adjacency.cpp boundary.cpp corner_places.cpp corner_sieve.cpp
                  equal_nodes.cpp face_groups.cpp face_traces.cpp hanging_faces.cpp
                  keyed_faces.cpp marked_faces.cpp paired_faces.cpp strided_faces.cpp weld.cpp)
