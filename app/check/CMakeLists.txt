meshcheck_sources(meshcheck_app directory.cpp flags.cpp inspect.cpp plan.cpp reporter.cpp views.cpp)
