meshcheck_sources(meshcheck_formats hohqmesh.cpp inp.cpp ism.cpp listing.cpp transfinite.cpp)
