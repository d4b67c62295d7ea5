#include "lib/validity/range.hpp"

#include "lib/bounding/quotient.hpp"
#include "lib/mesh/evaluate.hpp"

namespace meshcheck {
namespace {

Determinant& thread_determinant() {
  thread_local Determinant determinant;
  return determinant;
}

QuickSearch& thread_quick_search() {
  thread_local QuickSearch search;
  return search;
}

}  // namespace

JacobianRange::JacobianRange(const Mesh& mesh, std::size_t block, bool surface,
                             const Bounder& bounder)
    : mesh_(mesh),
      block_(block),
      surface_(surface),
      bounder_(bounder),
      determinant_(thread_determinant()),
      quick_(thread_quick_search()) {}

void JacobianRange::start(std::size_t row) {
  row_ = row;
  stage_ = Stage::batch;
  form_more_accurately();
}

void JacobianRange::adopt(exact::Range range) {
  stage_ = Stage::exact;
  size_ = 0;
  radius_ = range.min().upper < infinity ? 0 : infinity;
  exponent_ = range.exponent();
  copy_exact_brackets(exact_.emplace(std::move(range)));
}

void JacobianRange::copy_exact_brackets(const exact::Range& range) {
  least_ = {range.min(), range.witness()};
  greatest_.value = -range.max();
}

bool JacobianRange::form_more_accurately() {
  if (stage_ >= Stage::precise) return false;
  stage_ = stage_ == Stage::batch ? Stage::values : Stage::precise;
  const Block& block = mesh_.blocks[block_];
  if (former_ == nullptr)
    former_ = &JacobianFormer::of(block.type, surface_, is_rational(mesh_, block));

  const Kernel& kernel = bounder_.kernel();
  const bool formed =
      stage_ == Stage::values
          ? former_->form<double>(kernel, mesh_, {block_, row_}, determinant_)
          : former_->form<DoubleDouble>(kernel, mesh_, {block_, row_}, determinant_);
  coefficients_ = nullptr;
  least_ = greatest_ = {};
  size_ = 0;
  radius_ = infinity;
  exponent_ = 0;
  if (formed) {
    const Polynomial& numerator = determinant_.numerator;
    // The denominator is at most 1.
    size_ = std::max(0.0, down(kernel.extremes(numerator.data).magnitude() - numerator.radius));
    radius_ = numerator.radius / (determinant_.rational ? determinant_.denominator_range.lower : 1);
    exponent_ = determinant_.exponent;
  }
  return true;
}

void JacobianRange::search(Extreme extreme, const Goal& goal) {
  if (!finite()) return;
  if (stage_ == Stage::exact && exact_) {
    if (goal.tolerance) exact_->narrow(static_cast<int>(extreme), *goal.tolerance);
    return copy_exact_brackets(*exact_);
  }
  Minimum& known = extreme == Extreme::least ? least_ : greatest_;
  if (stage_ == Stage::batch && QuickSearch::takes(extents_)) {
    // Until the first search, the outer ends hold all coefficients.
    if (!std::exchange(quick_is_loaded_, true))
      quick_.load(extents_, coefficients_, std::max(-min().lower, max().upper), radius_);
    quick_.narrow(bounder_.kernel(), extreme, goal, known);
    if (goal.met_by(known.value)) return;
  }
  Polynomial& numerator = determinant_.numerator;
  if (coefficients_ != nullptr) {
    const double* coefficients = std::exchange(coefficients_, nullptr);
    const int lanes = bounder_.kernel().lanes;
    const int row = lanes * extents_[0];
    numerator.data.copy(extents_, coefficients, {lanes, row, row * extents_[1]});
    numerator.form = Form::bernstein;
    numerator.radius = radius_;
    determinant_.rational = false;
  }
  if (determinant_.rational) {
    meshcheck::narrow(bounder_,
                      {numerator, determinant_.denominator, determinant_.denominator_range},
                      extreme, goal, known);
  } else {
    bounder_.narrow(numerator, extreme, goal, known);
  }
}

}  // namespace meshcheck
