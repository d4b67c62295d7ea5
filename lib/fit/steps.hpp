// The steps of check_fit(), for a caller that holds a mesh in parts. All geometry is in
// check_skin(). The passes over every element that follow it can be made on each part alone.
#pragma once

#include <numeric>

#include "lib/fit/findings/connectivity.hpp"
#include "lib/fit/findings/overlap.hpp"

namespace meshcheck::fit {

/// What certify() found for the whole mesh.
struct Validity {
  Facing facing = Facing::automatic;
  std::array<std::size_t, 4> counts{};  ///< by Verdict
  bool passed = true;

  [[nodiscard]] std::size_t count(Verdict verdict) const {
    return counts[static_cast<std::size_t>(verdict)];
  }
  [[nodiscard]] bool positive() const {
    return count(Verdict::degenerate) + count(Verdict::invalid) == 0;
  }
  [[nodiscard]] std::size_t elements() const { return std::reduce(counts.begin(), counts.end()); }
};

/// A mesh without_reversal(), less any inner elements. Nodes and elements keep their order. It has
/// the boundary elements, the periodic pairs, the first element of each block, and every element
/// with a face that is loose or has a boundary element's corners. A surface in space is all skin.
struct Skin {
  Mesh mesh;
  std::span<const Verdict> verdicts;
  std::vector<Face> loose;  ///< the uncancelled_faces() of the whole mesh
};

/// Elements are counted as in the skin.
struct SkinReport {
  FitReport report{};  ///< still to conclude()
  Frame frame{};
  std::vector<Suspect> suspects{};  ///< for find_holders()
  std::vector<FacePair> links{};    ///< faces that join bodies without cancelling
  bool may_repeat = false;          ///< whether find_duplicates() is called for
  bool rim_is_known = false;        ///< whether find_separate_bodies() is
  bool one_body = false;            ///< whether the skin shows that it would find nothing
};

/// The mesh with det J > 0 on the elements that are only numbered inside out.
[[nodiscard]] Mesh without_reversal(const Mesh& mesh, const Report& validity);

[[nodiscard]] SkinReport check_skin(Skin skin, const Validity& validity, const FitOptions& options);

/// Once all findings are in.
void conclude(FitReport& report);

}  // namespace meshcheck::fit
