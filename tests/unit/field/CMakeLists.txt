meshcheck_unit_test(field SOURCES allocation_test.cpp field_test.cpp touch_test.cpp LIBRARIES meshcheck_test_support)
