meshcheck_sources(meshcheck_core certify.cpp checkable.cpp examiner.cpp facing.cpp least_ratio.cpp
                  measuring.cpp range.cpp tangles.cpp)
