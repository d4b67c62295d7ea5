// The layout of PyFR up to 2.1.
#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <tuple>

#include "formats/pyfr/file_maker.hpp"
#include "formats/pyfr/pyfr.hpp"
#include "lib/element/sides.hpp"
#include "lib/support/vectors.hpp"
#include "lib/topology/boundary.hpp"
#include "lib/topology/equal_nodes.hpp"

namespace meshcheck::pyfr {
namespace {

using containers::Hdf5File;
using containers::StoredArray;

/// A dataset that is named like "spt_hex_p3", with "hex" as its subject.
struct Part {
  int partition = 0;
  std::string subject{};
  std::string path{};

  friend bool operator<(const Part& a, const Part& b) {
    return std::tie(a.partition, a.subject) < std::tie(b.partition, b.subject);
  }
};

/// The datasets with this prefix, in order. One that is named in another way is an error.
std::vector<Part> parts_named(const Hdf5File& file, std::string_view prefix) {
  std::vector<Part> parts;
  for (const Hdf5File::Child& child : file.children("")) {
    if (!child.name.starts_with(prefix)) continue;
    const std::string rest = child.name.substr(prefix.size());
    const std::size_t cut = rest.rfind("_p");
    const auto partition =
        cut == std::string::npos ? std::nullopt : small_number(rest.substr(cut + 2));
    if (!partition) file.fail(child.name, "its name does not end in a partition, like _p0");
    parts.push_back({*partition, rest.substr(0, cut), child.name});
  }
  std::sort(parts.begin(), parts.end());
  return parts;
}

class OldLayoutReader {
 public:
  explicit OldLayoutReader(const Hdf5File& file)
      : file_(file), maker_(file), tables_(parts_named(file, "spt_")) {}

  MeshFile read() && {
    maker_.source->old_layout = true;
    read_elements();
    try {
      read_faces();
    } catch (const containers::NeedsNewerHdf5&) {
      // The elements can be checked all the same. Any outer face might be periodic.
      maker_.boundaries.clear();
      maker_.periodic.clear();
      maker_.result.is_piece = true;
      maker_.result.inventory = {item::boundary, item::periodic_links};
      maker_.result.notes.emplace_back(
          "its boundaries and periodic links are not read, since that takes a build with HDF5 2.0; "
          "repair and optimize hold its whole boundary, as they do a piece's");
    }
    const int last = tables_.back().partition;
    if (last == 0) return std::move(maker_).finish("PyFR before 3.0");
    maker_.result.inventory.emplace_back(item::partitions);
    return std::move(maker_).finish(fmt::format("PyFR before 3.0, {} partitions", last + 1));
  }

 private:
  Mesh& mesh() { return maker_.result.mesh; }

  /// Each dataset is [node][element][axis].
  void read_elements() {
    std::vector<UnnumberedBlock> blocks;
    std::size_t budget = io::unpacked_limit(file_.input().bytes().size());
    double precision = 0;
    for (const Part& table : tables_) {
      const StoredArray array = file_.read(table.path);
      array.expect({StoredArray::any, StoredArray::any, StoredArray::any});
      const std::size_t rows = array.shape()[1];
      const std::size_t axes = array.shape()[2];
      const ElementType type = maker_.type_of(table.path, table.subject, array.rows(), axes);
      if (dimension(type.shape) !=
          dimension((blocks.empty() ? type : blocks[0].block.type).shape)) {
        array.fail("the file has both 2D and 3D elements");
      }
      // Several names can stand for one dataset.
      if (array.size() * sizeof(float) > budget)
        array.fail("the file is too small for its elements");
      budget -= array.size() * sizeof(float);
      precision = std::max(precision, array.precision());
      const Column<Point> copies = array.reshaped({StoredArray::any, axes}).points();
      const auto points = [copies, rows](std::size_t row, std::span<Point> nodes) {
        for (std::size_t n = 0; n < nodes.size(); ++n) nodes[n] = copies[n * rows + row];
      };
      blocks.push_back({{.type = type}, rows, points});
    }
    Mesh shared = with_equal_nodes_shared(blocks);
    const std::vector<Block> numbered = std::exchange(shared.blocks, {});
    mesh() = std::move(shared);
    mesh().precision = precision;
    const bool whole = tables_.back().partition == 0;
    for (std::size_t i = 0, next = 0; i < tables_.size(); ++i) {
      if (blocks[i].size == 0) continue;
      const Part& table = tables_[i];
      maker_.add_table(table.path, whole ? table.subject : table.path.substr(4), numbered[next++]);
    }
  }

  /// The faces that a dataset of a partition lists, as records of shape, row and number.
  [[nodiscard]] std::vector<Face> faces_in(const std::string& path, int partition) const {
    const StoredArray::Shape shape = file_.shape(path);
    if (std::ranges::count(shape, 0U) > 0) return {};
    const std::vector<std::string> shapes = file_.read(path, {"f0"}).texts();
    const Column<std::int64_t> rows = file_.read(path, {"f1"}).integers();
    const Column<std::int64_t> numbers = file_.read(path, {"f2"}).integers();
    if (rows.size() != shapes.size() || numbers.size() != shapes.size()) {
      file_.fail(path, "its records are not those of faces");
    }
    std::vector<Face> listed;
    listed.reserve(shapes.size());
    std::optional<std::size_t> block;
    for (std::size_t i = 0; i < shapes.size(); ++i) {
      if (i == 0 || shapes[i] != shapes[i - 1]) {
        block = maker_.block_of(fmt::format("spt_{}_p{}", shapes[i], partition));
      }
      listed.push_back(maker_.face(path, block, rows[i], numbers[i]));
    }
    return listed;
  }

