#pragma once

namespace meshcheck {

/// A closed interval that is proved to hold a value.
struct Interval {
  double lower;
  double upper;
};

}  // namespace meshcheck
