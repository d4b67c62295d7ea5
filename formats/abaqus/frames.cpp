#include "formats/abaqus/frames.hpp"

#include <cmath>
#include <numbers>

namespace meshcheck::abaqus {
namespace {

constexpr double one_degree = std::numbers::pi / 180;

/// The cosine and sine, exact at multiples of 90.
std::array<double, 2> direction(double degrees) {
  int quarters = 0;
  const double rest = one_degree * std::remquo(degrees, 90.0, &quarters);
  std::array<double, 2> turned{std::cos(rest), std::sin(rest)};
  for (int i = 0; i < (quarters & 3); ++i) turned = {-turned[1], turned[0]};
  return turned;
}

Point from_cylindrical(const Point& numbers) {
  const auto [cosine, sine] = direction(numbers[1]);
  return {numbers[0] * cosine, numbers[0] * sine, numbers[2]};
}

Point axis_along(const Point& vector, const Keyword& keyword) {
  const double size = std::hypot(vector[0], vector[1], vector[2]);
  if (!std::isnormal(size)) keyword.fail("the points of this *" + keyword.name + " give no axis");
  return {vector[0] / size, vector[1] / size, vector[2] / size};
}

std::vector<Fields> up_to_two_lines(const Keyword& keyword) {
  std::vector<Fields> lines;
  keyword.for_each_line([&](Fields line) {
    if (lines.size() == 2) line.fail("*" + keyword.name + " has at most two data lines");
    lines.push_back(line);
  });
  return lines;
}

}  // namespace

Motion composed(const Motion& outer, const Motion& inner) {
  return {outer.axes * inner.axes, outer.axes * inner.origin + outer.origin};
}

/// A translation. Then points a and b, and an angle to turn by about the axis from a to b.
Motion instance_motion(const Keyword& keyword) {
  std::vector<Fields> lines = up_to_two_lines(keyword);
  if (lines.empty()) return {};
  const Motion translation{.origin = lines[0].point()};
  if (!lines[0].text().empty()) lines[0].fail("expected a translation, which has three numbers");
  if (lines.size() == 1) return translation;
  const Point a = lines[1].point();
  const Point b = lines[1].point();
  const double angle = lines[1].real("an angle");
  if (angle == 0) return translation;

  const Point axis = axis_along(b - a, keyword);
  const auto [cosine, sine] = direction(angle);
  Motion rotation;
  for (Point& column : rotation.axes) {
    const Point along = dot(axis, column) * axis;
    column = along + cosine * (column - along) + sine * cross(axis, column);
  }
  rotation.origin = a - rotation.axes * a;
  return composed(rotation, translation);
}

/// The origin, and perhaps a point on the x axis. Then perhaps a point in the xy plane, without
/// which the z axis stays as it is.
Motion system_motion(const Keyword& keyword) {
  std::vector<Fields> lines = up_to_two_lines(keyword);
  if (lines.empty()) return {};
  const Point origin = lines[0].point();
  if (lines[0].empty()) return {.origin = origin};
  Point x = lines[0].point() - origin;
  Point z{0, 0, 1};
  if (lines.size() == 2) {
    z = axis_along(cross(x, lines[1].point() - origin), keyword);
  } else {
    x[2] = 0;
  }
  x = axis_along(x, keyword);
  return {{x, cross(z, x), z}, origin};
}

Point Frame::place(const Point& numbers) const {
  return motion.axes * (cylindrical ? from_cylindrical(numbers) : numbers) + motion.origin;
}

Point Frame::moved(const Point& numbers, const Point& step) const {
  const Point local_step = transposed(motion.axes) * step;
  if (!cylindrical) return numbers + local_step;
  const auto [x, y, z] = from_cylindrical(numbers) + local_step;
  const double turn = std::remainder(std::atan2(y, x) / one_degree - numbers[1], 360.0);
  return {std::hypot(x, y), numbers[1] + turn, z};
}

}  // namespace meshcheck::abaqus
