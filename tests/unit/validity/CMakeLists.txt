meshcheck_unit_test(validity
  SOURCES analytic_test.cpp exact.cpp exact_test.cpp report_test.cpp shortcut_test.cpp
          stage_test.cpp tangle_test.cpp two_paths_test.cpp
  LIBRARIES meshcheck_test_support PkgConfig::gmpxx)
