// "MFEM NURBS mesh v1.0" and v1.1, with control points by patch or for the whole mesh.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "formats/mfem/read/knot_spans.hpp"
#include "formats/mfem/read/to_mesh.hpp"

namespace meshcheck::mfem {
namespace {

struct PatchEdge {
  Cycle ends;
  Index knot_vector;
};

/// The state of reading one file.
class NurbsReader {
 public:
  explicit NurbsReader(io::Cursor& cursor) : cursor_(cursor), budget_(cursor.input()) {}

  Piece read() && {
    read_topology();
    if (cursor_.accept("patches")) {
      read_patch_form();
    } else {
      read_global_form();
    }
    piece_.inventory.emplace_back("NURBS patches");
    add_spans(patches_, structure_, budget_, cursor_, piece_);
    piece_.structure = std::move(structure_);
    return std::move(piece_);
  }

 private:
  [[nodiscard]] const Topology& topology() const { return structure_.topology; }
  [[nodiscard]] int dimension() const { return topology().dimension; }
  [[nodiscard]] Shape shape() const {
    return dimension() == 3 ? Shape::hexahedron : Shape::quadrilateral;
  }
  [[noreturn]] void fail_patch(std::size_t patch, std::string_view cause) const {
    throw FileError(cursor_.input().name(), fmt::format("patch {}", patch), cause);
  }

  void read_topology() {
    const int d = read_dimension(cursor_);
    if (d == 1) cursor_.fail("NURBS curves are not supported");
    cursor_.expect("elements");
    CellSection elements(cursor_, d, "patches");
    cursor_.expect("boundary");
    CellSection boundary(cursor_, d - 1, "boundary patches");

    piece_.places.elements = elements.text;
    cursor_.expect("edges");
    IntegerRows rows(cursor_, 3, "edges");
    while (rows.next_row()) {
      const Index knot_vector = rows.next(0, IntegerRows::most, "the number of a knot vector");
      edges_.push_back({{rows.vertex(), rows.vertex(), no_index, no_index}, knot_vector});
    }
    const std::size_t vertex_count = read_vertex_count(cursor_);
    cursor_.require(vertex_count, 2, "vertices");  // each has a control point
    elements.check_vertices(vertex_count);
    boundary.check_vertices(vertex_count);
    structure_.topology = {d, vertex_count, std::move(elements.cells), std::move(boundary.cells)};
    for (std::size_t p = 0; p < topology().elements.size(); ++p) {
      if (topology().elements.shapes[p] == shape()) continue;
      fail_patch(p, fmt::format("a patch must be a {}", name(shape())));
    }
  }

  void read_patch_form() {
    structure_.by_patch = true;
    for (std::size_t p = 0; p < topology().elements.size(); ++p) {
      Patch& patch = patches_.emplace_back();
      cursor_.expect("knotvectors");
      read_within(cursor_, dimension(), dimension(), "a count of knot vectors");
      for (int axis = 0; axis < dimension(); ++axis) {
        patch.axes[axis] = KnotVector::read(cursor_, dimension());
      }
      budget_.spend(cursor_, patch.axes);
      cursor_.expect("dimension");
      const std::size_t space = piece_.header.components;
      piece_.header.components =
          read_within(cursor_, p > 0 ? space : dimension(), p > 0 ? space : 3, "a space dimension");
      patch.nodes.resize(patch.place(patch.net(shape()).degree) + 1);
      std::iota(patch.nodes.begin(), patch.nodes.end(), points_.size());
      const std::size_t start = next_word(cursor_);
      read_control_points(patch.nodes.size());
      structure_.points.push_back({{start, cursor_.offset()}, patch.nodes.size()});
    }
    piece_.mesh.nodes = std::move(points_);
    keep_weights();
  }

