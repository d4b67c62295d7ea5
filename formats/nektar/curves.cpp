#include "formats/nektar/curves.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <map>

#include "formats/nektar/curve_points.hpp"
#include "formats/nektar/modes.hpp"
#include "lib/basis/matrix.hpp"
#include "lib/support/parallel.hpp"
#include "lib/support/vectors.hpp"

namespace meshcheck::nektar {
namespace {

constexpr std::array<std::pair<std::string_view, PointsType>, 5> points_types{
    {{"GaussLobattoLegendre", PointsType::lobatto},
     {"PolyEvenlySpaced", PointsType::evenly_spaced},
     {"NodalTriElec", PointsType::triangle_electrostatic},
     {"NodalTriFekete", PointsType::triangle_fekete},
     {"NodalTriEvenlySpaced", PointsType::triangle_evenly_spaced}}};

/// A curve as the file lists it.
struct Listed {
  Record record;
  int dimension;
  std::uint64_t id;  // of its edge or face
  std::uint64_t count;
  PointsType type;
  std::uint64_t first;  // of its packed points
};

PointsType known_type(const Record& record, std::string_view name, std::uint64_t number) {
  for (const auto& [known, type] : points_types) {
    if (name == known || number == static_cast<std::uint64_t>(type)) return type;
  }
  record.fail(fmt::format("meshcheck does not know the points of a curve of TYPE {}",
                          name.empty() ? std::to_string(number) : io::excerpt(name)));
}

int curve_dimension(const Record& record) {
  if (record.name() == "E") return 1;
  if (record.name() == "F") return 2;
  record.fail(fmt::format("meshcheck reads curved edges and faces, and not {}",
                          io::excerpt(record.name())));
}

/// The content of <CURVED>.
class CurveList {
 public:
  explicit CurveList(const Record& section) : packed_(section.is_packed()) {
    if (packed_) {
      for (const Record& child : section.children()) unpack(child);
      return;
    }
    const Buffer<Record> records = section.leaves();
    curves_.resize(records.size());
    parallel_for(records.size(), 1 << 12, [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) {
        const Record& record = records[i];
        const int dim = curve_dimension(record);
        curves_[i] = {record,
                      dim,
                      record.natural(dim == 1 ? "EDGEID" : "FACEID"),
                      record.natural("NUMPOINTS"),
                      known_type(record, record.attribute("TYPE").value_or("none"), 0),
                      0};
      }
    });
  }

  [[nodiscard]] bool is_packed() const { return packed_; }
  [[nodiscard]] std::span<const Listed> curves() const { return curves_; }

  void read_points(const Listed& curve, std::vector<Point>& points) const {
    points.resize(curve.count);
    if (!packed_) {
      io::Cursor numbers(curve.record.input(), curve.record.text());
      for (Point& point : points) {
        for (double& x : point) x = numbers.real("a coordinate of one of the NUMPOINTS");
      }
      if (!numbers.at_end()) numbers.fail("this curve has more points than its NUMPOINTS");
      return;
    }
    const std::size_t indices = index_.size() / 8;
    for (std::size_t j = 0; j < points.size(); ++j) {
      const bool listed = curve.first < indices && j < indices - curve.first;
      const std::uint64_t row = listed ? word_at<std::uint64_t>(index_, curve.first + j) : ~0ULL;
      if (row >= points_.size() / 32) curve.record.fail("<DATAPOINTS> lacks a point of a curve");
      for (int c = 0; c < 3; ++c) points[j][c] = word_at<double>(points_, 4 * row + 1 + c);
    }
  }

 private:
  void unpack(const Record& child) {
    if (std::ranges::count(seen_, child.name()) > 0) {
      child.fail(fmt::format("<CURVED> has a second <{}>", child.name()));
    }
    seen_.push_back(child.name());
    if (child.name() == "DATAPOINTS") {
      for (const Record& part : child.children()) {
        if (part.name() == "INDEX" && index_.empty()) index_ = part.unpacked(1);
        if (part.name() == "POINTS" && points_.empty()) points_ = part.unpacked(4);
      }
      return;
    }
    const int dim = curve_dimension(child);
    const std::string words = child.unpacked(6);
    for (std::size_t row = 0; row < words.size() / 48; ++row) {
      const auto word = [&](std::size_t k) { return word_at<std::uint64_t>(words, 6 * row + k); };
      curves_.push_back({child, dim, word(1), word(2), known_type(child, "", word(5)), word(4)});
    }
  }

