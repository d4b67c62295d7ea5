meshcheck_sources(meshcheck_formats advice.cpp command_line.cpp escape.cpp fit_wording.cpp
                  quality_wording.cpp wording.cpp)
meshcheck_sources(meshcheck_formats model/field.cpp model/fit.cpp model/labels.cpp model/quality.cpp
                  model/results.cpp model/row.cpp model/summary.cpp)
meshcheck_sources(meshcheck_formats json/adjustment.cpp json/check.cpp json/field.cpp json/values.cpp)
meshcheck_sources(meshcheck_formats box_table.cpp csv.cpp github.cpp gmsh_options.cpp junit.cpp
                  pins.cpp viewer.cpp terminal/adjustment.cpp terminal/check.cpp terminal/field.cpp)
add_subdirectory(html)
