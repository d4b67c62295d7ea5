// Where the numbers on a node's line put it: by *NODE's SYSTEM=, then *SYSTEM, then *INSTANCE.
#pragma once

#include "formats/abaqus/deck.hpp"
#include "lib/support/vectors.hpp"

namespace meshcheck::abaqus {

/// A rotation and then a translation.
struct Motion {
  Columns axes = identity_matrix;
  Point origin{};

  friend bool operator==(const Motion&, const Motion&) = default;
};

/// `inner`, and then `outer`.
[[nodiscard]] Motion composed(const Motion& outer, const Motion& inner);

/// Those that the data lines of *INSTANCE and *SYSTEM give.
[[nodiscard]] Motion instance_motion(const Keyword& keyword);
[[nodiscard]] Motion system_motion(const Keyword& keyword);

struct Frame {
  Motion motion{};
  bool cylindrical = false;  ///< the numbers are a radius, an angle in degrees and z

  [[nodiscard]] bool is_global() const { return !cylindrical && motion == Motion{}; }
  [[nodiscard]] Point place(const Point& numbers) const;
  /// The numbers of a node that has moved by `step` in the global frame.
  [[nodiscard]] Point moved(const Point& numbers, const Point& step) const;
};

}  // namespace meshcheck::abaqus
