meshcheck_sources(meshcheck_formats element_table.cpp hopr.cpp range.cpp read.cpp
                  shared_nodes.cpp write.cpp)
