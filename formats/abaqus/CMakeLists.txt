meshcheck_sources(meshcheck_formats abaqus.cpp deck.cpp element_types.cpp frames.cpp groups.cpp
                  instances.cpp read.cpp tables.cpp write.cpp)
