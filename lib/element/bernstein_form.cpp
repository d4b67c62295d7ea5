#include "lib/element/bernstein_form.hpp"

#include <algorithm>

#include "lib/basis/univariate.hpp"
#include "lib/element/spaces.hpp"
#include "lib/support/memo.hpp"

namespace meshcheck {
namespace {

const std::vector<Monomial>& terms_of(const Mode& mode, int derivative) {
  return derivative == no_derivative ? mode.value : mode.gradient.at(derivative);
}

/// The n coefficients of t^a (1-t)^b, from multiplying it by (t + 1-t)^(n-1-a-b).
std::vector<Ball> monomial_coefficients(int n, int a, int b) {
  std::vector<Ball> coefficients(n);
  for (int i = a; i < n - b; ++i)
    coefficients[i] = binomial(n - 1 - a - b, i - a) / binomial(n - 1, i);
  return coefficients;
}

BernsteinForm make_bernstein_form(const ElementType& type, int derivative) {
  const ModalBasis& basis = modal_basis(type);
  const std::array<int, 3> n = form_extents(type, derivative);
  Matrix<Ball> of_modes(n[0] * n[1] * n[2], static_cast<int>(basis.modes.size()));
  for (int mode = 0; mode < of_modes.columns(); ++mode) {
    for (const auto& [coefficient, powers] : terms_of(basis.modes[mode], derivative)) {
      const std::vector<Ball> a = monomial_coefficients(n[0], powers[0], powers[1]);
      const std::vector<Ball> b = monomial_coefficients(n[1], powers[2], powers[3]);
      const std::vector<Ball> c = monomial_coefficients(n[2], powers[4], powers[5]);
      for (int at = 0; at < of_modes.rows(); ++at) {
        of_modes(at, mode) +=
            a[at % n[0]] * b[at / n[0] % n[1]] * c[at / (n[0] * n[1])] * coefficient;
      }
    }
  }
  return {n, basis.combination.after(of_modes)};
}

}  // namespace

std::array<int, 3> form_extents(const ElementType& type, int derivative) {
  std::array<int, 3> n{1, 1, 1};
  if (is_tensor(type)) {
    for (int axis = 0; axis < 3; ++axis) n[axis] = type.degree[axis] + (axis == derivative ? 0 : 1);
    return n;
  }
  for (const Mode& mode : modal_basis(type).modes) {
    for (const Monomial& term : terms_of(mode, derivative)) {
      for (int axis = 0; axis < 3; ++axis) {
        n[axis] = std::max(n[axis], term.powers[2 * axis] + term.powers[2 * axis + 1] + 1);
      }
    }
  }
  return n;
}

const BernsteinForm& bernstein_form(const ElementType& type, int derivative) {
  static Memo<std::pair<ElementType, int>, BernsteinForm> memo;
  return memo.get({type, derivative}, [&] { return make_bernstein_form(type, derivative); });
}

}  // namespace meshcheck
