// The shape measures at one point, and a lower bound of them on one cell.
// Part of shapes.cpp, which includes it once for each instruction set.

HWY_BEFORE_NAMESPACE();
namespace meshcheck::HWY_NAMESPACE {

using Mask = hn::Mask<Tag>;
using Measures = std::array<V, shape_measures>;

/// Covers 2^12 roundings in products, quotients, roots and sums of positive numbers.
inline constexpr double shape_margin = 0x1p-40;

/// J, or one of its coefficients. det J is that of its first d rows.
template <int d, int rows>
struct Jacobian {
  static constexpr int size = d * rows;
  V column[d][rows];

  [[nodiscard]] static HWY_INLINE Jacobian at(Vectors cell, int index) {
    Jacobian j;
    for (int i = 0; i < size; ++i) j.column[i / rows][i % rows] = cell[index * size + i];
    return j;
  }

  [[nodiscard]] HWY_INLINE V squared_length(int a) const {
    V sum = column[a][0] * column[a][0];
    for (int c = 1; c < rows; ++c) sum = hn::MulAdd(column[a][c], column[a][c], sum);
    return sum;
  }

  [[nodiscard]] HWY_INLINE V squared_length(const Point& edge) const {
    V sum = hn::Zero(tag);
    for (int c = 0; c < rows; ++c) {
      V x = splat(edge[0]) * column[0][c];
      for (int a = 1; a < d; ++a) x = hn::MulAdd(splat(edge[a]), column[a][c], x);
      sum = hn::MulAdd(x, x, sum);
    }
    return sum;
  }

  [[nodiscard]] HWY_INLINE V cofactor(int a, int c) const {
    if constexpr (d == 2) {
      return a == c ? column[1 - a][1 - c] : hn::Neg(column[1 - a][1 - c]);
    } else {
      const V* p = column[(a + 1) % 3];
      const V* q = column[(a + 2) % 3];
      return hn::NegMulAdd(p[(c + 2) % 3], q[(c + 1) % 3], p[(c + 1) % 3] * q[(c + 2) % 3]);
    }
  }
};

/// What the measures are made of, at one point.
///
/// radius[a] must exceed the error of column a by 64 u times its size. The surplus covers forming
/// an edge (2 u of the sizes) and det J (8 u of the product of the lengths).
template <int d, int rows>
struct Sample {
  V reciprocal[ShapeFormula::most_edges];  ///< 1 / l_e
  V det;
  V box;           ///< the product of the columns' lengths, which is at least |det J|
  V frames;        ///< the sum over the frames of the product of their 1 / l_e
  V mean_square;   ///< the sum of weight_e l_e^2
  V column_doubt;  ///< the sum over the columns of radius / length
  V doubt;         ///< the same over all edges
  Measures per_det;

  HWY_INLINE Sample(const ShapeFormula& formula, const Jacobian<d, rows>& j, const V* radius) {
    det = mean_square = column_doubt = frames = hn::Zero(tag);
    box = splat(1);
    for (int a = 0; a < d; ++a) {
      det = hn::MulAdd(j.column[0][a], j.cofactor(0, a), det);
      box = box * add_edge(formula, a, j.squared_length(a));
      column_doubt = hn::MulAdd(radius[a], reciprocal[a], column_doubt);
    }
    doubt = column_doubt;
    for (int e = d; e < std::ssize(formula.edges); ++e) {
      add_edge(formula, e, j.squared_length(formula.edges[e]));
      for (int a = 0; a < d; ++a)
        doubt = hn::MulAdd(splat(std::abs(formula.edges[e][a])) * radius[a], reciprocal[e], doubt);
    }
    for (const std::array<int, 3>& frame : formula.frames) frames = frames + product(frame);
    per_det[0] = frames * splat(formula.scale / static_cast<double>(formula.frames.size()));
    per_det[1] =
        splat(formula.scale) / (d == 2 ? mean_square : mean_square * hn::Sqrt(mean_square));
  }

