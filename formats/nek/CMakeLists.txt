meshcheck_sources(meshcheck_formats curved_sides.cpp field_file.cpp re2.cpp re2_conditions.cpp
                  re2_file.cpp)
