# The Python package. In a build folder it is python/meshcheck; pip installs it from here.
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module ${SKBUILD_SABI_COMPONENT})
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(_core STABLE_ABI NB_SUPPRESS_WARNINGS)
meshcheck_sources(_core arrays.cpp calls.cpp module.cpp)
target_link_libraries(_core PRIVATE meshcheck_commands)
target_link_options(_core PRIVATE LINKER:--exclude-libs,ALL)
target_compile_definitions(_core PRIVATE MESHCHECK_VERSION="${PROJECT_VERSION}")

# nanobind's own code is not held to our warnings.
foreach(runtime IN ITEMS nanobind-static nanobind-static-abi3)
  if(TARGET ${runtime})
    target_compile_options(${runtime} PRIVATE -w)
    set_target_properties(${runtime} PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
  endif()
endforeach()

add_executable(meshcheck-launcher launcher.cpp)
target_compile_definitions(meshcheck-launcher PRIVATE MESHCHECK_VERSION="${PROJECT_VERSION}")

set(programs meshcheck)
if(TARGET meshcheck-hdf5)
  list(APPEND programs meshcheck-hdf5)
endif()
add_custom_target(meshcheck-python)
add_dependencies(meshcheck-python _core meshcheck-launcher ${programs})

if(SKBUILD)
  install(TARGETS _core ${programs} DESTINATION meshcheck)
  install(PROGRAMS $<TARGET_FILE:meshcheck-launcher> DESTINATION ${SKBUILD_SCRIPTS_DIR} RENAME meshcheck)
  return()
endif()

set(package ${PROJECT_BINARY_DIR}/python/meshcheck)
set_target_properties(_core PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package})
file(MAKE_DIRECTORY ${package})
file(GLOB linked CONFIGURE_DEPENDS meshcheck/*.py*)
list(TRANSFORM programs PREPEND ${PROJECT_BINARY_DIR}/)
foreach(file IN LISTS linked programs)
  cmake_path(GET file FILENAME name)
  file(CREATE_LINK ${file} ${package}/${name} SYMBOLIC)
endforeach()
