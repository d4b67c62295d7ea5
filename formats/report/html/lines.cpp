#include "formats/report/html/lines.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "formats/io/number.hpp"
#include "lib/element/sides.hpp"
#include "lib/element/spaces.hpp"
#include "lib/mesh/convert.hpp"
#include "lib/mesh/evaluate.hpp"
#include "lib/support/vectors.hpp"
#include "lib/topology/corner_places.hpp"

namespace meshcheck::report::html {
namespace {

constexpr double most_decimals = 9;

/// The power of ten by which the page's unit is divided for an element: enough for a 200th of its
/// shortest edge, and for a 10,000th of its longest in case it is a sliver.
double fineness(const Mesh& mesh, const CornerPlaces& place_of, ElementPlace at,
                const Frame& frame) {
  double shortest = INFINITY;
  double longest = 0;
  for (const Side& edge : edges(mesh.blocks[at.block].type.shape)) {
    const double own =
        length(frame.offset(place_of(at, edge.corners[0]), place_of(at, edge.corners[1])));
    if (own > 0) shortest = std::min(shortest, own);
    longest = std::max(longest, own);
  }
  const double decimals = -std::floor(std::log10(std::min(shortest / 200, longest / 1e4)));
  return std::pow(10.0, std::clamp(decimals, 0.0, most_decimals));
}

std::string line_json(const Mesh& mesh, const SketchLine& line, const Frame& frame, double fine) {
  const Block& block = mesh.blocks[line.element.block];
  const Side edge{Shape::segment, {line.corners[0], line.corners[1]}};
  const auto point_at = [&](double t) {
    return position(mesh, line.element, from_side(block.type.shape, edge, {t, 0, 0}));
  };
  const Point start = point_at(0);
  const Point chord = frame.offset(start, point_at(1));
  const int degree = drawn_degree(mesh, block);
  std::vector<Point> offsets;
  bool straight = true;
  for (int i = 1; i < degree; ++i) {
    const double t = chebyshev_point(i, degree);
    offsets.push_back(frame.offset(start, point_at(t)));
    straight = straight && length(offsets.back() - t * chord) * fine < 1;
  }
  if (straight) offsets.clear();
  offsets.push_back(chord);

  std::string text = line.outline ? "[1" : "[0";
  const auto append = [&](const Point& point, double scale) {
    for (const double x : point) {
      const double rounded = std::round(x * scale) / scale;
      io::append_real(text += ',', std::isfinite(rounded) ? rounded : 0);
    }
  };
  append(9 * line.normal, 1);
  append(frame(start), fine);
  for (const Point& offset : offsets) append(offset, fine);
  return text + ']';
}

}  // namespace

int drawn_degree(const Mesh& mesh, const Block& block) {
  const int own = order(complete_type(block.type, Basis::equispaced));
  return is_rational(mesh, block) ? own + 5 : own;
}

double chebyshev_point(int i, int degree) {
  return (1 - std::cos(std::numbers::pi * i / degree)) / 2;
}

JsonArray lines_json(const Mesh& mesh, std::span<const SketchLine> lines, const Frame& frame,
                     std::size_t room) {
  const CornerPlaces place_of(mesh);
  JsonArray array(room);
  for (const SketchLine& line : lines) {
    const double fine = fineness(mesh, place_of, line.element, frame);
    if (!array.add(line_json(mesh, line, frame, fine))) break;
  }
  return array;
}

}  // namespace meshcheck::report::html
