#include "formats/nek/curved_sides.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "lib/support/parallel.hpp"
#include "lib/support/vectors.hpp"

namespace meshcheck::nek {
namespace {

// Here a corner is named by its place: bit a is its reference coordinate along axis a.
struct NekEdge {
  int from;
  int to;

  [[nodiscard]] int axis() const { return (from ^ to) >> 1; }
};

constexpr std::array<NekEdge, 12> nek_edges{{{0, 1},
                                             {1, 3},
                                             {3, 2},
                                             {2, 0},
                                             {4, 5},
                                             {5, 7},
                                             {7, 6},
                                             {6, 4},
                                             {0, 4},
                                             {1, 5},
                                             {3, 7},
                                             {2, 6}}};

/// The face on which the coordinate along `normal` is `end`.
struct NekFace {
  int normal;
  int end;
};

constexpr std::array<NekFace, 6> nek_faces{{{1, 0}, {0, 1}, {1, 1}, {0, 0}, {2, 0}, {2, 1}}};

enum class Bend : std::uint8_t { none, parabola, any };

std::array<Bend, 3> bends_of(CurvedSides::Kind kind) {
  return {static_cast<Bend>(kind % 3), static_cast<Bend>(kind / 3 % 3),
          static_cast<Bend>(kind / 9)};
}

/// The point that divides the great arc between two unit vectors in this ratio.
Point on_great_arc(const Point& a, const Point& b, double t) {
  const double angle = std::atan2(length(cross(a, b)), dot(a, b));
  return unit(std::sin((1 - t) * angle) * a + std::sin(t * angle) * b);
}

[[noreturn]] void refuse_side(const Re2File& file, const SideRecord& curve, std::string_view why) {
  file.input().fail(curve.offset, fmt::format("side {} of element {} {}", curve.side + 1,
                                              curve.element + 1, why));
}

void check_kind(const Re2File& file, const SideRecord& curve) {
  if (curve.code.empty() || curve.code == "m") return;
  if (curve.code == "C") {
    if (curve.side >= 8)
      refuse_side(file, curve, "is an arc ('C'), which only sides 1 to 8 can be");
  } else if (curve.code == "s") {
    if (file.dimension() == 3 && curve.side < 6) return;
    refuse_side(file, curve, "is a sphere ('s'), which only the faces of a hexahedron can be");
  } else {
    refuse_side(file, curve,
                fmt::format("is a curve of kind {}, and meshcheck builds only 'm', 'C' and 's'; "
                            "check a field file that the solver wrote with coordinates",
                            io::excerpt(curve.code)));
  }
}

/// One element, from its multilinear map on.
class BentElement {
 public:
  BentElement(const Re2File& file, std::size_t element, std::span<const Point> reference,
              std::span<Point> nodes)
      : file_(&file), reference_(reference), nodes_(nodes) {
    file.corners(element, corners_);
    for (std::size_t node = 0; node < nodes.size(); ++node)
      nodes[node] = multilinear(reference[node]);
  }

  void add_midside(const SideRecord& curve) {
    const NekEdge edge = nek_edges[curve.side];
    const Point middle{curve.values[0], curve.values[1],
                       file_->dimension() == 3 ? curve.values[2] : 0};
    const Point offset = middle - (0.5 * corners_[edge.from] + 0.5 * corners_[edge.to]);
    for_nodes_near(edge, [&](Point& node, double t, double blend) {
      // No other edge moves the middle of this one, so it is the file's point to the last bit.
      node = t == 0.5 && blend == 1 ? middle : node + blend * 4 * t * (1 - t) * offset;
    });
  }

