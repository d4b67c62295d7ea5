// Reading one range of a HOPR file's elements.
#include <algorithm>
#include <atomic>
#include <cstring>

#include "formats/hopr/hopr.hpp"
#include "formats/hopr/read.hpp"
#include "formats/io/sweep.hpp"
#include "lib/mesh/fill.hpp"

namespace meshcheck::hopr {
namespace {

/// The elements that the boundary conditions name.
std::vector<std::size_t> named_by_sides(const ElementTable& table) {
  std::vector<std::size_t> positions;
  for (const BoundarySide& side : table.sides) {
    positions.push_back(side.element);
    if (side.neighbour > 0) positions.push_back(side.neighbour - 1);
  }
  return positions;
}

class RangeReader {
 public:
  RangeReader(const containers::Hdf5File& file, Portion portion) : file_(file) {
    const ElementTable all =
        read_element_table(file, portion.has_boundary() ? TablePass::frugal : TablePass::no_sides);
    own_ = portion.size(all.total);
    const Column<std::uint8_t> shapes(all.shapes.data(), all.shapes.size(), sizeof(Shape));
    for (const ChosenElement& each : choose_elements(shapes, portion, named_by_sides(all)))
      table_.positions.push_back(each.position);
    take_rows(all);
  }

  MeshShare read(NodeIdentity identity) && {
    const containers::StoredArray coordinates = file_.read("NodeCoords", rows_.selection());
    coordinates.expect({containers::StoredArray::any, 3});
    Buffer<Point> copies(starts_.back());
    for_each_run([&](std::size_t row, std::size_t copy, std::size_t count) {
      const Column<Point> run = coordinates.slice(row, count).points();
      for (std::size_t i = 0; i < count; ++i) copies[copy + i] = run[i];
    });
    if (identity == NodeIdentity::place || !merge_by_labels(copies)) {
      identity = NodeIdentity::place;
      merged_ = merge_copies(std::move(copies), {});
      number_by_first_copy();
    }
    copies = {};
    return share_of_last(make_file(file_, table_, merged_, coordinates.precision()), own_,
                         std::move(numbers_), identity);
  }

 private:
  /// Fills the table for its positions.
  void take_rows(const ElementTable& all) {
    const std::vector<std::size_t>& positions = table_.positions;
    table_.order = all.order;
    table_.total = all.total;
    table_.copies = all.copies;
    table_.distinct_zones = all.distinct_zones;
    table_.has_mortars = all.has_mortars;
    table_.sides = all.sides;
    for (BoundarySide& side : table_.sides) side.element = table_.row_of(side.element);
    table_.shapes = Buffer<Shape>(positions.size());
    table_.zones = Buffer<int>(positions.size());

    std::array<std::size_t, 8> nodes{};  // by shape
    for (const Shape shape : all.distinct_shapes) {
      nodes.at(static_cast<std::size_t>(shape)) =
          node_lattice(element_type(shape, all.order)).size();
    }
    for (std::size_t position = 0, row = 0, i = 0; i < positions.size(); ++position) {
      const Shape shape = all.shapes[position];
      const std::size_t first = std::exchange(row, row + nodes[static_cast<std::size_t>(shape)]);
      if (position != positions[i]) continue;
      if (i == 0) rows_.first = first;
      rows_.end = row;
      firsts_.push_back(first - rows_.first);
      starts_.push_back(starts_.back() + row - first);
      table_.distinct_shapes.insert(shape);
      table_.shapes[i] = shape;
      table_.zones[i++] = all.zones[position];
    }
  }

  /// Calls take(its first row among rows_, its first copy, the copies) for each run of elements
  /// that are neighbours in the file, on all threads.
  template <class Take>
  void for_each_run(const Take& take) const {
    constexpr std::size_t grain = 128;
    const io::Sweep sweep(&file_.input(), firsts_.size() / grain);
    parallel_for(firsts_.size(), grain, [&](std::size_t begin, std::size_t end) {
      for (std::size_t first = begin, i = begin + 1; i <= end; ++i) {
        if (i < end && table_.positions[i] == table_.positions[i - 1] + 1) continue;
        take(firsts_[first], starts_[first], starts_[i] - starts_[first]);
        first = i;
      }
      sweep.at(begin / grain);
    });
  }

  /// False if they are of no use, or join different places.
  bool merge_by_labels(const Buffer<Point>& copies) {
    if (!file_.has("GlobalNodeIDs")) return false;
    const containers::StoredArray stored = file_.read("GlobalNodeIDs", rows_.selection());
    Buffer<std::uint32_t> labels(copies.size());
    std::atomic<bool> usable = true;
    for_each_run([&](std::size_t row, std::size_t copy, std::size_t count) {
      const Connectivity run = usable_labels(stored.slice(row, count), table_.copies);
      if (run.size() != count) usable = false;
      for (std::size_t i = 0; i < count && run.size() == count; ++i)
        labels[copy + i] = static_cast<std::uint32_t>(run(i, 0));
    });
    if (!usable) return false;
    NumberSet distinct(labels.empty() ? 0 : std::size_t{std::ranges::max(labels)} + 1);
    parallel_for(labels.size(), 1 << 16, [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) distinct.insert(labels[i]);
    });
    distinct.close();
    parallel_for(labels.size(), 1 << 16, [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i)
        labels[i] = static_cast<std::uint32_t>(distinct.rank(labels[i]));
    });
    std::optional<MergedNodes> merged =
        merge_labelled({copies.data(), copies.size(), sizeof(Point)},
                       {Column<std::uint32_t>(std::move(labels)), 1});
    if (!merged) return false;
    merged_ = std::move(*merged);
    numbers_ = distinct.runs();
    return true;
  }

  /// Nodes that were merged by place are in the order of their first rows in NodeCoords.
  void number_by_first_copy() {
    for (std::size_t element = 0, next = 0; element < firsts_.size(); ++element) {
      for (std::size_t copy = starts_[element]; copy < starts_[element + 1]; ++copy) {
        if (merged_.numbers(copy, 0) != next) continue;
        const std::size_t row = rows_.first + firsts_[element] + copy - starts_[element];
        numbers_.add({row, row});
        ++next;
      }
    }
  }

  const containers::Hdf5File& file_;
  std::size_t own_ = 0;  // the elements of the range itself
  ElementTable table_;
  RowRange rows_;                       // of NodeCoords, around those of the table
  std::vector<std::size_t> firsts_;     // each element's first row among those
  std::vector<std::size_t> starts_{0};  // and its first copy among the table's
  MergedNodes merged_;
  Runs numbers_;
};

}  // namespace

std::optional<MeshShare> read_range(const io::Input& input, const RangeRequest& request) {
  const containers::Hdf5File file(input);
  return RangeReader(file, request.portion).read(request.identity);
}

}  // namespace meshcheck::hopr
