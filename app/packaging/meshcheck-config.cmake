# find_package(meshcheck) gives meshcheck::core and meshcheck::formats. They are static libraries,
# so what they link is needed too; find_package(meshcheck COMPONENTS core) needs less.
include(CMakeFindDependencyMacro)

find_dependency(fmt)
find_dependency(hwy)
find_dependency(NLopt)
find_dependency(TBB)
set(meshcheck_core_FOUND TRUE)

if(NOT meshcheck_FIND_COMPONENTS STREQUAL "core")
  find_dependency(LibLZMA)
  find_dependency(PkgConfig)
  find_dependency(pugixml)
  find_dependency(ZLIB)
  foreach(_meshcheck_module libdeflate liblz4)
    pkg_check_modules(${_meshcheck_module} QUIET IMPORTED_TARGET ${_meshcheck_module})
    if(NOT ${_meshcheck_module}_FOUND)
      set(meshcheck_NOT_FOUND_MESSAGE "meshcheck::formats needs ${_meshcheck_module}")
      set(meshcheck_FOUND FALSE)
      return()
    endif()
  endforeach()
  set(meshcheck_formats_FOUND TRUE)
endif()

include(${CMAKE_CURRENT_LIST_DIR}/meshcheck-targets.cmake)
