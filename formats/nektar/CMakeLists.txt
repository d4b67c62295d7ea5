meshcheck_sources(meshcheck_formats composites.cpp curve_points.cpp curves.cpp elements.cpp entities.cpp
                  expression.cpp modes.cpp nektar.cpp records.cpp)
