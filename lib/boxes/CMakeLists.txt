find_package(NLopt REQUIRED)
target_link_libraries(meshcheck_core PRIVATE NLopt::nlopt)
meshcheck_sources(meshcheck_core boxes.cpp envelope.cpp fit.cpp functions.cpp generate.cpp proof.cpp
                  triangle.cpp)
