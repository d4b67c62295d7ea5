meshcheck_sources(meshcheck_formats advice.cpp box_table.cpp csv.cpp escape.cpp github.cpp json.cpp
                  junit.cpp results.cpp row.cpp summary.cpp tagging.cpp text.cpp wording.cpp)
meshcheck_sources(meshcheck_formats adjustment.cpp)
add_subdirectory(html)
add_subdirectory(field)
