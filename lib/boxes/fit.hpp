// Candidate boxes for given control nodes, from samples of the basis functions.
#pragma once

#include <span>
#include <vector>

#include "lib/boxes/boxes.hpp"
#include "lib/boxes/functions.hpp"

namespace meshcheck {

/// The closest boxes that hold every sample. They are symmetric, and not yet proved. A segment
/// gets at least `resolution` samples, and the error is within about 3 / resolution^2 of the least.
[[nodiscard]] Boxes fit_boxes(const BasisFunctions& functions, std::span<const double> nodes,
                              int resolution);

struct FitError {
  double value = 0;
  /// Per node. Right only for moves that keep the nodes symmetric.
  std::vector<double> gradient;
};

/// The error of fit_boxes(), as a function of the nodes.
[[nodiscard]] FitError fit_error(const BasisFunctions& functions, std::span<const double> nodes,
                                 int resolution);

/// The paper's measure: the sum over functions of sqrt(mean((L - phi)^2 + (U - phi)^2)).
[[nodiscard]] double box_error(const BasisFunctions& functions, const Boxes& boxes);

}  // namespace meshcheck
