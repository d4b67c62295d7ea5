#include "lib/fit/geometry/face_patches.hpp"

#include <cmath>

#include "lib/element/shape_functions.hpp"
#include "lib/element/spline.hpp"
#include "lib/mesh/evaluate.hpp"
#include "lib/support/parallel.hpp"
#include "lib/support/vectors.hpp"
#include "lib/validity/facing.hpp"

namespace meshcheck::fit {
namespace {

constexpr std::size_t frame_grain = 2048;
/// Where doubles would lose more than this share of a face's size, balls are used.
constexpr double max_form_rounding = 0x1p-36;
/// Stored coordinates that are off by e put a face off by a few e between its nodes.
constexpr double precision_factor = 8;
/// However coarse the file's digits, a tolerance stays below this share of an element's edges.
constexpr double max_contact_share = 0.05;

std::array<int, 3> frame_axes(Facing facing) {
  const auto [right, up] = picture_axes(facing);
  return {right, up, facing == Facing::plus_z || is_sideways(facing) ? -1 : 2};
}

Matrix<Ball> spline_matrix(const Block& block, std::size_t row, const CubeFace& face, int n) {
  std::array<Matrix<Ball>, 3> extractions;
  for (int axis = 0; axis < 3; ++axis) {
    extractions[axis] = bezier_extraction<Ball>(
        axis < dimension(block.type.shape) ? span_knots(block, row, axis) : std::vector<double>{});
  }
  return face_matrix(face, n, extractions);
}

/// So that no test passes on a patch that could not be represented.
void disarm_unless_finite(Patch& patch) {
  bool sound = patch.error < 0x1p200 && patch.weight_error < 0.125;
  for (const Point& x : patch.points)
    sound = sound && std::abs(x[0]) + std::abs(x[1]) + std::abs(x[2]) < 0x1p200;
  if (sound) return;
  std::ranges::fill(patch.points, Point{});
  patch.weights.clear();
  patch.weight_error = 0;
  patch.error = Box::far;
}

}  // namespace

FacePatches::FacePatches(const Mesh& mesh, const Frame& frame)
    : mesh_(&mesh),
      indexer_(mesh.blocks),
      facing_(frame.facing),
      contact_share_(frame.contact_share),
      axes_(frame_axes(frame.facing)),
      scale_(frame.scale),
      shift_(frame.shift),
      n_(frame.n) {
  for (const Block& each : mesh.blocks) n_ = std::max(n_, control_points(each.type));
  for (const Block& each : mesh.blocks) {
    forms_.push_back(&face_forms(each.type, n_));
    corner_nodes_.push_back(corner_nodes(each.type));
  }
}

FacePatches::FacePatches(const Mesh& mesh, Facing facing, std::span<const Face> faces,
                         double contact_share)
    : FacePatches(mesh, {facing, contact_share}) {
  std::vector<Box> boxes(faces.size() / frame_grain + 1);
  parallel_for(faces.size(), frame_grain, [&](std::size_t begin, std::size_t end) {
    Box around;
    for (std::size_t i = begin; i < end; ++i) {
      prefetch(faces.subspan(i));
      const ElementPlace at = place(faces[i].element);
      for (const int node : nodes(faces[i]))
        around.add(scaled(mesh.nodes[mesh.blocks[at.block].nodes(at.row, node)]));
    }
    boxes[begin / frame_grain] = around;
  });
  Box box;
  for (const Box& each : boxes) box.merge(each);
  if (!(box.magnitude() > 0 && box.magnitude() < Box::far)) return;
  scale_ = std::ldexp(1.0, std::clamp(-std::ilogb(box.magnitude()), -1022, 1023));
  // The nearest point of the box, so that a mesh that is refined towards 0 keeps its digits.
  for (int c = 0; c < 3; ++c) shift_[c] = scale_ * std::clamp(0.0, box.low[c], box.high[c]);
}

Point FacePatches::scaled(const Point& x) const {
  return {scale_ * x[axes_[0]], scale_ * x[axes_[1]], axes_[2] < 0 ? 0 : scale_ * x[2]};
}

Point FacePatches::to_frame(const Point& x) const { return scaled(x) - shift_; }

Point FacePatches::to_space(const Point& in_frame, std::size_t element) const {
  Point x = mesh_->nodes[block(element).nodes(place(element).row, 0)];
  for (int c = 0; c < 3; ++c) {
    if (axes_[c] >= 0) x[axes_[c]] = (in_frame[c] + shift_[c]) / scale_;
  }
  return x;
}

const FaceForm& FacePatches::form(Face face) const {
  const ElementPlace at = place(face.element);
  const std::vector<FaceForm>& choices = (*forms_[at.block])[face.side + 1];
  if (choices.size() < 3) return choices[0];
  const Connectivity& nodes = mesh_->blocks[at.block].nodes;
  std::array<Point, 3> starts{};  // each choice's base ends where that of the next starts
  for (std::size_t c = 0; c < 3; ++c)
    starts[c] = scaled(mesh_->nodes[nodes(at.row, choices[c].rims[0][0])]);
  std::array<double, 3> sizes{};
  for (std::size_t c = 0; c < 3; ++c) {
    const Point base = starts[(c + 1) % 3] - starts[c];
    // A lopsided norm breaks ties alike for the two faces of a thin wall.
    const double skew = dot(base, {0.31, 0.19, 0.11});
    sizes[c] = dot(base, base) + skew * skew;
  }
  return choices[greatest_axis(-1 * sizes)];
}

void FacePatches::prefetch_row(Face face) const {
  const auto [block, row] = place(face.element);
  const Connectivity& table = mesh_->blocks[block].nodes;
  const std::size_t bytes = std::min<std::size_t>(table.layout().stride, 256);
  for (std::size_t at = 0; at < bytes; at += 64) __builtin_prefetch(table.address(row) + at);
  __builtin_prefetch(table.address(row) + bytes - 1);
}

/// First an element's row, and once that is there, the nodes that it names.
void FacePatches::prefetch(std::span<const Face> coming) const {
  constexpr std::size_t lead = 6;
  if (coming.size() <= 2 * lead) return;
  prefetch_row(coming[2 * lead]);
  const auto [block, row] = place(coming[lead].element);
  for (const int node : nodes(coming[lead])) {
    const std::byte* const x = mesh_->nodes.address(mesh_->blocks[block].nodes(row, node));
    __builtin_prefetch(x);
    __builtin_prefetch(x + sizeof(Point) - 1);
  }
}

Patch FacePatches::patch(Face face, const FaceForm& its_form) const {
  const ElementPlace at = place(face.element);
  const bool plain = !its_form.terms.empty() && its_form.rounding <= max_form_rounding &&
                     !is_rational(*mesh_, mesh_->blocks[at.block]);
  Patch result = plain ? in_doubles(at, its_form) : in_balls(at, its_form);
  result.n = n_;
  result.pointed = its_form.pointed;
  disarm_unless_finite(result);
  return result;
}

/// Each row of the matrix sums to 1, so a control point is x_0 + row . (x - x_0).
Patch FacePatches::in_doubles(ElementPlace at, const FaceForm& form) const {
  const Connectivity& nodes = mesh_->blocks[at.block].nodes;
  const std::size_t m = form.nodes.size();
  Points offsets(m);
  const Point first = scaled(mesh_->nodes[nodes(at.row, form.nodes[0])]);
  Box spread{{}, {}};
  for (std::size_t j = 1; j < m; ++j) {
    offsets[j] = scaled(mesh_->nodes[nodes(at.row, form.nodes[j])]) - first;
    spread.add(offsets[j]);
  }
  const Point base = first - shift_;
  Box reached{base, base};
  Patch result;
  result.points.resize(form.terms.size());
  Point* point = result.points.begin();
  const Point* const offset = offsets.begin();
  for (const std::vector<FaceForm::Term>& terms : form.terms) {
    Point sum{};
    for (const auto& [node, weight] : terms) sum += weight * offset[node];
    *point = base + sum;
    reached.add(*point++);
  }
  // `base` and the last sum are rounded once each. 2^-900 covers underflow.
  result.error = inflate(form.rounding * spread.magnitude() +
                         2 * unit_roundoff * reached.magnitude() + 0x1p-900);
  return result;
}

Patch FacePatches::in_balls(ElementPlace at, const FaceForm& form) const {
  const Block& own = mesh_->blocks[at.block];
  const bool rational = is_rational(*mesh_, own);
  const bool spline = own.type.basis == Basis::bspline;
  const Matrix<Ball> of_span = spline ? spline_matrix(own, at.row, form.cube, n_) : Matrix<Ball>();

  Matrix<Ball> homogeneous(static_cast<int>(form.nodes.size()), 4);
  for (int j = 0; j < homogeneous.rows(); ++j) {
    const std::size_t node = own.nodes(at.row, form.nodes[j]);
    const Point x = scaled(mesh_->nodes[node]);
    homogeneous(j, 3) = rational ? mesh_->weights[node] : 1;
    for (int c = 0; c < 3; ++c)  // the scaling is exact but for underflow
      homogeneous(j, c) = (Ball(x[c], 0x1p-1000) - shift_[c]) * homogeneous(j, 3);
  }
  const Matrix<Ball> net = (spline ? of_span : form.matrix) * homogeneous;

  Patch result;
  result.points.resize(net.rows());
  const auto at_least = [](double& most, double value) {  // NaN included
    if (!(value <= most)) most = std::isnan(value) ? Box::far : value;
  };
  for (int i = 0; i < net.rows(); ++i) {
    const Ball& weight = net(i, 3);
    for (int c = 0; c < 3; ++c) {
      const Ball x = rational ? net(i, c) / weight : net(i, c);
      result.points[i][c] = x.value();
      at_least(result.error, x.error());
    }
    if (!rational) continue;
    result.weights.push_back(weight.value());
    const bool in_range = weight.value() > 0x1p-300 && weight.value() < 0x1p300;
    at_least(result.weight_error, in_range ? inflate(weight.error() / weight.value()) : 1);
  }
  return result;
}

double FacePatches::shortest_edge(std::size_t element) const {
  const ElementPlace at = place(element);
  const Block& own = mesh_->blocks[at.block];
  const std::vector<int>& nodes = corner_nodes_[at.block];
  std::array<Point, 8> x{};
  for (std::size_t c = 0; c < nodes.size(); ++c)
    x[c] = scaled(mesh_->nodes[own.nodes(at.row, nodes[c])]);
  double least = Box::far;
  for (const Side& edge : edges(own.type.shape)) {
    const Point chord = x[edge.corners[1]] - x[edge.corners[0]];
    if (chord != Point{}) least = std::min(least, dot(chord, chord));
  }
  return std::sqrt(least);
}

double FacePatches::tolerance(Face face, const Patch& patch) const {
  return tolerance_up_to(hull_box(patch),
                         std::max(contact_share_, max_contact_share) * shortest_edge(face.element));
}

double FacePatches::widest_tolerance(const Box& hull) const {
  return tolerance_up_to(hull, Box::far);
}

double FacePatches::tolerance_up_to(const Box& hull, double most) const {
  const double magnitude = hull.magnitude() + Box{shift_, shift_}.magnitude();
  const double wanted =
      std::max(contact_share_ * hull.extent(), precision_factor * mesh_->precision * magnitude);
  return std::max(std::min(wanted, most), 32 * unit_roundoff * magnitude);
}

Point FacePatches::inside(Face face, const Param& at, double share) const {
  return position(*mesh_, place(face.element), reference(face, at, share));
}

Point FacePatches::reference(Face face, const Param& at, double share) const {
  const Shape shape = block(face.element).type.shape;
  const auto corner = [&](std::size_t c) {
    const LatticePoint& x = corners(shape)[c];
    return Point{1.0 * x[0], 1.0 * x[1], 1.0 * x[2]};
  };
  const std::array<int, 4>& c = form(face).corners;
  const auto [u, v] = at;
  Point x = (1 - share) * ((1 - v) * ((1 - u) * corner(c[0]) + u * corner(c[1])) +
                           v * ((1 - u) * corner(c[3]) + u * corner(c[2])));
  const std::size_t count = corners(shape).size();
  for (std::size_t i = 0; i < count; ++i) x += share / count * corner(i);
  return x;
}

}  // namespace meshcheck::fit
