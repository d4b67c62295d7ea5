meshcheck_sources(meshcheck_app flags.cpp inspect.cpp plan.cpp reporter.cpp views.cpp)