  [[nodiscard]] HWY_INLINE V product(const std::array<int, 3>& frame) const {
    const V two = reciprocal[frame[0]] * reciprocal[frame[1]];
    return d == 2 ? two : two * reciprocal[frame[2]];
  }

  /// Lowers upper bounds to the values here. By Hadamard's inequality det J errs by at most
  /// (e^r - 1) box <= 2 r box, with r = column_doubt. No length is below 1 - r of the computed
  /// one, with r = doubt, and (1 - r)^-3 <= 1 + 4 r for r <= 1/8.
  HWY_INLINE void witness(Mask active, Measures& upper) const {
    const V most = hn::Max(hn::MulAdd(column_doubt + column_doubt, box, det), hn::Zero(tag)) *
                   hn::MulAdd(splat(4), doubt, splat(1 + shape_margin));
    const Mask sure = hn::And(active, doubt < splat(0.125));
    for (int m = 0; m < shape_measures; ++m)
      upper[m] = hn::IfThenElse(sure, hn::Min(upper[m], most * per_det[m]), upper[m]);
  }

 private:
  /// Returns its length.
  HWY_INLINE V add_edge(const ShapeFormula& formula, int e, V squared) {
    const V length = hn::Sqrt(squared);
    reciprocal[e] = splat(1) / length;
    mean_square = hn::MulAdd(splat(formula.weights[e]), squared, mean_square);
    return length;
  }
};

/// Takes J to M = P J A P', which is near the identity on a cell, and has det M = det J det A.
///
/// A is the inverse of J in the middle. On a flat element, J A then shears far more along the plane
/// than across it. P = I + (k - 1) n n^T and its inverse P' even that out, where n is about the
/// plane's normal. Any unit n and k >= 1 would be sound.
template <int d, int rows>
struct Normaliser {
  V right[d][d];  ///< A P', by [column of J][component]
  V normal[d];
  V gain;  ///< k - 1

  HWY_INLINE void apply(const Jacobian<d, rows>& j, V (&m)[rows][d]) const {
    for (int c = 0; c < d; ++c) {
      for (int r = 0; r < rows; ++r) {
        m[r][c] = j.column[0][r] * right[0][c];
        for (int a = 1; a < d; ++a) m[r][c] = hn::MulAdd(j.column[a][r], right[a][c], m[r][c]);
      }
      V across = normal[0] * m[0][c];
      for (int r = 1; r < d; ++r) across = hn::MulAdd(normal[r], m[r][c], across);
      for (int r = 0; r < d; ++r) m[r][c] = hn::MulAdd(gain * normal[r], across, m[r][c]);
    }
  }

  /// `right` must hold A. The changes of J along the cell's diagonals show the shear.
  HWY_INLINE void balance(const Extents& n, Vectors cell) {
    V longest = hn::Zero(tag);
    for (V& component : normal) component = hn::Zero(tag);
    for (int a = 0; a < d; ++a) {
      const V squared = dot(right[a], right[a]);
      for (int c = 0; c < d; ++c)
        normal[c] = hn::IfThenElse(squared > longest, right[a][c], normal[c]);
      longest = hn::Max(longest, squared);
    }
    for (V& component : normal) component = component * (splat(1) / hn::Sqrt(longest));
    V image[d];  // A n
    for (int a = 0; a < d; ++a) image[a] = dot(right[a], normal);

    V along = splat(0x1p-40);  // the floors keep k finite, and 1 where J is constant
    V across = along;
    const int last = volume(n) - 1;
    for (int corner = 0; corner < 1 << (d - 1); ++corner) {
      const int first = (corner & 1) * (n[0] - 1) + (corner >> 1) * (n[1] - 1) * n[0];
      V column[d];  // E n and n^T E, for the change E of J A
      V row[d];
      for (int c = 0; c < d; ++c) column[c] = row[c] = hn::Zero(tag);  // on NEON, {} is no zero
      for (int a = 0; a < d; ++a) {
        V change[d];
        for (int c = 0; c < d; ++c)
          change[c] = cell[(first * d + a) * rows + c] - cell[((last - first) * d + a) * rows + c];
        const V lift = dot(change, normal);
        for (int c = 0; c < d; ++c) {
          column[c] = hn::MulAdd(change[c], image[a], column[c]);
          row[c] = hn::MulAdd(lift, right[a][c], row[c]);
        }
      }
      const V both = dot(column, normal);
      along = along + hn::Abs(hn::NegMulAdd(both, both, dot(column, column)));
      across = across + hn::Abs(hn::NegMulAdd(both, both, dot(row, row)));
    }
    const V k = hn::Min(hn::Sqrt(hn::Sqrt(hn::Max(along / across, splat(1)))), splat(256));
    gain = k - splat(1);
    for (int a = 0; a < d; ++a) {
      for (int c = 0; c < d; ++c)
        right[a][c] = hn::NegMulAdd(gain / k * image[a], normal[c], right[a][c]);
    }
  }