  void add_arc(const SideRecord& curve) {
    const NekEdge edge = nek_edges[curve.side];
    Point chord = corners_[edge.to] - corners_[edge.from];
    chord[2] = 0;
    const double gap = length(chord);
    const double radius = curve.values[0];
    if (!(gap > 0 && 2 * std::abs(radius) > 1.00001 * gap)) {
      refuse_side(
          *file_, curve,
          fmt::format("is an arc of radius {:g} over a chord of {:g}, which Nek5000 refuses",
                      radius, gap));
    }
    const Point along = unit(chord);
    const Point outwards{along[1], -along[0], 0};
    const double half = std::asin(gap / (2 * radius));
    for_nodes_near(edge, [&](Point& node, double t, double blend) {
      const double slide = radius * std::sin((2 * t - 1) * half) - (t - 0.5) * gap;
      // R (cos (2t - 1) a - cos a), in a form that does not cancel where R is large
      const double rise = 2 * radius * std::sin(t * half) * std::sin((1 - t) * half);
      node += blend * (slide * along + rise * outwards);
    });
  }

  /// The nodes must be a tensor grid of these degrees.
  void add_sphere(const SideRecord& curve, const std::array<int, 3>& degree) {
    const auto [normal, end] = nek_faces[curve.side];
    const int a = (normal + 1) % 3;
    const int b = (normal + 2) % 3;
    const Point centre{curve.values[0], curve.values[1], curve.values[2]};
    const double radius = curve.values[3];
    std::array<Point, 4> rays{};
    for (int i = 0; i < 4; ++i) {
      const Point ray = corners_[end << normal | (i & 1) << a | (i >> 1) << b] - centre;
      if (!(std::abs(length(ray) - radius) <= 1e-4 * radius)) {
        refuse_side(*file_, curve,
                    fmt::format("is a sphere of radius {:g}, but has a corner at {:g} from its "
                                "centre, which Nek5000 refuses",
                                radius, length(ray)));
      }
      rays[i] = unit(ray);
    }
    // The normal of the plane through the centre and the points at t on two opposite edges.
    const auto plane = [&](int step, double t) {
      return cross(on_great_arc(rays[0], rays[step], t), on_great_arc(rays[3 - step], rays[3], t));
    };
    const std::array stride{1, degree[0] + 1, (degree[0] + 1) * (degree[1] + 1)};
    for (int i = 0; i <= degree[a]; ++i) {
      const Point across = plane(1, reference_[i * stride[a]][a]);
      for (int j = 0; j <= degree[b]; ++j) {
        const int line = i * stride[a] + j * stride[b];
        const Point ray = unit(cross(across, plane(2, reference_[line][b])));
        const double reach = std::copysign(radius, dot(ray, rays[0] + rays[1] + rays[2] + rays[3]));
        const Point move =
            centre + reach * ray - nodes_[line + end * degree[normal] * stride[normal]];
        for (int k = 0; k <= degree[normal]; ++k) {
          const int node = line + k * stride[normal];
          nodes_[node] += linear(reference_[node][normal], end) * move;
        }
      }
    }
  }

 private:
  /// 1 at that end of [0,1], and 0 at the other.
  static double linear(double t, int end) { return end == 1 ? t : 1 - t; }

  /// It is exact at corners, and at the middle of an edge does not depend on its direction.
  [[nodiscard]] Point multilinear(const Point& at) const {
    std::array<Point, 8> x = corners_;
    for (int axis = file_->dimension() - 1; axis >= 0; --axis) {
      for (int c = 0; c < 1 << axis; ++c)
        x[c] = (1 - at[axis]) * x[c] + at[axis] * x[c + (1 << axis)];
    }
    return x[0];
  }

  /// Calls move(node, t, blend) for the nodes that an edge's shape bears on.
  template <class Move>
  void for_nodes_near(const NekEdge& edge, const Move& move) {
    for (std::size_t node = 0; node < nodes_.size(); ++node) {
      double t = 0;
      double blend = 1;
      for (int axis = 0; axis < 3; ++axis) {
        const double share = linear(reference_[node][axis], edge.to >> axis & 1);
        axis == edge.axis() ? t = share : blend *= share;
      }
      if (t > 0 && t < 1 && blend > 0) move(nodes_[node], t, blend);
    }
  }

