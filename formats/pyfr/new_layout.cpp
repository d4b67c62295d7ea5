// The layout of PyFR 3.0 and later.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "formats/pyfr/file_maker.hpp"
#include "formats/pyfr/pyfr.hpp"
#include "lib/element/sides.hpp"
#include "lib/mesh/fill.hpp"
#include "lib/mesh/subset.hpp"

namespace meshcheck::pyfr {
namespace {

using containers::Hdf5File;
using containers::StoredArray;

constexpr std::int64_t newest_version = 2;

/// Where a node lies in PyFR's reference element, which spans [-1, 1] on each axis.
double reference_coordinate(const ElementType& type, const LatticePoint& node, std::size_t axis) {
  const int inset = type.shape == Shape::pyramid && axis < 2 ? node[2] : 0;
  return static_cast<double>(2 * node[axis] + inset) / order(type) - 1;
}

class NewLayoutReader {
 public:
  explicit NewLayoutReader(const Hdf5File& file) : file_(file), maker_(file) {}

  MeshFile read() && {
    const std::int64_t version = file_.read("version").integer(0);
    if (version < 1 || version > newest_version) {
      file_.fail("version", fmt::format("it is {}, but only 1 and 2 are known", version));
    }
    const StoredArray locations = file_.read("nodes", {"location"});
    locations.expect({StoredArray::any, StoredArray::any});
    codec_ = file_.read("codec").texts();
    for (const Hdf5File::Child& child : file_.children("eles"))
      read_elements(child.name, locations);
    set_nodes(locations);
    for (std::size_t block = 0; block < mesh().blocks.size(); ++block) read_boundary(block);
    if (file_.has("periodic")) {
      for (const Hdf5File::Child& child : file_.children("periodic")) read_periodic(child.name);
    }
    if (file_.has("partitionings") && file_.children("partitionings").size() > 1) {
      maker_.result.inventory.emplace_back(item::partitions);
    }
    return std::move(maker_).finish(fmt::format("PyFR, layout version {}", version));
  }

 private:
  Mesh& mesh() { return maker_.result.mesh; }

  void read_elements(const std::string& shape, const StoredArray& locations) {
    const std::string path = "eles/" + shape;
    const StoredArray nodes = file_.read(path, {"nodes"});
    nodes.expect({StoredArray::any, StoredArray::any});
    const ElementType type = maker_.type_of(path, shape, nodes.width(), locations.width());
    check_reference_points(path, type);
    std::vector<int> columns(nodes.width());
    for (int node = 0; node < std::ssize(columns); ++node) columns[node] = node;
    maker_.add_table(path, shape,
                     {.type = type,
                      .nodes = nodes.connectivity(std::move(columns), 0, locations.rows()),
                      .regions = read_tags(path, dimension(type.shape), nodes.rows())});
  }

  /// The file says where its nodes lie in the reference element, so that is not assumed.
  void check_reference_points(const std::string& path, const ElementType& type) const {
    const std::optional<StoredArray> points = file_.attribute(path, "pts");
    if (!points) return;
    const std::vector<LatticePoint> lattice = node_lattice(type);
    const auto axes = static_cast<std::size_t>(dimension(type.shape));
    const Column<double> stated = points->expect({lattice.size(), axes}).reals();
    for (std::size_t i = 0; i < stated.size(); ++i) {
      const double expected = reference_coordinate(type, lattice[i / axes], i % axes);
      if (std::abs(stated[i] - expected) <= 1e-12) continue;
      points->fail(
          fmt::format("point {} is not where PyFR's equally spaced nodes have it", i / axes));
    }
  }

  /// Bit n of an element's tags puts it in the group of the codec's nth tag.
  Column<std::uint32_t> read_tags(const std::string& path, int dimension, std::size_t rows) {
    std::vector<std::string> names;
    for (const std::string& entry : codec_) {
      if (entry.starts_with("tag/") && names.size() < 64) names.push_back(entry.substr(4));
    }
    if (names.empty()) return {};
    const Column<std::int64_t> tags = file_.read(path, {"tags"}).expect({rows}).integers();
    Buffer<std::uint32_t> regions(rows);
    for (std::size_t row = 0; row < rows; ++row) {
      const auto [found, fresh] = regions_.try_emplace(tags[row], mesh().regions.size());
      regions[row] = found->second;
      if (!fresh) continue;
      Region& region = mesh().regions.emplace_back();
      for (int bit = 0; bit < std::ssize(names); ++bit) {
        if ((static_cast<std::uint64_t>(tags[row]) >> bit & 1U) == 0) continue;
        region.groups.push_back(bit + 1);
        mesh().group_names[{dimension, bit + 1}] = names[bit];
      }
    }
    return regions;
  }

