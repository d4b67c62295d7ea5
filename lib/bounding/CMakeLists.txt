meshcheck_sources(meshcheck_core bernstein_rule.cpp box_rule.cpp enclosure.cpp lower_degree.cpp
                  polynomial.cpp quick_search.cpp quotient.cpp sampler.cpp search.cpp valley.cpp)
