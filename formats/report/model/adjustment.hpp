// What `repair` or `optimize` did to a mesh.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "formats/report/model/fit.hpp"
#include "formats/report/model/time_step.hpp"
#include "lib/optimize/optimize.hpp"
#include "meshcheck/certify.hpp"

namespace meshcheck::report {

/// What is proved of a mesh at one moment.
struct Standing {
  std::array<std::size_t, 4> counts{};  ///< by Verdict
  std::size_t failing = 0;              ///< with the goals that the user set, if any
  double worst_ratio = 1;
};

/// An element that is invalid, or below the ratio aimed at.
struct Leftover {
  ElementId id;  ///< in the input, or in the output if it is a new part
  Verdict verdict;
  double ratio;
  std::optional<Obstacle> obstacle;  ///< none if nothing tried to keep it valid
  Point position{};                  ///< of its worst point
  double spacing = 0;                ///< between two of its nodes
  std::optional<Quality> quality{};  ///< if there is a goal for its shape
  bool misnumbered = false;          ///< only mirroring would mend it
};

struct Explanation {
  std::string_view key;  ///< for programs
  std::string_view words;
};

[[nodiscard]] inline Explanation explain(const Leftover& leftover) {
  if (leftover.misnumbered) return {"mirrored-order", "its nodes are listed in mirrored order"};
  if (!leftover.obstacle)
    return {"unchecked-step", "the steps were checked at quadrature points only"};
  switch (*leftover.obstacle) {
    case Obstacle::repeated_node: return {"repeated-node", "it lists one node twice"};
    case Obstacle::all_nodes_fixed: return {"all-nodes-fixed", "all its nodes are fixed"};
    case Obstacle::fixed_fold:
      return {"fixed-fold", "it fails at a point where fixed nodes alone decide det J"};
    case Obstacle::neighbours: break;
  }
  return {"neighbours", "its neighbours and the boundary left no better place"};
}

struct Adjustment {
  std::string input{};
  std::string output{};
  TimeStep step{};
  Standing before{};
  Standing after{};  ///< of the output, as read back
  FitSummary fit{};  ///< likewise
  bool made_overlap = false;
  Adjusted result{};
  bool whole_energy = false;  ///< whether the energies are those of the whole mesh
  Movement movement{};
  std::vector<Leftover> leftovers{};  ///< the worst first
  std::string advice{};               ///< what to try if the run failed
  std::vector<std::string> lost{};    ///< what the input held and the output does not
  std::vector<std::string> stale{};   ///< fields that are no longer true, a sentence for each cause
  std::vector<std::string> warnings{};  ///< what became worse
  std::size_t added = 0;                ///< elements, by splitting
  std::vector<IdScope> id_scopes{};
  bool only_coordinates = false;  ///< the output takes nothing else
  std::size_t left_mirrored = 0;  ///< elements that it therefore keeps in mirrored order

  [[nodiscard]] bool passed() const { return after.failing == 0 && !made_overlap; }
};

}  // namespace meshcheck::report