  void read_control_points(std::size_t count) {
    const bool cartesian = cursor_.accept("controlpoints_cartesian");
    if (!cartesian && !cursor_.accept("controlpoints_homogeneous")) cursor_.expect("controlpoints");
    const std::size_t space = piece_.header.components;
    cursor_.require(count, 2 * (space + 1), "control points");
    const io::Cursor start = cursor_;
    std::vector<double> rows(count * (space + 1));
    cursor_.reals(rows, "a coordinate or a weight");
    for (std::size_t at = 0; at < rows.size(); at += space + 1) {
      const double weight = weights_.emplace_back(rows[at + space]);
      if (weight <= 0) fail_ahead(start, at + space, "a weight must be positive");
      Point& x = points_.emplace_back();
      for (std::size_t axis = 0; axis < space; ++axis) {
        x[axis] = cartesian ? rows[at + axis] : rows[at + axis] / weight;
        if (!std::isfinite(x[axis])) fail_ahead(start, at, "the control point lies at infinity");
      }
    }
  }

  void read_global_form() {
    cursor_.expect("knotvectors");
    if (edges_.empty()) cursor_.fail("knot vectors without a list of edges are not supported");
    std::vector<KnotVector> knot_vectors;
    for (std::size_t left = cursor_.count("knot vectors", 12); left > 0; --left) {
      knot_vectors.push_back(KnotVector::read(cursor_, dimension()));
    }
    const std::size_t count = number_points(knot_vectors, patches_);
    number_vertices(knot_vectors);
    read_weights(count);

    piece_.header = read_nodes_header(cursor_, dimension());
    const std::string& collection = piece_.header.collection;
    if (!collection.starts_with("NURBS") ||
        collection.find_first_not_of("0123456789", 5) != std::string::npos) {
      cursor_.fail("the control points of a NURBS mesh cannot be in " + io::excerpt(collection));
    }
    piece_.has_nodes = true;
    const std::size_t start = next_word(cursor_);
    piece_.mesh.nodes =
        as_points(read_values(cursor_, piece_.header, count), piece_.header.components);
    structure_.points.push_back({{start, cursor_.offset()}, count});
  }

  void read_weights(std::size_t count) {
    // These only say how MFEM is to refine the mesh.
    for (const char* section : {"refinements", "knotvector_refinements", "spacing"}) {
      if (!cursor_.accept(section)) continue;
      while (looks_numeric(cursor_.peek())) cursor_.word("a number");
    }
    if (const auto next = cursor_.peek(); next == "mesh_elements" || next == "periodic") {
      fail_ahead(cursor_, 0, fmt::format("the section '{}' is not supported", next));
    }
    if (cursor_.accept("unitweights") || cursor_.accept("autoweights")) return;
    cursor_.expect("weights");
    cursor_.require(count, 2, "weights");
    const io::Cursor start = cursor_;
    weights_.resize(count);
    cursor_.reals(weights_, "a weight");
    const auto bad = std::ranges::find_if(weights_, [](double weight) { return weight <= 0; });
    if (bad != weights_.end())
      fail_ahead(start, bad - weights_.begin(), "a weight must be positive");
    keep_weights();
  }

  /// With every weight 1 the elements are polynomials.
  void keep_weights() {
    if (std::ranges::any_of(weights_, [](double weight) { return weight != 1; })) {
      piece_.mesh.weights = std::move(weights_);
    }
  }

  /// Numbers vertices, edges, faces and interiors in turn, like the nodes of any H1 function.
  std::size_t number_points(std::span<const KnotVector> knot_vectors, std::vector<Patch>& patches) {
    const Cells& cells = topology().elements;
    std::size_t next = topology().vertex_count;
    SideTable table(edges_.size(), topology().vertex_count);
    std::vector<std::size_t> edge_starts;
    for (const auto& [ends, knot_vector] : edges_) {
      if (table.insert(ends) != edge_starts.size() || knot_vector >= knot_vectors.size()) {
        throw FileError(
            cursor_.input().name(), "edges",
            fmt::format("edge {} {} is listed twice or has no knot vector", ends[0], ends[1]));
      }
      edge_starts.push_back(next);
      next += knot_vectors[knot_vector].points - 2;
    }
    for (std::size_t p = 0; p < cells.size(); ++p) {
      patches.push_back(start_patch(p, knot_vectors, table, edge_starts));
    }

    const SideNumbers faces = number_faces(topology());
    std::vector<std::pair<std::size_t, std::array<int, 2>>> known;  // each face's start and size
    for (std::size_t p = 0; p < cells.size(); ++p) {
      for (std::size_t f = 0; f < faces.stride; ++f) {
        const Side& side = local_faces(shape())[f];
        const Index face = faces(p, f);
        const int turn = find_turn(cycle(cells[p], side), side.size, faces.cycles[face]);
        const Side seen = turned(side, std::max(turn, 0));
        const std::array lengths = SideFrame(patches[p].net(shape()), seen).lengths;
        if (face == known.size()) known.emplace_back(next, lengths);
        if (turn < 0 || lengths != known[face].second)
          fail_patch(p, "a face misfits its neighbour");
        next = std::max(next, assign(patches[p], inner_points(patches[p].net(shape()), seen),
                                     known[face].first));
      }
    }
    for (std::size_t p = 0; p < cells.size(); ++p) {
      next = assign(patches[p], inner_points(patches[p].net(shape())), next);
    }
    return next;
  }

