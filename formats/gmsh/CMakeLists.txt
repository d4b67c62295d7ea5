meshcheck_sources(meshcheck_formats copies.cpp element_types.cpp elements.cpp model.cpp
                  node_tags.cpp nodes.cpp outline.cpp outline_v2.cpp outline_v4.cpp part.cpp
                  read.cpp reader.cpp words.cpp)
