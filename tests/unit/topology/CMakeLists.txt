meshcheck_unit_test(topology SOURCES boundary_test.cpp keyed_faces_test.cpp matching_test.cpp processor_test.cpp sides_test.cpp
                    LIBRARIES meshcheck_test_support)