  /// Finds a patch's knot vectors, and numbers its vertices and edges.
  Patch start_patch(std::size_t p, std::span<const KnotVector> knot_vectors, const SideTable& table,
                    std::span<const std::size_t> starts) {
    const std::span<const Index> vertices = topology().elements[p];
    const auto edge_at = [&](const Side& side) {
      const Cycle ends = cycle(vertices, side);
      const Index edge = table.find(ends);
      if (edge == no_index)
        fail_patch(p, fmt::format("edge {} {} is not listed", ends[0], ends[1]));
      return edge;
    };
    Patch patch;
    for (int axis = 0; axis < dimension(); ++axis) {
      const int corner = std::array{1, 3, 4}[axis];
      const KnotVector& listed = knot_vectors[edges_[edge_at({2, {0, corner}})].knot_vector];
      patch.axes[axis] = vertices[0] > vertices[corner] ? listed.reversed() : listed;
    }
    budget_.spend(cursor_, patch.axes);
    const ElementType net = patch.net(shape());
    patch.nodes.resize(patch.place(net.degree) + 1);
    for (int corner = 0; corner < corner_count(shape()); ++corner) {
      patch.nodes[patch.place(SideFrame(net, {1, {corner}}).origin)] = vertices[corner];
    }
    for (const Side& side : local_edges(shape())) {
      const Index edge = edge_at(side);
      if (SideFrame(net, side).lengths[0] + 1 != knot_vectors[edges_[edge].knot_vector].points) {
        fail_patch(p, "opposite edges have different numbers of control points");
      }
      const bool ascends = vertices[side.corners[0]] < vertices[side.corners[1]];
      assign(patch, inner_points(net, turned(side, ascends ? 0 : edge_backwards)), starts[edge]);
    }
    return patch;
  }

  static std::size_t assign(Patch& patch, const std::vector<LatticePoint>& points,
                            std::size_t first) {
    for (const LatticePoint& at : points) patch.nodes[patch.place(at)] = first++;
    return first;
  }

  /// MFEM numbers the elements' vertices as it would the control points of linear splines.
  void number_vertices(std::vector<KnotVector> knot_vectors) {
    for (KnotVector& vector : knot_vectors) vector = vector.linear();
    std::vector<Patch> grids;
    piece_.topology.vertex_count = number_points(knot_vectors, grids);
    for (const Patch& grid : grids) {
      const auto [p, q, r] = grid.net(shape()).degree;
      std::array<Index, 8> vertices{};
      for (int cell = 0; cell < p * q * std::max(r, 1); ++cell) {
        const std::size_t first = grid.place({cell % p, cell / p % q, cell / (p * q)});
        std::ranges::transform(corners(shape()), vertices.begin(), [&](const LatticePoint& at) {
          return grid.nodes[first + grid.place(at)];
        });
        piece_.topology.elements.add(shape(), 0, vertices);
      }
    }
  }

  io::Cursor& cursor_;
  SpanBudget budget_;
  Piece piece_;
  Patches structure_;
  std::vector<PatchEdge> edges_;
  std::vector<Patch> patches_;
  std::vector<Point> points_;
  std::vector<double> weights_;
};

}  // namespace

Piece read_nurbs(io::Cursor& cursor, int /*version*/) { return NurbsReader(cursor).read(); }

}  // namespace meshcheck::mfem
