meshcheck_sources(meshcheck_core collapse.cpp diagnosis.cpp evidence.cpp
                  node_order.cpp surface_bend.cpp walls.cpp wedged.cpp)
