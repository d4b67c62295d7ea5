meshcheck_sources(meshcheck_core matrix.cpp points.cpp univariate.cpp)
