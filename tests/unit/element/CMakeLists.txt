meshcheck_unit_test(element SOURCES lattice_test.cpp shape_functions_test.cpp LIBRARIES meshcheck::core)
