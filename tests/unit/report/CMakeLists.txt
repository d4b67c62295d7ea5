meshcheck_unit_test(report SOURCES escape_test.cpp rows_test.cpp LIBRARIES meshcheck::formats)