  bool packed_;
  std::vector<Listed> curves_;
  std::vector<std::string_view> seen_;
  std::string index_;
  std::string points_;
};

bool is_for_triangles(PointsType type) { return type >= PointsType::triangle_electrostatic; }

/// Fails unless the curve's points suit its edge or face.
int curve_degree(const Geometry& geometry, const Listed& curve, const Entity& entity) {
  const auto refuse = [&](std::string_view why) {
    curve.record.fail(
        fmt::format("the curve of {} {} {}", geometry.level(curve.dimension).noun, entity.id, why));
  };
  if (is_for_triangles(curve.type) != (entity.shape == Shape::triangle)) {
    refuse(fmt::format("has a TYPE that meshcheck does not take for a {}", name(entity.shape)));
  }
  const bool tabulated =
      is_for_triangles(curve.type) && curve.type != PointsType::triangle_evenly_spaced;
  const int most = std::min(tabulated ? max_tabulated_degree : max_degree_2d,
                            geometry.dimension() == 3 ? max_degree_3d : max_degree_2d);
  for (int degree = 1; degree <= most; ++degree) {
    const std::uint64_t n = degree + 1;
    const std::uint64_t count = entity.shape == Shape::segment    ? n
                                : entity.shape == Shape::triangle ? n * (n + 1) / 2
                                                                  : n * n;
    if (count == curve.count) return degree;
  }
  refuse(fmt::format("has {} points, which make no {} of an order from 1 to {}", curve.count,
                     name(entity.shape), most));
  return 1;
}

/// [coefficient][point]: what the points of a segment or triangle give to its own functions.
Matrix<double> fit_matrix(PointsType type, int degree) {
  const Shape shape = is_for_triangles(type) ? Shape::triangle : Shape::segment;
  const Cell& cell = cell_of(shape);
  const std::vector<Point> points = curve_points(type, degree);
  const int size = static_cast<int>(points.size());
  const int n = degree - 1;
  Matrix<Ball> values(size, size);
  std::vector<std::pair<int, int>> own;  // the column of a function, and its coefficient
  int column = 0;
  const auto add = [&](const Part& part, int k, int m) {
    for (int row = 0; row < size; ++row) values(row, column) = mode(shape, part, k, m, points[row]);
    if (part.size() == cell.corners.size()) own.emplace_back(column, m * n + k);
    ++column;
  };
  for (const int vertex : cell.corners) add({vertex}, 0, 0);
  for (int k = 0; k < n; ++k) {
    for (const Part& edge : cell.edges) add(edge, k, 0);
    for (int m = 0; shape == Shape::triangle && k + m + 3 <= degree; ++m) add(cell.faces[0], k, m);
  }
  const Matrix<Ball> solved = inverse(values).approximate;
  Matrix<double> fit(shape == Shape::triangle ? n * n : n, size);
  for (const auto& [function, coefficient] : own) {
    for (int j = 0; j < size; ++j) fit(coefficient, j) = solved(function, j).value();
  }
  return fit;
}

/// Applies a fit to points that lie `step` apart, and spaces the results likewise.
void apply_fit(const Matrix<double>& fit, const Point* points, Point* out, std::size_t step) {
  for (int i = 0; i < fit.rows(); ++i) {
    Point sum{};  // a constant gives nothing, so the first point can be taken away
    for (int j = 1; j < fit.columns(); ++j) sum += fit(i, j) * (points[j * step] - points[0]);
    out[i * step] = sum;
  }
}

/// Along the rows, and then along the columns of the result.
void apply_tensor_fit(const Matrix<double>& fit, std::span<const Point> points, Point* out) {
  const std::size_t n = fit.rows();
  std::vector<Point> rows((n + 2) * n);
  for (std::size_t j = 0; j < n + 2; ++j)
    apply_fit(fit, &points[j * (n + 2)], rows.data() + j * n, 1);
  for (std::size_t k = 0; k < n; ++k) apply_fit(fit, &rows[k], out + k, n);
}

/// How far the ends of an edge's curve are from its vertices, as a share of its length.
double end_gap(const Geometry& geometry, const Entity& edge, std::span<const Point> points) {
  double whole = 0;
  for (std::size_t j = 1; j < points.size(); ++j) whole += length(points[j] - points[j - 1]);
  const double gap = std::max(length(points.front() - geometry.points()[edge.members[0]]),
                              length(points.back() - geometry.points()[edge.members[1]]));
  return gap == 0 ? 0 : gap / whole;
}

}  // namespace

