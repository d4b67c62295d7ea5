// What is proved about the range of det J on one element, and how to prove more.
#pragma once

#include "lib/bounding/bounder.hpp"
#include "lib/bounding/quick_search.hpp"
#include "lib/exact/range.hpp"
#include "lib/jacobian/jacobian.hpp"

namespace meshcheck {

/// Whether neither bracket is wider.
[[nodiscard]] inline bool are_within(const Interval& min, const Interval& max, double width) {
  return min.upper - min.lower <= width && max.upper - max.lower <= width;
}

/// At most min det J / max det J, where both are positive.
[[nodiscard]] inline double least_valid_ratio(const Interval& min, const Interval& max) {
  return down(min.lower / max.upper);
}

/// det J is formed in up to three ways, each slower and more accurate than the last: in a batch,
/// in Bernstein form; alone, as values; and as values in double-double. Or it is taken over from
/// the exact path.
class JacobianRange {
 public:
  JacobianRange(const Mesh& mesh, std::size_t block, bool surface, const Bounder& bounder);

  /// Starts on an element from its lane of a batch.
  void start(std::size_t row, const BatchDeterminants& batch, int lane) {
    row_ = row;
    stage_ = Stage::batch;
    radius_ = batch.radius[lane];
    if (!(radius_ < infinity)) return void(form_more_accurately());
    extents_ = batch.extents;
    coefficients_ = batch.coefficients + lane;
    quick_is_loaded_ = false;
    exponent_ = 0;
    const int corner = static_cast<int>(batch.least_corner[lane]);
    least_ = {batch.min[lane], {1.0 * (corner & 1), 1.0 * (corner >> 1 & 1), 1.0 * (corner >> 2)}};
    greatest_.value = -batch.max[lane];
    size_ = 0;
  }
  /// Starts on an element without a batch.
  void start(std::size_t row);

  /// Goes on from what the exact path has found, and by that path alone.
  void adopt(exact::Range range);

  /// Starts again in the next way. Returns false, and changes nothing, if there is none.
  bool form_more_accurately();

  /// The goal's scale is filled in here.
  void narrow(Extreme extreme, Goal goal) {
    goal.scale = scale();
    if (!goal.met_by((extreme == Extreme::least ? least_ : greatest_).value)) search(extreme, goal);
  }

  /// Brings the upper end of min() as close as rounding allows to det J at the witness.
  void polish_witness() {
    if (stage_ == Stage::batch && quick_is_loaded_) quick_.polish(bounder_.kernel(), least_);
  }

  // These are in units of 2^exponent().
  [[nodiscard]] Interval min() const { return least_.value; }
  [[nodiscard]] Interval max() const { return -greatest_.value; }
  /// At most max |det J|.
  [[nodiscard]] double scale() const {
    return std::max({size_, -least_.value.upper, -greatest_.value.upper});
  }
  /// Whether both brackets are at most this share of the scale wide.
  [[nodiscard]] bool within(double tolerance) const {
    return are_within(min(), max(), tolerance * scale());
  }
  /// About how far rounding may have moved det J.
  [[nodiscard]] double radius() const { return radius_; }
  /// A det J below this is nothing beside the element's size, which the last stage scales to 1.
  [[nodiscard]] double flatness() const { return stage_ == Stage::precise ? 0x1p-50 : 0; }
  [[nodiscard]] int exponent() const { return exponent_; }
  /// In the cube.
  [[nodiscard]] const Point& witness() const { return least_.at; }
  /// False if the element's data are not finite, so that nothing can be proved.
  [[nodiscard]] bool finite() const { return radius_ < infinity; }

 private:
  enum class Stage : std::uint8_t { batch, values, precise, exact };

  void search(Extreme extreme, const Goal& goal);
  void copy_exact_brackets(const exact::Range& range);

  const Mesh& mesh_;
  std::size_t block_;
  bool surface_;
  const Bounder& bounder_;
  Determinant& determinant_;  // the thread's own
  QuickSearch& quick_;        // likewise
  const JacobianFormer* former_ = nullptr;
  std::optional<exact::Range> exact_;

  std::size_t row_ = 0;
  Stage stage_ = Stage::batch;
  Extents extents_{};                     // of the batch's coefficients
  const double* coefficients_ = nullptr;  // in the batch, until they are copied to determinant_
  bool quick_is_loaded_ = false;
  Minimum least_;
  Minimum greatest_;  // of -det J
  double size_ = 0;   // at most max |det J|
  double radius_ = 0;
  int exponent_ = 0;
};

}  // namespace meshcheck
