meshcheck_sources(meshcheck_formats bridge.cpp medit.cpp nastran.cpp process.cpp unv.cpp)
