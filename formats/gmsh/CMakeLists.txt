meshcheck_sources(meshcheck_formats
                  copies.cpp element_types.cpp elements.cpp entities.cpp model.cpp node_tags.cpp
                  nodes.cpp outline.cpp outline_v2.cpp outline_v4.cpp part.cpp plan.cpp read.cpp
                  read_field.cpp reader.cpp views.cpp write.cpp write_mesh.cpp)
add_subdirectory(bridge)
