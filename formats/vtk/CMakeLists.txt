find_package(LibLZMA REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(libdeflate REQUIRED IMPORTED_TARGET GLOBAL libdeflate)
pkg_check_modules(liblz4 REQUIRED IMPORTED_TARGET GLOBAL liblz4)

meshcheck_sources(meshcheck_formats
  block_compression.cpp cell_types.cpp data_array.cpp dataset.cpp point_order.cpp xml_file.cpp
  read/array_decoding.cpp read/cells_to_blocks.cpp read/fields.cpp read/implied_cells.cpp
  read/legacy.cpp read/legacy_arrays.cpp read/listed_files.cpp read/mesh.cpp read/range.cpp
  read/time_steps.cpp read/to_mesh.cpp read/xml.cpp
  write/cell_placement.cpp write/fields.cpp write/from_mesh.cpp write/from_source.cpp
  write/join.cpp write/legacy.cpp write/mesh.cpp write/output_grid.cpp write/results.cpp
  write/writers.cpp write/xml.cpp write/xml_array_writer.cpp write/xml_copy.cpp)
target_link_libraries(meshcheck_formats
  PRIVATE LibLZMA::LibLZMA PkgConfig::libdeflate PkgConfig::liblz4)
