meshcheck_sources(meshcheck_formats
  assemble.cpp collection.cpp conforming.cpp converted.cpp draft.cpp grid_function.cpp hilbert.cpp
  inline.cpp marks.cpp nonconforming.cpp numbering.cpp nurbs.cpp print.cpp read.cpp read_field.cpp
  reference.cpp sections.cpp spans.cpp topology.cpp tree.cpp write.cpp write_field.cpp)
