find_package(Eigen3 REQUIRED NO_MODULE)

meshcheck_sources(meshcheck_core convert.cpp evaluate.cpp face_matching.cpp matching.cpp mesh.cpp
                  remap.cpp subset.cpp topology.cpp transfer.cpp)
target_link_libraries(meshcheck_core PRIVATE $<BUILD_INTERFACE:Eigen3::Eigen>)
