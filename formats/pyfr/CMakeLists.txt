meshcheck_sources(meshcheck_formats file_maker.cpp new_layout.cpp old_layout.cpp pyfr.cpp
                  write.cpp)
