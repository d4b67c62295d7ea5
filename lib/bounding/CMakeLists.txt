meshcheck_sources(meshcheck_core bernstein_rule.cpp box_rule.cpp enclosure.cpp polynomial.cpp
                  quotient.cpp sampler.cpp search.cpp valley.cpp)
