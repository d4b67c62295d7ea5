# What `cmake --install` and CPack put where. Nothing installed holds the prefix, so it can move.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/meshcheck)
set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME main)

set_target_properties(meshcheck_core PROPERTIES EXPORT_NAME core)
set_target_properties(meshcheck_formats PROPERTIES EXPORT_NAME formats)
install(TARGETS meshcheck_core meshcheck_formats EXPORT meshcheck
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/lib/include/ ${PROJECT_SOURCE_DIR}/formats/include/
        TYPE INCLUDE)
install(EXPORT meshcheck NAMESPACE meshcheck:: FILE meshcheck-targets.cmake DESTINATION ${package_dir})
write_basic_package_version_file(meshcheck-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES meshcheck-config.cmake ${CMAKE_CURRENT_BINARY_DIR}/meshcheck-config-version.cmake
        DESTINATION ${package_dir})
install(FILES ${PROJECT_SOURCE_DIR}/LICENSE TYPE DOC RENAME copyright)
if(TARGET meshcheck-hdf5)
  install(TARGETS meshcheck-hdf5 DESTINATION libexec/meshcheck)  # where meshcheck looks for it
endif()

if(NOT MESHCHECK_BUILD_APP)
  return()
endif()

install(TARGETS meshcheck)
if(TARGET meshcheck-gmsh)
  install(TARGETS meshcheck-gmsh DESTINATION libexec/meshcheck)
endif()
if(TARGET meshcheck-mpi)
  install(TARGETS meshcheck-mpi OPTIONAL COMPONENT mpi)
endif()
install(FILES ${PROJECT_SOURCE_DIR}/README.md TYPE DOC)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs TYPE DOC PATTERN __pycache__ EXCLUDE)
install(FILES meshcheck.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions
        RENAME meshcheck)
install(FILES meshcheck.zsh DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/site-functions RENAME _meshcheck)

if(NOT CMAKE_CROSSCOMPILING)  # the man page comes from running the program
  set(man_page ${CMAKE_CURRENT_BINARY_DIR}/meshcheck.1)
  add_custom_command(
    OUTPUT ${man_page} DEPENDS meshcheck man_page.cmake meshcheck.1.in VERBATIM
    COMMAND ${CMAKE_COMMAND} -DPROGRAM=$<TARGET_FILE:meshcheck> -DVERSION=${PROJECT_VERSION}
            -DOUTPUT=${man_page} -P ${CMAKE_CURRENT_SOURCE_DIR}/man_page.cmake)
  add_custom_target(meshcheck-man ALL DEPENDS ${man_page})
  add_dependencies(meshcheck-programs meshcheck-man)
  install(FILES ${man_page} DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The meshcheck project" CACHE STRING "The package's maintainer")
  set(CPACK_STRIP_FILES ON)
  # One package, without meshcheck-mpi, which should be built for a cluster's own MPI.
  set(CPACK_DEB_COMPONENT_INSTALL ON)
  set(CPACK_COMPONENTS_ALL main)
  set(CPACK_COMPONENTS_GROUPING ALL_COMPONENTS_IN_ONE)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
      "Bounds the Jacobian determinant of every element of a Gmsh, MFEM or VTK mesh,
rounding errors included, and reports where it is not positive.")
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  # For linking the libraries; keep in step with meshcheck-config.cmake.
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libdeflate-dev, libfmt-dev, libgmp-dev, libhwy-dev, \
liblz4-dev, liblzma-dev, libnlopt-dev, libpugixml-dev, libtbb-dev, pkgconf, zlib1g-dev")
  set(CPACK_VERBATIM_VARIABLES ON)
  include(CPack)
endif()
