find_package(pugixml REQUIRED)

meshcheck_sources(meshcheck_formats base64.cpp hdf5.cpp hdf5_session.cpp netcdf.cpp new_values.cpp
                  stored_array.cpp xml.cpp)
target_link_libraries(meshcheck_formats PRIVATE pugixml::pugixml)
