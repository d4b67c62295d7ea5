meshcheck_sources(meshcheck_core fit.cpp
  geometry/ascending.cpp geometry/box_tree.cpp geometry/certificates.cpp geometry/contact.cpp
  geometry/face_form.cpp geometry/face_patches.cpp geometry/face_table.cpp
  geometry/hull_direction.cpp geometry/patch.cpp geometry/tiling.cpp
  geometry/common_point.cpp geometry/winding.cpp
  proof/embedding.cpp proof/nesting.cpp proof/pair_proof.cpp proof/sheets.cpp proof/shell.cpp
  proof/shell_by_position.cpp
  findings/boundary_elements.cpp findings/connectivity.cpp findings/joins.cpp findings/overlap.cpp
  findings/periodic.cpp findings/shell_shape.cpp
  findings/surface_overlap.cpp)
