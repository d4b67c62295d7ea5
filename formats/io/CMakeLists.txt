find_package(FastFloat REQUIRED)
find_package(LibLZMA REQUIRED)
find_package(ZLIB REQUIRED)

meshcheck_sources(meshcheck_formats cursor.cpp error.cpp gzip.cpp input.cpp number.cpp number_grid.cpp number_run.cpp output.cpp
                  precision.cpp process.cpp text.cpp words.cpp xz.cpp)
target_link_libraries(meshcheck_formats PRIVATE $<BUILD_INTERFACE:FastFloat::fast_float>
                      LibLZMA::LibLZMA ZLIB::ZLIB ${CMAKE_DL_LIBS})