 private:
  static HWY_INLINE V dot(const V (&x)[d], const V (&y)[d]) {
    V sum = x[0] * y[0];
    for (int c = 1; c < d; ++c) sum = hn::MulAdd(x[c], y[c], sum);
    return sum;
  }
};

/// det(S - eta I), where S is the symmetric part of M; zero unless that is positive definite.
/// Elimination that ends with positive pivots is exact for a matrix within 8 u trace(S) of its own.
template <int d, int rows>
HWY_INLINE V symmetric_determinant(const V (&m)[rows][d], V eta) {
  V s[d][d];
  for (int a = 0; a < d; ++a) {
    s[a][a] = m[a][a] - eta;
    for (int b = a + 1; b < d; ++b) s[a][b] = (m[a][b] + m[b][a]) * splat(0.5);
  }
  V det = s[0][0];
  Mask definite = s[0][0] > hn::Zero(tag);
  for (int pivot = 0; pivot + 1 < d; ++pivot) {
    const V reciprocal = splat(1) / s[pivot][pivot];
    for (int a = pivot + 1; a < d; ++a) {
      const V factor = s[pivot][a] * reciprocal;
      for (int b = a; b < d; ++b) s[a][b] = hn::NegMulAdd(factor, s[pivot][b], s[a][b]);
    }
    det = det * s[pivot + 1][pivot + 1];
    definite = hn::And(definite, s[pivot + 1][pivot + 1] > hn::Zero(tag));
  }
  return hn::IfThenElseZero(definite, det);
}

template <int d, int rows>
struct CellBound {
  Measures lower;
  V noise;  ///< at least the share of the bracket that is rounding; 1 or more if all is
  Normaliser<d, rows> normaliser;
};

// Let J0 be J in the middle of the cell, A about its inverse, and S the symmetric part of M; see
// Normaliser.
//
// 1. Where S is positive definite, det J det A >= det S (Ostrowski and Taussky), and det(S)^(1/d)
//    is concave in J (Minkowski).
// 2. Let r_e be l_e over its value at J0. The product of d of them is at most (the mean of their
//    squares)^(d/2), and x^(-d/2) is convex. So the mean over the frames is at least its value at
//    J0 over Q^(d/2), where Q = sum of w_e r_e^2, and w_e is the share of that value that comes
//    from the frames with e, over d. For the isotropy, Q is mean_square over its value at J0.
// 3. So each measure is at least a constant times det S / Q^(d/2). That is a power of a concave
//    function over the convex sqrt(Q), so its least on the convex hull of J's coefficients is at
//    one of them. It equals the measure at J0 to first order, and ignores the size of J.
//
// Rounding. A is adj(J0) / det, with det as computed, and its row a is no longer than
// box / (l_a det). P has the norm k, and P' the norm 1. So errors in the columns move S by at most
// eta = k column_doubt box / det. The surplus in the radii covers the entries of A P' (20 u), the
// products (12 u) and the elimination (8 u). det J0 is within eta det of det, so
// 0 < det A <= (1 + eta)^2 / det. The errors move sqrt(Q) by at most r = doubt, and
// (sqrt(Q) + r)^2 <= (1 + r) (Q + r). Last, 1 / (1 + x)^2 >= 1 - 2 x.
template <int d, int rows>
HWY_NOINLINE void bound_cell(const ShapePlan& plan, Vectors cell, const V* radius, Mask active,
                             Measures& upper, CellBound<d, rows>& out) {
  using J = Jacobian<d, rows>;
  const ShapeFormula& formula = *plan.formula;
  const int count = volume(plan.extents);
  const int edges = static_cast<int>(formula.edges.size());
  J middle;
  for (int entry = 0; entry < J::size; ++entry)
    middle.column[entry / rows][entry % rows] = splat(0);
  for (int i = 0; i < count; ++i) {
    for (int entry = 0; entry < J::size; ++entry) {
      V& sum = middle.column[entry / rows][entry % rows];
      sum = hn::MulAdd(splat(plan.middle[i]), cell[i * J::size + entry], sum);
    }
  }
  const Sample<d, rows> at(formula, middle, radius);
  at.witness(active, upper);

  const V reciprocal = splat(1) / at.det;
  Normaliser<d, rows> normaliser;
  for (int a = 0; a < d; ++a) {
    for (int c = 0; c < d; ++c) normaliser.right[a][c] = middle.cofactor(a, c) * reciprocal;
  }
  normaliser.balance(plan.extents, cell);
  out.normaliser = normaliser;
  const V eta = at.column_doubt * at.box * reciprocal * (normaliser.gain + splat(1));
  Measures weight[ShapeFormula::most_edges];  // of l_e^2 in Q
  for (Measures& each : weight) each[0] = hn::Zero(tag);
  for (const std::array<int, 3>& frame : formula.frames) {
    const V product = at.product(frame);
    for (int a = 0; a < d; ++a) weight[frame[a]][0] = weight[frame[a]][0] + product;
  }
  const Measures whole{splat(1.0 / d) / at.frames, splat(1) / at.mean_square};
  for (int e = 0; e < edges; ++e) {
    weight[e] = {weight[e][0] * whole[0] * (at.reciprocal[e] * at.reciprocal[e]),
                 splat(formula.weights[e]) * whole[1]};
  }

  Measures least{splat(1), splat(1)};  // of det S / Q^(d/2), squared in 3D
  for (int i = 0; i < count; ++i) {
    const J j = J::at(cell, i);
    Measures q{at.doubt, at.doubt};
    const auto add = [&](int e, V squared) MESHCHECK_INLINED {
      for (int m = 0; m < shape_measures; ++m) q[m] = hn::MulAdd(weight[e][m], squared, q[m]);
    };
    for (int a = 0; a < d; ++a) add(a, j.squared_length(a));
    for (int e = d; e < edges; ++e) add(e, j.squared_length(formula.edges[e]));
    V normalised[rows][d];
    normaliser.apply(j, normalised);
    const V det = symmetric_determinant<d, rows>(normalised, eta);
    for (int m = 0; m < shape_measures; ++m)
      least[m] = hn::Min(least[m], d == 2 ? det / q[m] : det * det / (q[m] * q[m] * q[m]));
  }

  // Within these limits all of the above is finite. 2^-200 exceeds what underflow adds.
  const V doubt = eta + at.doubt;
  const Mask sure = hn::And(at.det > hn::Zero(tag), doubt < splat(1.0 / 32));
  const V det = at.det * hn::NegMulAdd(splat(2), doubt, splat(1 - shape_margin));
  for (int m = 0; m < shape_measures; ++m) {
    const V lower = det * at.per_det[m] * (d == 2 ? least[m] : hn::Sqrt(least[m]));
    out.lower[m] = hn::IfThenElseZero(hn::And(sure, lower > splat(0x1p-200)), lower);
  }
  out.noise = hn::IfThenElse(sure, splat(32) * doubt, splat(1));
}

}  // namespace meshcheck::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
