meshcheck_unit_test(vtk SOURCES damage_test.cpp field_test.cpp read_test.cpp write_test.cpp
                    LIBRARIES meshcheck::formats meshcheck_test_support)
