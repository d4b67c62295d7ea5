find_package(fmt REQUIRED)
find_package(TBB REQUIRED)

add_library(meshcheck_core STATIC)
add_library(meshcheck::core ALIAS meshcheck_core)
target_compile_features(meshcheck_core PUBLIC cxx_std_20)
target_include_directories(meshcheck_core PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_link_libraries(meshcheck_core PRIVATE fmt::fmt TBB::tbb)

# A sanitized build optimises only this library, where the tests spend their time.
set(MESHCHECK_CORE_OPTIONS "" CACHE STRING "More compile options for meshcheck::core")
mark_as_advanced(MESHCHECK_CORE_OPTIONS)
target_compile_options(meshcheck_core PRIVATE ${MESHCHECK_CORE_OPTIONS})

# Lowest first: a folder uses only those before it in this list.
meshcheck_folders(elements support basis element boxes)
meshcheck_folders(engine kernel bounding)
meshcheck_folders(meshes mesh topology)
meshcheck_folders(verdicts jacobian shape exact validity)
add_subdirectory(fit)
meshcheck_folders(analysis field diagnosis)
meshcheck_folders(moving motion repair optimize)