  const Re2File* file_;
  std::array<Point, 8> corners_{};
  std::span<const Point> reference_;
  std::span<Point> nodes_;
};

}  // namespace

CurvedSides::CurvedSides(const Re2File& file, int solver_order)
    : file_(&file), order_(solver_order), heads_(file.elements()), next_(file.curves()) {
  parallel_for(file.curves(), 1 << 14, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      const SideRecord curve = file.curve(i);
      check_kind(file, curve);
      next_[i] = heads_[curve.element].exchange(static_cast<std::uint32_t>(i + 1));
    }
  });
}

std::array<std::uint32_t, 12> CurvedSides::sides_of(std::size_t element) const {
  std::array<std::uint32_t, 12> sides{};
  for (std::uint32_t i = heads_[element]; i != 0; i = next_[i - 1]) {
    std::uint32_t& side = sides[file_->curve(i - 1).side];
    side = std::max(side, i);
  }
  return sides;
}

CurvedSides::Kind CurvedSides::kind(std::size_t element) const {
  std::array<Bend, 3> bends{};
  for (const std::uint32_t i : sides_of(element)) {
    if (i == 0) continue;
    const SideRecord curve = file_->curve(i - 1);
    if (curve.code == "s") {
      for (const int step : {1, 2}) bends[(nek_faces[curve.side].normal + step) % 3] = Bend::any;
    } else if (!curve.code.empty()) {
      Bend& bend = bends[nek_edges[curve.side].axis()];
      bend = std::max(bend, curve.code == "m" ? Bend::parabola : Bend::any);
    }
  }
  const auto digit = [&](int axis) { return static_cast<int>(bends[axis]); };
  return static_cast<Kind>(digit(0) + 3 * digit(1) + 9 * digit(2));
}

bool CurvedSides::depends_on_order(Kind kind) {
  return std::ranges::max(bends_of(kind)) == Bend::any;
}

ElementType CurvedSides::type(Kind kind) const {
  if (kind == 0) return element_type(file_->shape(), 1);
  if (!depends_on_order(kind)) {
    return element_type(file_->shape(), 2, Basis::equispaced, Space::serendipity);
  }
  ElementType least{.shape = file_->shape(), .basis = Basis::lobatto};
  for (int axis = 0; axis < file_->dimension(); ++axis) {
    const Bend bend = bends_of(kind)[axis];
    least.degree[axis] = bend == Bend::any ? order_ : bend == Bend::parabola ? 2 : 1;
  }
  return least;
}

void CurvedSides::build(std::size_t element, const ElementType& type,
                        std::span<const Point> reference, std::span<Point> nodes) const {
  BentElement bent(*file_, element, reference, nodes);
  std::array<SideRecord, 12> curves{};
  std::ranges::transform(sides_of(element), curves.begin(), [&](std::uint32_t i) {
    return i == 0 ? SideRecord{} : file_->curve(i - 1);
  });
  // The solver's sequence matters: a sphere replaces what midside nodes did to its face, and an
  // arc is added to whatever is there.
  for (const SideRecord& curve : curves) {
    if (curve.code == "m") bent.add_midside(curve);
  }
  for (const SideRecord& curve : curves) {
    if (curve.code == "s") bent.add_sphere(curve, type.degree);
  }
  for (const SideRecord& curve : curves) {
    if (curve.code == "C") bent.add_arc(curve);
  }
  const auto is_finite = [](const Point& x) { return std::isfinite(x[0] + x[1] + x[2]); };
  if (!std::ranges::all_of(nodes, is_finite)) {
    const SideRecord& last = *std::ranges::max_element(curves, {}, &SideRecord::offset);
    file_->input().fail(last.offset, fmt::format("the curved sides of element {} give points that "
                                                 "are not finite",
                                                 element + 1));
  }
}

}  // namespace meshcheck::nek