Curves::Curves(const Geometry& geometry, std::vector<std::string>& notes) {
  const std::optional<Record> section = geometry.section("CURVED");
  if (!section) return;
  const CurveList list(*section);

  struct Job {
    const Listed* curve;
    const Entity* entity;
    const Matrix<double>* fit;
    std::size_t first;  // of its coefficients
  };
  std::vector<Job> jobs;
  std::map<std::pair<PointsType, int>, Matrix<double>> fits;
  std::size_t total = 0;
  for (const Listed& curve : list.curves()) {
    const Level& level = geometry.level(curve.dimension);
    const std::size_t index = level.ids.find(curve.id);
    if (index >= level.size()) continue;  // it bends nothing, as in a part cut from a larger mesh
    const int degree = curve_degree(geometry, curve, level[index]);
    const auto [fit, is_new] = fits.try_emplace({curve.type, degree});
    if (is_new) fit->second = fit_matrix(curve.type, degree);
    jobs.push_back({&curve, &level[index], &fit->second, total});
    total += curve.dimension == 1 ? degree - 1 : (degree - 1) * (degree - 1);
    of_level_.at(curve.dimension).resize(level.size());
    of_level_.at(curve.dimension)[index] = static_cast<std::uint32_t>(bulges_.size());
    bulges_.push_back({degree});
  }
  if (total > io::unpacked_limit(geometry.input().bytes().size()) / sizeof(Point)) {
    section->fail("the curves have far more points than a file of this size would");
  }

  coefficients_ = Buffer<Point>(total);
  for (std::size_t i = 0; i < jobs.size(); ++i) {
    bulges_[i + 1].coefficients = coefficients_.data() + jobs[i].first;
  }
  std::atomic<std::size_t> loose_ends = 0;
  parallel_for(jobs.size(), 1 << 10, [&](std::size_t begin, std::size_t end) {
    std::vector<Point> points;
    for (std::size_t i = begin; i < end; ++i) {
      const auto& [curve, entity, fit, first] = jobs[i];
      list.read_points(*curve, points);
      const bool placed = curve->dimension == 1 || list.is_packed();
      for (Point& x : points) x = geometry.in_space(placed ? geometry.placement()(x) : x);
      Point* const out = coefficients_.data() + first;
      entity->shape == Shape::quadrilateral ? apply_tensor_fit(*fit, points, out)
                                            : apply_fit(*fit, points.data(), out, 1);
      if (curve->dimension == 2) {
        for (std::size_t k = 0; k < corners(entity->shape).size(); ++k) {
          if (of(1, entity->members[k]).degree == bulges_[i + 1].degree) continue;
          geometry.fail(*entity,
                        "has a curve of another order than those of its edges, which "
                        "Nektar++ refuses");
        }
      } else if (const double gap = end_gap(geometry, *entity, points); !(gap <= 0.01)) {
        curve->record.fail(fmt::format(
            "the curve of edge {} does not run from its first vertex to its second", entity->id));
      } else if (gap > 1e-5) {
        ++loose_ends;
      }
    }
  });
  if (loose_ends > 0) {
    notes.push_back(
        fmt::format("the ends of {} curves miss their vertices by over 1e-5 of their "
                    "length, and are moved onto them",
                    loose_ends.load()));
  }
  if (!list.is_packed() && !of_level_[2].empty() &&
      (geometry.placement().scale != Placement{}.scale || geometry.placement().turn != 0)) {
    notes.emplace_back(
        "as in Nektar++, the scale and rotation of <VERTEX> do not apply to curved "
        "faces that are written as text");
  }
}

}  // namespace meshcheck::nektar
