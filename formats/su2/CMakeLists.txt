meshcheck_sources(meshcheck_formats rows.cpp su2.cpp)
