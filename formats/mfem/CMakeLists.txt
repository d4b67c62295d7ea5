meshcheck_sources(meshcheck_formats
  assemble.cpp collection.cpp conforming.cpp grid_function.cpp hilbert.cpp inline.cpp
  nonconforming.cpp numbering.cpp nurbs.cpp read.cpp read_field.cpp reference.cpp sections.cpp
  spans.cpp topology.cpp tree.cpp)
