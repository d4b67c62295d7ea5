#include "formats/cgns/periodic_map.hpp"

#include <algorithm>
#include <limits>
#include <numbers>

#include "lib/support/vectors.hpp"

namespace meshcheck::cgns {
namespace {

/// x -> turn x + shift
struct Motion {
  Columns turn = identity_matrix;
  Point shift{};

  [[nodiscard]] Point miss(const PointPair& pair) const {
    return pair.image - (turn * pair.source + shift);
  }
};

Point vector_in(const Node& periodic, std::string_view name) {
  const StoredArray array = periodic.child(name).array();
  Point vector{};
  for (std::size_t axis = 0; axis < std::min<std::size_t>(array.size(), 3); ++axis) {
    vector[axis] = array.real(axis);
  }
  if (!std::isfinite(length(vector))) array.fail("its values are not finite");
  return vector;
}

Columns rotation_about(std::size_t axis, double angle) {
  const std::size_t a = (axis + 1) % 3, b = (axis + 2) % 3;
  Columns turn = identity_matrix;
  turn[a][a] = turn[b][b] = std::cos(angle);
  turn[a][b] = std::sin(angle);
  turn[b][a] = -turn[a][b];
  return turn;
}

/// The standard's comes first: radians about x, y and then z, and then the translation.
std::vector<Motion> readings(const Point& centre, const Point& angles, const Point& translation) {
  std::vector<Motion> all;
  constexpr double degree = std::numbers::pi / 180;
  for (const double unit : {1.0, -1.0, degree, -degree}) {
    const auto about = [&](std::size_t axis) { return rotation_about(axis, unit * angles[axis]); };
    for (const Columns& turn : {about(2) * about(1) * about(0), about(0) * about(1) * about(2)}) {
      for (const Point& step : {translation, turn * translation}) {
        const Point shift = centre - turn * centre + step;
        all.push_back({turn, shift});
        all.push_back({transposed(turn), -1 * (transposed(turn) * shift)});
      }
    }
  }
  return all;
}

double total_miss(const Motion& motion, std::span<const PointPair> pairs) {
  double total = 0;
  for (std::size_t i = 0; i < pairs.size(); i += 1 + pairs.size() / 256) {
    total += length(motion.miss(pairs[i]));
  }
  return total;
}

/// Makes the motion exact at up to four pairs that span the others, where it misses them by no more
/// than `allowed`. Each step is at right angles to those before, and so leaves their pairs exact.
void adjust(Motion& motion, std::span<const PointPair> pairs, double allowed) {
  const Point origin = pairs.front().source;
  if (!(length(motion.miss(pairs.front())) <= allowed)) return;
  motion.shift += motion.miss(pairs.front());
  std::vector<Point> steps;
  const auto across = [&](const PointPair& pair) {
    Point rest = pair.source - origin;
    for (const Point& step : steps) rest = rest - dot(rest, step) / dot(step, step) * step;
    return rest;
  };
  while (steps.size() < 3) {
    const PointPair& farthest = *std::ranges::max_element(
        pairs, {}, [&](const PointPair& pair) { return length(across(pair)); });
    const Point step = across(farthest), miss = motion.miss(farthest);
    if (!(length(step) > 1000 * allowed && length(miss) <= 2 * allowed)) return;
    for (std::size_t axis = 0; axis < 3; ++axis) {
      motion.turn[axis] += step[axis] / dot(step, step) * miss;
    }
    motion.shift += -dot(step, origin) / dot(step, step) * miss;
    steps.push_back(step);
  }
}

}  // namespace

Point mapped(const AffineMap& map, const Point& point) {
  Point image{};
  for (std::size_t c = 0; c < 3; ++c) {
    image[c] = dot({map[4 * c], map[4 * c + 1], map[4 * c + 2]}, point) + map[4 * c + 3];
  }
  return image;
}

AffineMap periodic_map(const Node& periodic, std::span<const PointPair> pairs) {
  const Point centre = vector_in(periodic, "RotationCenter");
  const Point translation = vector_in(periodic, "Translation");
  Point angles = vector_in(periodic, "RotationAngle");
  // A plane has one rotation, whichever entry holds it.
  if (periodic.child("RotationAngle").array().size() < 3) angles = {0, 0, angles[0] + angles[1]};

  Motion best = std::ranges::min(readings(centre, angles, translation), {},
                                 [&](const Motion& motion) { return total_miss(motion, pairs); });
  // Angles of up to 2 pi, each within 2^-24 of itself, move a point by less than 11 * 2^-24 of its
  // distance from the centre. The centre's own error counts twice, and the translation's once.
  double reach = 0;
  for (const PointPair& pair : pairs) reach = std::max(reach, length(pair.source - centre));
  if (angles == Point{}) reach = 0;
  adjust(best, pairs, 0x1p-24 * (11 * reach + 2 * length(centre) + 2 * length(translation)));

  AffineMap map{};
  for (std::size_t c = 0; c < 3; ++c) {
    for (std::size_t axis = 0; axis < 3; ++axis) map[4 * c + axis] = best.turn[axis][c];
    map[4 * c + 3] = best.shift[c];
  }
  return map;
}

}  // namespace meshcheck::cgns
