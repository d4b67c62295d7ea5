meshcheck_sources(meshcheck_formats grid_reader.cpp run.cpp vtkhdf.cpp)
