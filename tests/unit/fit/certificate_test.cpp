// A certificate must fail on patches that meet, or that may within their errors.
#include <doctest/doctest.h>

#include <cmath>

#include "lib/fit/geometry/certificates.hpp"
#include "lib/fit/proof/pair_proof.hpp"
#include "tests/unit/fit/bodies.hpp"

namespace meshcheck::test {
namespace {

using fit::Param;
using fit::Patch;

/// With its control points at the images of an even grid on the unit square.
Patch net_on(int n, const Map& map, double error = 1e-14) {
  Patch patch{n, false, fit::Points(static_cast<std::size_t>(n) * n), {}, error};
  for (int j = 0; j < n; ++j) {
    for (int i = 0; i < n; ++i) patch.points[j * n + i] = map({i / (n - 1.0), j / (n - 1.0), 0});
  }
  return patch;
}

Patch random_patch(Dice& dice, const Map& turn) {
  const double roughness = std::pow(10.0, dice.between(-4, -1));
  Patch patch =
      net_on(3 + dice.below(2), [&](const Point& x) { return turn(x + dice.point(roughness)); });
  if (dice.below(2) == 0) return patch;
  for (std::size_t i = 0; i < patch.points.size(); ++i)
    patch.weights.push_back(1 + dice.between(-roughness, roughness));
  return patch;
}

Param random_param(Dice& dice) { return {dice.between(0.2, 1), dice.between(0.2, 1)}; }

/// Moves the control points from `first` on alike, so that the patch is at `goal` at `at`.
Patch pulled(Patch patch, const Param& at, const Point& goal, int first) {
  Patch moving = patch;
  for (int i = 0; i < static_cast<int>(patch.points.size()); ++i)
    moving.points[i] = {i < first ? 0.0 : 1.0, 0, 0};
  const Point by = 1 / evaluate(moving, at).position[0] * (goal - evaluate(patch, at).position);
  for (std::size_t i = first; i < patch.points.size(); ++i) patch.points[i] += by;
  return patch;
}

/// Its corners and rims have no name in common with those of another `id`.
fit::Piece piece_of(Patch patch, std::uint64_t id) {
  fit::Piece piece{std::move(patch)};
  for (std::uint64_t r = 0; r < 4; ++r) {
    piece.corners[r] = {4 * id + r};
    piece.rims[r] = {fit::first_edge_id + 4 * id + r};
  }
  return piece;
}

}  // namespace

TEST_CASE("no certificate holds for patches that have a point in common") {
  Dice dice(7);
  std::array<int, 3> held{};
  for (int round = 0; round < 400; ++round) {
    CAPTURE(round);
    const Map turn = dice.turn(3);
    const Patch a = random_patch(dice, turn);
    const double gap = std::pow(10.0, dice.between(-8, -1));
    // Each b leaves `a` by about the gap: all over, from its first corner, or from its first rim.
    for (const int kept : {0, 1, 2}) {
      const int first = kept == 2 ? a.n : kept;
      Patch b = a;
      for (int i = first; i < a.n * a.n; ++i) {
        const int row = i / a.n;
        b.points[i] += gap * turn(Point{0, 0, kept == 2 ? 1.0 * row : 1} + dice.point(0.1));
        if (kept == 1) b.points[i] = 2 * a.points[0] - b.points[i];
        if (!b.weights.empty()) b.weights[i] *= 1 + gap * dice.between(-0.001, 0.001);
      }
      const auto certified = [&](const Patch& other) {
        return kept == 0   ? plane_parts(a, other) || run_apart(a, other)
               : kept == 1 ? meet_only_at(a, 0, other, 0)
                           : meet_only_along(a, 0, other, 0);
      };
      held[kept] += certified(b) ? 1 : 0;
      const Param at = random_param(dice);
      const Param beside{at[0] - gap * dice.below(2), at[1]};
      CAPTURE(kept);
      CHECK(!certified(pulled(b, at, evaluate(a, beside).position, first)));
    }
  }
  CHECK(held[0] > 300);
  CHECK(held[1] > 300);
  CHECK(held[2] > 20);
}

TEST_CASE("patches whose control points run apart may still cross, through their weights") {
  const Patch arch = net_on(3, [](const Point& x) {
    return x + Point{0, 0, x[0] == 0.5 ? 0.2 : 0};
  });
  Patch above = arch;
  for (Point& x : above.points) x[2] += 0.01;
  CHECK(run_apart(arch, above));
  above.weights = {1, 0.7, 1, 1, 0.7, 1, 1, 0.7, 1};
  REQUIRE(evaluate(above, {0.5, 0.5}).position[2] < evaluate(arch, {0.5, 0.5}).position[2]);
  CHECK(!run_apart(arch, above));
  above.weights.assign(9, 1);
  above.weight_error = 0.1;
  CHECK(!run_apart(arch, above));
}

TEST_CASE("weights may fold a patch whose control net is not folded") {
  Dice dice(17);
  Patch zigzag = net_on(3, [](const Point& x) { return x + Point{x[1] == 0.5 ? 4.0 : 0, 0, 0}; });
  CHECK(faces_towards(zigzag, {0, 0, 1}));
  int folded = 0;
  for (int round = 0; round < 300; ++round) {
    zigzag.weights.resize(9);
    for (double& weight : zigzag.weights) weight = std::pow(10.0, dice.between(-1, 1));
    const auto [u, v] = evaluate(zigzag, random_param(dice)).tangents;
    if (cross(u, v)[2] > 0) continue;
    ++folded;
    CHECK(!faces_towards(zigzag, {0, 0, 1}));
  }
  CHECK(folded > 0);
}

TEST_CASE("each certificate holds for a gap well above the errors, and for none within them") {
  constexpr double error = 1e-9;
  Dice dice(8);
  for (const double gap : {0.9 * error, 1e3 * error}) {
    const bool clear = gap > error;
    const Map turn = dice.turn(3);
    const auto sheet = [&](const Map& map) {
      return net_on(
          2, [&](const Point& x) { return turn(map(x)); }, error / 2);
    };
    const Patch flat = sheet(identity);
    const Patch lifted = sheet(moved({0, 0, gap}));
    CHECK(plane_parts(flat, lifted) == clear);
    CHECK(plane_parts(net_on(2, identity, error), net_on(2, moved({0, 0, gap}), 0)) == clear);
    CHECK(run_apart(flat, lifted) == clear);
    const Patch beside = sheet([&](const Point& x) { return Point{x[0], -x[1], gap + x[1]}; });
    CHECK(run_apart(flat, beside) == clear);
    const Patch lid = sheet([&](const Point& x) { return x + Point{0, 0, gap * x[1]}; });
    CHECK(meet_only_along(flat, 0, lid, 0) == clear);
    const Patch ramp = sheet([&](const Point& x) {
      return x + Point{0, 0, gap * (x[0] + x[1]) / 2};
    });
    CHECK(meet_only_at(flat, 0, ramp, 0) == clear);
    CHECK(faces_towards(flat, turn({1, 0, gap})) == clear);
    CHECK(!faces_towards(flat, turn({1, 0, -gap})));
  }
}

TEST_CASE("rounding alone parts no patches that lie in one plane") {
  Dice dice(9);
  for (int round = 0; round < 300; ++round) {
    // Multiples of 2^-40, so that z = x + y is exact.
    const auto in_plane = [&](const Point& at) {
      const Point x = at + dice.point(0.1);
      const double u = std::ldexp(std::round(std::ldexp(x[0], 40)), -40);
      const double v = std::ldexp(std::round(std::ldexp(x[1], 40)), -40);
      return Point{u, v, u + v};
    };
    const Patch a = net_on(2, in_plane, 0);
    Patch b = net_on(2, in_plane, 0);
    CHECK(!plane_parts(a, b));
    CHECK(!run_apart(a, b));
    CHECK(!faces_towards(a, in_plane({})));
    Patch standing = net_on(2, moved({0.3, 0.3, 3}, 0.4), 0);
    standing.points[0] = in_plane({0.5, 0.5, 0});
    CHECK(!plane_parts(standing, a));
    b.points[0] = a.points[0];
    CHECK(!meet_only_at(a, 0, b, 0));
    b.points[1] = a.points[1];
    CHECK(!meet_only_along(a, 0, b, 0));
  }
}

TEST_CASE("halving proves a bent face simple, and stops where one crosses itself") {
  const auto strip = [](double reach) {
    const std::array<Point, 4> row{{{-1, 0, 0}, {reach, 2, 0}, {-reach, 2, 0}, {1, 0, 0}}};
    return piece_of(net_on(4,
                           [&](const Point& x) {
                             return row[std::lround(3 * x[0])] + Point{0, 0, x[1]};
                           }),
                    0);
  };
  CHECK(!fit::PairProver(1 << 12).simple(strip(-4), 1e-6));
  CHECK(fit::PairProver(1 << 12).simple(strip(3), 1e-6));
  CHECK(fit::PairProver(1).simple(strip(-4), 1e-6));  // no budget, no proof

  const fit::Piece floor = piece_of(net_on(4,
                                           [](const Point& x) {
                                             return 6 * Point{x[0] - 0.5, 0, x[1] - 0.4};
                                           }),
                                    1);
  for (const double gap : {1e-6, -1e-6}) {
    fit::Piece roof = floor;  // the strip's crest is at y = 1.5
    for (Point& x : roof.patch.points) x[1] = 1.5 + gap;
    CHECK(fit::PairProver(1 << 12).apart(strip(-4), roof, 1e-9).has_value() == (gap < 0));
  }
}

}  // namespace meshcheck::test
