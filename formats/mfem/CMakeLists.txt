meshcheck_sources(meshcheck_formats
  dof_numbering.cpp fe_collection.cpp grid_function.cpp reference_elements.cpp refinement_tree.cpp
  side_numbering.cpp side_table.cpp
  read/conforming.cpp read/field.cpp read/hilbert_order.cpp read/inline.cpp read/knot_spans.cpp
  read/mesh.cpp read/nonconforming.cpp read/nurbs.cpp read/sections.cpp read/stream.cpp
  read/to_mesh.cpp
  write/attributes.cpp write/converted_mesh.cpp write/edited_copy.cpp write/field.cpp
  write/file_order.cpp write/mesh.cpp write/sections.cpp)