  /// The importer keeps a row for every number that Gmsh's nodes span. Those that are in no element
  /// have valency 0, and may be NaN.
  void set_nodes(const StoredArray& locations) {
    mesh().precision = locations.precision();
    const Column<std::int64_t> valencies = file_.read("nodes", {"valency"}).integers();
    bool all_used = true;
    for (std::size_t i = 0; i < valencies.size(); ++i) all_used &= valencies[i] != 0;
    if (all_used) {
      mesh().nodes = locations.points();
      return;
    }
    const Column<double> values = locations.reals();
    const std::size_t axes = std::min<std::size_t>(locations.width(), 3);
    mesh().nodes = make_column<Point>(locations.rows(), [&](std::size_t row) {
      Point point{};
      for (std::size_t axis = 0; axis < axes; ++axis) point[axis] = values[row * axes + axis];
      return point;
    });
    std::vector<std::size_t>& rows = maker_.source->rows;
    mesh() = without_unused_nodes(mesh(), &rows);
    for (std::size_t node = 0; node < rows.size(); ++node) {
      if (std::ranges::all_of(mesh().nodes[node], [](double x) { return std::isfinite(x); }))
        continue;
      locations.fail(fmt::format("point {} of {} is not finite", rows[node] + 1, locations.rows()));
    }
  }

  [[nodiscard]] const std::string& decoded(const std::string& path, std::int64_t index) const {
    if (index < 0 || index >= std::ssize(codec_)) {
      file_.fail(path, fmt::format("it uses entry {} of a codec of {}", index, codec_.size()));
    }
    return codec_[index];
  }

  void read_boundary(std::size_t block) {
    const std::string& path = maker_.source->tables[block];
    const std::size_t sides = faces(mesh().blocks[block].type.shape).size();
    const Column<std::int64_t> across =
        file_.read(path, {"faces.cidx"}).expect({mesh().blocks[block].size(), sides}).integers();
    for (std::size_t i = 0; i < across.size(); ++i) {
      const std::string& entry = decoded(path, across[i]);
      if (!entry.starts_with("bc/")) continue;
      maker_.boundaries[entry.substr(3)].push_back(maker_.face(
          path, block, static_cast<std::int64_t>(i / sides), static_cast<std::int64_t>(i % sides)));
    }
  }

  void read_periodic(const std::string& name) {
    const std::string path = "periodic/" + name;
    const StoredArray entries = file_.read(path, {"cidx"});
    if (entries.size() == 0) return;
    const Column<std::int64_t> indices = entries.expect({StoredArray::any, 2}).integers();
    const Column<std::int64_t> rows =
        file_.read(path, {"off"}).expect({entries.rows(), 2}).integers();
    // An entry is like "eles/hex/3", or in version 2 "eles/hex/face/3".
    const auto face = [&](std::size_t i) {
      const std::string& entry = decoded(path, indices[i]);
      const std::optional<int> number = small_number(entry.substr(entry.rfind('/') + 1));
      if (!number) file_.fail(path, fmt::format("{} is no face", io::excerpt(entry)));
      const std::string table = entry.substr(0, entry.find('/', entry.find('/') + 1));
      return maker_.face(path, maker_.block_of(table), rows[i], *number);
    };
    std::vector<PeriodicFaces>& pairs = maker_.periodic[name];
    for (std::size_t i = 0; i < indices.size(); i += 2) pairs.push_back({face(i), face(i + 1)});
  }

  const Hdf5File& file_;
  FileMaker maker_;
  std::vector<std::string> codec_;
  std::map<std::int64_t, std::uint32_t> regions_;  // by tags
};

}  // namespace

MeshFile read_new_layout(const Hdf5File& file) { return NewLayoutReader(file).read(); }

}  // namespace meshcheck::pyfr