  /// Two datasets, or the two halves of one, list the two sides of each interface.
  [[nodiscard]] std::vector<PeriodicFaces> interfaces_in(const std::string& path, int own,
                                                         std::optional<int> other) const {
    std::vector<Face> listed = faces_in(path, own);
    const std::size_t count = other ? listed.size() : listed.size() / 2;
    if (other) {
      const auto more = faces_in(fmt::format("con_p{}p{}", *other, own), *other);
      listed.insert(listed.end(), more.begin(), more.end());
    }
    if (listed.size() != 2 * count) file_.fail(path, "its faces do not come in pairs");
    std::vector<PeriodicFaces> pairs(count);
    for (std::size_t i = 0; i < count; ++i) pairs[i] = {listed[i], listed[count + i]};
    return pairs;
  }

  void read_faces() {
    for (const Part& part : parts_named(file_, "bcon_")) {
      const std::vector<Face> listed = faces_in(part.path, part.partition);
      std::vector<Face>& all = maker_.boundaries[part.subject];
      all.insert(all.end(), listed.begin(), listed.end());
    }
    for_each_connection([&](const std::string& path, int own, std::optional<int> other) {
      if (!other) read_named_periodic(path, own);
    });
    if (!maker_.periodic.empty()) return;
    for_each_connection([&](const std::string& path, int own, std::optional<int> other) {
      if (!other || own < *other) find_unnamed_periodic(interfaces_in(path, own, other));
    });
  }

  /// Visits the datasets that are named like "con_p0" and "con_p0p1".
  template <class Visit>
  void for_each_connection(const Visit& visit) const {
    for (const Hdf5File::Child& child : file_.children("")) {
      if (!child.name.starts_with("con_p")) continue;
      const std::string rest = child.name.substr(5);
      const std::size_t cut = rest.find('p');
      const auto other =
          cut == std::string::npos ? std::nullopt : small_number(rest.substr(cut + 1));
      if (const auto own = small_number(rest.substr(0, cut))) visit(child.name, *own, other);
    }
  }

  /// Attributes list the interfaces that are periodic.
  void read_named_periodic(const std::string& path, int partition) {
    constexpr std::string_view prefix = "periodic_";
    std::vector<PeriodicFaces> interfaces;
    for (const std::string& name : file_.attributes(path)) {
      const auto listed = name.starts_with(prefix) ? file_.attribute(path, name) : std::nullopt;
      if (!listed) continue;
      if (interfaces.empty()) interfaces = interfaces_in(path, partition, std::nullopt);
      const Column<std::int64_t> columns = listed->integers();
      std::vector<PeriodicFaces>& pairs = maker_.periodic[name.substr(prefix.size())];
      for (std::size_t i = 0; i < columns.size(); ++i) {
        if (static_cast<std::size_t>(columns[i]) >= interfaces.size()) {
          listed->fail(fmt::format("it lists interface {} of {}", columns[i], interfaces.size()));
        }
        pairs.push_back(interfaces[columns[i]]);
      }
    }
  }

  /// Early versions have no such attributes. Then an interface is periodic if its faces lie farther
  /// apart than a tenth of the element's shortest edge, and those that lie alike are one boundary.
  void find_unnamed_periodic(const std::vector<PeriodicFaces>& interfaces) {
    constexpr std::size_t most_periods = 13;  // a box has twice that many neighbours
    const ElementIndexer indexer(mesh().blocks);
    for (std::size_t block = corners_.size(); block < mesh().blocks.size(); ++block) {
      corners_.push_back(vertices(mesh().blocks[block]));
    }
    for (PeriodicFaces pair : interfaces) {
      const ElementPlace first = indexer.place(pair.first.element);
      const Point offset = middle(indexer.place(pair.second.element), pair.second.side) -
                           middle(first, pair.first.side);
      if (offset == Point{} || !(length(offset) > 0.1 * shortest_edge(first))) continue;
      const auto is_near = [&](const Point& period) {
        return std::min(length(offset - period), length(offset + period)) < 1e-3 * length(period);
      };
      const std::size_t period = std::ranges::find_if(periods_, is_near) - periods_.begin();
      if (period == most_periods) continue;
      if (period == periods_.size()) periods_.push_back(offset);
      if (dot(offset, periods_[period]) < 0) std::swap(pair.first, pair.second);
      maker_.periodic[std::to_string(period)].push_back(pair);
    }
  }

  Point corner(ElementPlace element, int number) {
    return mesh().nodes[corners_[element.block](element.row, number)];
  }

  Point middle(ElementPlace element, int face) {
    const Side& side = faces(mesh().blocks[element.block].type.shape)[face];
    Point sum{};
    for (const int own : side.corners) sum += corner(element, own);
    return 1.0 / static_cast<double>(side.corners.size()) * sum;
  }

  double shortest_edge(ElementPlace element) {
    double shortest = std::numeric_limits<double>::infinity();
    for (const Side& edge : edges(mesh().blocks[element.block].type.shape)) {
      const double own =
          length(corner(element, edge.corners[0]) - corner(element, edge.corners[1]));
      if (own > 0) shortest = std::min(shortest, own);
    }
    return shortest;
  }

  const Hdf5File& file_;
  FileMaker maker_;
  std::vector<Part> tables_;
  std::vector<Connectivity> corners_;  // by block
  std::vector<Point> periods_;         // of the unnamed periodic boundaries
};

}  // namespace

bool has_old_layout(const Hdf5File& file) {
  return std::ranges::any_of(file.children(""), [](const Hdf5File::Child& child) {
    return child.name.starts_with("spt_") && child.name.ends_with("_p0");
  });
}

MeshFile read_old_layout(const Hdf5File& file) { return OldLayoutReader(file).read(); }

}  // namespace meshcheck::pyfr
