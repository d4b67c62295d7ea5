find_package(ZLIB REQUIRED)

meshcheck_unit_test(io SOURCES cursor_test.cpp identify_test.cpp input_test.cpp number_test.cpp output_test.cpp
                    number_run_test.cpp
                    LIBRARIES meshcheck::formats ZLIB::ZLIB)
