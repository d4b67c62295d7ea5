find_package(LibLZMA REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(pugixml REQUIRED)
pkg_check_modules(libdeflate REQUIRED IMPORTED_TARGET GLOBAL libdeflate)
pkg_check_modules(liblz4 REQUIRED IMPORTED_TARGET GLOBAL liblz4)

meshcheck_sources(meshcheck_formats
  array.cpp assemble.cpp base64.cpp blocks.cpp cell_types.cpp compression.cpp decode.cpp export.cpp
  fields.cpp layout.cpp legacy_reader.cpp legacy_writer.cpp markup.cpp piece.cpp point_order.cpp
  read.cpp write.cpp xml_reader.cpp xml_writer.cpp)
target_link_libraries(meshcheck_formats
  PRIVATE LibLZMA::LibLZMA PkgConfig::libdeflate PkgConfig::liblz4 pugixml::pugixml)
