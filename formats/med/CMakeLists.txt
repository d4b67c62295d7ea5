meshcheck_sources(meshcheck_formats cells.cpp families.cpp med.cpp)
