meshcheck_sources(meshcheck_formats keywords.cpp medit.cpp tables.cpp)
