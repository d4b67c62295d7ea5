meshcheck_sources(meshcheck_formats advice.cpp box_table.cpp escape.cpp)
