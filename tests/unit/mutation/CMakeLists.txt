meshcheck_unit_test(mutation SOURCES mutation_test.cpp LIBRARIES meshcheck::formats)
