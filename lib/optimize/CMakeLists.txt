find_package(Eigen3 REQUIRED NO_MODULE)

meshcheck_sources(meshcheck_core
  energy.cpp freedom.cpp hanging.cpp jacobians.cpp least_motion.cpp nodes.cpp obstacles.cpp
  optimize.cpp orientation.cpp patch.cpp quasi_newton.cpp repair.cpp samples.cpp shortfall.cpp
  skeleton.cpp stiffness.cpp ties.cpp untangle.cpp walls.cpp working_type.cpp)
target_link_libraries(meshcheck_core PRIVATE $<BUILD_INTERFACE:Eigen3::Eigen>)
