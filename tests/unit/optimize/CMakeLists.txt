meshcheck_unit_test(optimize SOURCES freedom_test.cpp gradient_test.cpp optimize_test.cpp
                    repair_test.cpp samples.cpp LIBRARIES meshcheck_test_support)
