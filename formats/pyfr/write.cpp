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

// How far a node may be off its straight place, as a share of the shortest chord from corner 0.
constexpr double surely_straight = 1e-10;  // a needless flag costs the solver only time
constexpr double perhaps_straight = 1e-4;  // the importer snaps those that it flags as straight

/// Tells the curved elements of a block from the straight.
class Bends {
 public:
  Bends(const Column<Point>& nodes, const Block& block, double share)
      : nodes_(nodes),
        block_(block),
        share_(share),
        corners_(block.nodes.select(canonical_corners(block.type))),
        weights_(tabulate(element_type(block.type.shape, 1), reference_nodes(block.type))) {}

  /// PyFR's straight pyramids, and all that it imports, have a parallelogram as their base.
  [[nodiscard]] bool has_twisted_base(std::size_t row) const {
    return block_.type.shape == Shape::pyramid &&
           length(chord(row, 1) + chord(row, 2) - chord(row, 3)) > tolerance(row);
  }

  [[nodiscard]] bool is_curved(std::size_t row) const {
    const double most = tolerance(row);
    for (std::size_t n = 0; n < block_.nodes.nodes_per_element(); ++n) {
      Point miss = nodes_[corners_(row, 0)] - nodes_[block_.nodes(row, n)];
      for (std::size_t c = 1; c < weights_.nodes; ++c) {
        miss += weights_.values[n * weights_.nodes + c] * chord(row, c);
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
    for (std::size_t c = 2; c < weights_.nodes; ++c) {
      shortest = std::min(shortest, length(chord(row, c)));
    }
    return share_ * shortest;
  }

  const Column<Point>& nodes_;
  const Block& block_;
  double share_;
  Connectivity corners_;
  ShapeTable weights_;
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

  [[nodiscard]] bool has_moved(const Block& block, std::size_t row) const {
    for (std::size_t n = 0; n < block.nodes.nodes_per_element(); ++n) {
      if (mesh_.nodes[block.nodes(row, n)] != source_.nodes[block.nodes(row, n)]) return true;
    }
    return false;
  }

  /// Nothing if there are none, or if they cannot be read but none can be wrong for `bent` rows.
  [[nodiscard]] std::optional<containers::StoredArray> flags_of(
      const std::string& path, const Block& block, std::span<const std::size_t> bent) const {
    if (!source_.old_layout) return source_.file.read(path, {"curved"});
    try {
      return source_.file.attribute(path, "linear");
    } catch (const containers::NeedsNewerHdf5&) {
      const Bends before(source_.nodes, block, perhaps_straight);
      if (std::ranges::all_of(bent, [&](std::size_t row) { return before.is_curved(row); })) {
        return std::nullopt;
      }
      source_.file.fail(path,
                        "straight elements were bent, and flagging them as curved needs HDF5 2.0; "
                        "use the wheel, which carries it, or write a .msh file and import that");
    }
  }

  /// The old layout flags the straight elements, and the new one the curved. The solver takes all
  /// up to the last curved one as curved, so their order may stay.
  void revise_flags(const std::string& path, const Block& block) {
    const Bends now(mesh_.nodes, block, surely_straight);
    std::vector<std::size_t> bent;
    for (std::size_t row = 0; row < block.size(); ++row) {
      if (!has_moved(block, row)) continue;
      twisted_ += now.has_twisted_base(row) ? 1 : 0;
      if (now.is_curved(row)) bent.push_back(row);
    }
    const std::optional<containers::StoredArray> array = flags_of(path, block, bent);
    if (!array) return;
    std::vector<double> flags = values_of(array->expect({block.size()}));
    const double curved = source_.old_layout ? 0 : 1;
    std::erase_if(bent, [&](std::size_t row) { return flags[row] == curved; });
    for (const std::size_t row : bent) flags[row] = curved;
    flagged_ += bent.size();
    if (!bent.empty()) changes_.push_back({*array, std::move(flags)});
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
