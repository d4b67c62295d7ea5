// Pairs the faces that meet although they do not cancel.
#pragma once

#include <vector>

#include "lib/fit/findings/finding_builder.hpp"
#include "lib/fit/geometry/face_table.hpp"

namespace meshcheck::fit {

struct Joins {
  std::vector<Face> left;          ///< the faces that are in no pair, ascending
  std::vector<FacePair> declared;  ///< by the file's design: own nodes, pieces, hanging nodes
  std::vector<FacePair> unmerged;
  std::vector<FacePair> mismatched;

  [[nodiscard]] bool empty() const {
    return declared.empty() && unmerged.empty() && mismatched.empty();
  }
};

[[nodiscard]] Joins join_faces(const FaceTable& faces);

}  // namespace meshcheck::fit
