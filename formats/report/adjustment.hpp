// What `repair` or `optimize` did to a mesh, in words and as JSON.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "lib/optimize/optimize.hpp"
#include "meshcheck/certify.hpp"

namespace meshcheck::report {

/// What is proved of a mesh at one moment.
struct Standing {
  std::array<std::size_t, 4> counts{};  ///< by Verdict
  std::size_t failing = 0;              ///< with the ratio that the user asked for, if any
  double worst_ratio = 1;
};

/// An element that is invalid, or below the ratio aimed at.
struct Leftover {
  ElementId id;  ///< in the input
  Verdict verdict;
  double ratio;
  std::optional<Obstacle> obstacle;  ///< none if nothing tried to keep it valid
};

struct Adjustment {
  std::string input{};
  std::string output{};
  Standing before{};
  Standing after{};  ///< of the output, as read back
  Adjusted result{};
  bool whole_energy = false;  ///< whether the energies are those of the whole mesh
  Movement movement{};
  std::vector<Leftover> leftovers{};  ///< the worst first
  std::string advice{};               ///< what to try if the run failed

  [[nodiscard]] bool passed() const { return after.failing == 0; }
};

[[nodiscard]] std::string terminal_summary(const Adjustment& adjustment, bool colour);
[[nodiscard]] std::string json_summary(const Adjustment& adjustment);

}  // namespace meshcheck::report
