meshcheck_sources(meshcheck_core element_function.cpp element_work.cpp field_bounder.cpp
                  mean_rule.cpp touch.cpp whole_field.cpp)
