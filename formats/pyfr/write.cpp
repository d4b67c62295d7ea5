// Writes a PyFR file again, with new coordinates. The solver takes an element that is flagged as
// straight from its corners alone, so one that has been bent loses that flag.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "formats/pyfr/file_maker.hpp"
#include "formats/pyfr/pyfr.hpp"
#include "lib/element/shape_functions.hpp"
#include "lib/mesh/fill.hpp"
#include "lib/support/vectors.hpp"

namespace meshcheck::pyfr {
namespace {

/// A node that is off its straight place by this share of the shortest chord from corner 0 makes
/// an element curved. A needless flag costs the solver only time.
constexpr double bend_tolerance = 1e-10;

/// What moving the nodes did to the elements of a block.
class Bends {
 public:
  Bends(const Source& source, const Mesh& mesh, const Block& block)
      : before_(source.nodes),
        nodes_(mesh.nodes),
        block_(block),
        corners_(block.nodes.select(canonical_corners(block.type))),
        shares_(tabulate(element_type(block.type.shape, 1), reference_nodes(block.type))) {}

  [[nodiscard]] bool has_moved(std::size_t row) const {
    for (std::size_t n = 0; n < block_.nodes.nodes_per_element(); ++n) {
      if (nodes_[block_.nodes(row, n)] != before_[block_.nodes(row, n)]) return true;
    }
    return false;
  }

  /// PyFR's straight pyramids, and all that it imports, have a parallelogram as their base.
  [[nodiscard]] bool has_twisted_base(std::size_t row) const {
    return block_.type.shape == Shape::pyramid &&
           length(chord(row, 1) + chord(row, 2) - chord(row, 3)) > tolerance(row);
  }

  [[nodiscard]] bool is_curved(std::size_t row) const {
    const double most = tolerance(row);
    for (std::size_t n = 0; n < block_.nodes.nodes_per_element(); ++n) {
      Point miss = nodes_[corners_(row, 0)] - nodes_[block_.nodes(row, n)];
      for (std::size_t c = 1; c < shares_.nodes; ++c) {
        miss += shares_.values[n * shares_.nodes + c] * chord(row, c);
      }
      if (length(miss) > most) return true;
    }
    return has_twisted_base(row);
  }

 private:
  /// The corner nodes, in the order of the nodes of the linear element.
  static std::vector<int> canonical_corners(const ElementType& type) {
    std::vector<int> nodes = corner_nodes(type);
    std::ranges::sort(nodes);
    return nodes;
  }

  [[nodiscard]] Point chord(std::size_t row, std::size_t corner) const {
    return nodes_[corners_(row, corner)] - nodes_[corners_(row, 0)];
  }

  [[nodiscard]] double tolerance(std::size_t row) const {
    double shortest = length(chord(row, 1));
    for (std::size_t c = 2; c < shares_.nodes; ++c) {
      shortest = std::min(shortest, length(chord(row, c)));
    }
    return bend_tolerance * shortest;
  }

  const Column<Point>& before_;
  const Column<Point>& nodes_;
  const Block& block_;
  Connectivity corners_;
  ShapeTable shares_;
};

std::vector<double> values_of(const containers::StoredArray& array) {
  const Column<double> stored = array.reals();
  std::vector<double> values(stored.size());
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = stored[i];
  return values;
}

class Editor {
 public:
  Editor(const Source& source, const Mesh& mesh) : source_(source), mesh_(mesh) {}

  std::vector<std::string> write(io::Output& out) && {
    if (!source_.old_layout) move_shared_nodes();
    for (std::size_t block = 0; block < mesh_.blocks.size(); ++block) {
      if (source_.old_layout) move_copies(source_.tables.at(block), mesh_.blocks[block]);
      revise_flags(source_.tables.at(block), mesh_.blocks[block]);
    }
    source_.file.write_copy(out, changes_);

    std::vector<std::string> notes;
    if (flagged_ > 0) {
      notes.push_back(
          fmt::format("elements that were straight are now flagged as curved: {}", flagged_));
    }
    if (twisted_ > 0) {
      notes.push_back(
          fmt::format("PyFR imports only pyramids whose base is a parallelogram, and the base of "
                      "{} no longer is",
                      twisted_));
    }
    return notes;
  }

 private:
  /// Stores a node at its row of an array, if it has moved.
  void put(std::size_t node, std::size_t row, std::vector<double>& values) const {
    const Point now = mesh_.nodes[node];
    const auto axes = static_cast<std::size_t>(mesh_.dimension());
    if (now != source_.nodes[node]) std::copy_n(now.begin(), axes, &values.at(row * axes));
  }

  void move_shared_nodes() {
    const containers::StoredArray array = source_.file.read("nodes", {"location"});
    std::vector<double> values = values_of(array);
    for (std::size_t node = 0; node < mesh_.nodes.size(); ++node) {
      put(node, source_.rows.empty() ? node : source_.rows.at(node), values);
    }
    changes_.push_back({array, std::move(values)});
  }

  void move_copies(const std::string& path, const Block& block) {
    const containers::StoredArray array = source_.file.read(path);
    std::vector<double> values = values_of(array);
    for (std::size_t n = 0; n < block.nodes.nodes_per_element(); ++n) {
      for (std::size_t row = 0; row < block.size(); ++row) {
        put(block.nodes(row, n), n * block.size() + row, values);
      }
    }
    changes_.push_back({array, std::move(values)});
  }

  /// The old layout flags the straight elements, if any, and the new one the curved. The solver
  /// takes all up to the last curved one as curved, so their order may stay.
  void revise_flags(const std::string& path, const Block& block) {
    const std::optional<containers::StoredArray> array =
        source_.old_layout ? source_.file.attribute(path, "linear")
                           : source_.file.read(path, {"curved"});
    if (!array) return;
    std::vector<double> flags = values_of(array->expect({block.size()}));
    const Bends bends(source_, mesh_, block);
    const std::size_t earlier = flagged_;
    for (std::size_t row = 0; row < block.size(); ++row) {
      if (!bends.has_moved(row)) continue;
      twisted_ += bends.has_twisted_base(row) ? 1 : 0;
      if ((flags[row] != 0) != source_.old_layout || !bends.is_curved(row)) continue;
      flags[row] = source_.old_layout ? 0 : 1;
      ++flagged_;
    }
    if (flagged_ > earlier) changes_.push_back({*array, std::move(flags)});
  }

  const Source& source_;
  const Mesh& mesh_;
  std::vector<containers::NewValues> changes_;
  std::size_t flagged_ = 0;
  std::size_t twisted_ = 0;
};

}  // namespace

std::vector<std::string> write_moved(io::Output& out, const MeshFile& file) {
  return Editor(dynamic_cast<const Source&>(*file.origin), file.mesh).write(out);
}

}  // namespace meshcheck::pyfr
