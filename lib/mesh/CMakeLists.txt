find_package(Eigen3 REQUIRED NO_MODULE)

meshcheck_sources(meshcheck_core convert.cpp evaluate.cpp mesh.cpp mirror.cpp remap.cpp split.cpp subset.cpp
                  transfer.cpp used_nodes.cpp)
target_link_libraries(meshcheck_core PRIVATE $<BUILD_INTERFACE:Eigen3::Eigen>)
