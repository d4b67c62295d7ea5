meshcheck_sources(meshcheck_formats data.cpp results.cpp text.cpp)
