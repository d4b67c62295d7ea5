#include "formats/vtkhdf/grid_reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <optional>
#include <utility>

#include "formats/vtk/read/parsers.hpp"
#include "formats/vtkhdf/run.hpp"

namespace meshcheck::vtkhdf {
namespace {

using containers::Hdf5File;
using containers::StoredArray;
using vtk::DatasetKind;

/// How many of something each partition has.
struct Counts {
  std::vector<std::size_t> each;
  std::size_t total = 0;

  void add(std::size_t count) {
    each.push_back(count);
    total += count;
  }
};

class GridReader {
 public:
  GridReader(const Hdf5File& file, const std::string& group, std::size_t step, std::size_t& budget)
      : file_(file), group_(group + "/"), budget_(budget) {
    if (file_.has(group_ + "Steps")) read_times(step);
  }

  Grid read(DatasetKind kind) && {
    kind == DatasetKind::structured ? read_structured() : read_partitions(kind);
    for (vtk::Piece& piece : grid_.pieces) piece.kind = kind;
    if (!grid_.pieces.empty()) grid_.pieces.front().field_data = read_field_data();
    return std::move(grid_);
  }

 private:
  void read_times(std::size_t step) {
    const std::string steps = group_ + "Steps";
    const std::int64_t count = file_.integer(steps, "NSteps");
    if (count == 0) return;
    const Column<double> times =
        file_.read(steps + "/Values", {.rows = natural(steps, count)}).reals();
    for (std::size_t i = 0; i < times.size(); ++i) grid_.times.push_back(times[i]);
    step_ = std::min<std::size_t>(step, count - 1);
  }

  /// No file can hold more than this of anything, so sums of such numbers cannot overflow.
  [[nodiscard]] std::size_t natural(const std::string& path, std::int64_t value) const {
    if (value >= 0 &&
        std::cmp_less_equal(value, io::unpacked_limit(file_.input().bytes().size()))) {
      return static_cast<std::size_t>(value);
    }
    file_.fail(path, fmt::format("{} cannot be a count or an offset in this file", value));
  }

  /// This step's entry in a dataset of Steps, if there is one.
  [[nodiscard]] std::optional<std::size_t> at_step(const std::string& name,
                                                   std::size_t column = 0) const {
    const std::string path = group_ + "Steps/" + name;
    if (!step_ || !file_.has(path)) return std::nullopt;
    return natural(path, file_.read(path, {.first = *step_, .rows = 1}).integer(column));
  }

  [[nodiscard]] Counts counts(const std::string& name) const {
    const std::string path = group_ + name;
    const Column<std::int64_t> listed =
        file_.read(path, {.first = first_part_, .rows = parts_}).expect({parts_}).integers();
    Counts found;
    for (std::size_t i = 0; i < parts_; ++i) {
      found.add(natural(path, listed[i]));
      std::ignore = natural(path, static_cast<std::int64_t>(found.total));
    }
    return found;
  }

  void spend(const std::string& name, std::size_t count, std::size_t size) {
    if (count > budget_ / size)
      file_.fail(group_ + name, "the file is too small for all its grids");
    budget_ -= count * size;
  }

  /// An array of the grid itself.
  Run grid_run(const std::string& name, std::size_t first, std::size_t tuples,
               std::size_t components = 1, std::size_t axes = 1) {
    Run run(file_, group_ + name, first, tuples, axes);
    if (run.components() != components) {
      file_.fail(group_ + name, fmt::format("its tuples have {} values, but should have {}",
                                            run.components(), components));
    }
    spend(name, tuples, run.tuple_size());
    return run;
  }

  static vtk::Array decoded(vtk::Array array) {
    array.values = decode(array);
    return array;
  }

  /// Each partition's cells in one list: the grid's only one, or list `column` of polygonal data.
  std::vector<vtk::Cells> read_cells(const std::string& list, std::size_t column) {
    const Counts cells = counts(list + "NumberOfCells");
    const Counts indices = counts(list + "NumberOfConnectivityIds");
    std::vector<vtk::Cells> found(parts_);
    const std::size_t first_cell = at_step("CellOffsets", column).value_or(0);
    first_cell_ += first_cell;
    if (cells.total == 0 && indices.total == 0) return found;

    // Each partition, those of earlier steps too, has one offset more than it has cells.
    Run offsets = grid_run(list + "Offsets", first_cell + first_part_, cells.total + parts_);
    Run connectivity = grid_run(
        list + "Connectivity", at_step("ConnectivityIdOffsets", column).value_or(0), indices.total);
    for (std::size_t part = 0; part < parts_; ++part) {
      const vtk::Array own = offsets.take(cells.each[part] + 1);
      const Column<std::int64_t> starts = vtk::read_offsets(own);
      if (starts[0] != 0 || std::cmp_not_equal(starts[cells.each[part]], indices.each[part])) {
        own.fail(0, fmt::format("those of partition {} run from {} to {}, but should from 0 to {}",
                                part, starts[0], starts[cells.each[part]], indices.each[part]));
      }
      found[part] = {starts.slice(1, cells.each[part]),
                     decoded(connectivity.take(indices.each[part]))};
    }
    return found;
  }

  void read_unstructured() {
    const std::vector<vtk::Cells> cells = read_cells("", 0);
    std::size_t total = 0;
    for (const vtk::Cells& own : cells) total += own.size();
    if (total == 0) return;
    Run types = grid_run("Types", first_cell_, total);
    for (std::size_t part = 0; part < parts_; ++part) {
      grid_.pieces[part].cells = cells[part];
      grid_.pieces[part].types = decoded(types.take(cells[part].size()));
    }
  }

  void read_polygonal() {
    constexpr std::array names{"Vertices/", "Lines/", "Polygons/", "Strips/"};
    std::vector<std::array<vtk::Cells, 4>> lists(parts_);
    for (std::size_t list = 0; list < names.size(); ++list) {
      if (!file_.has(group_ + names[list] + "NumberOfCells")) continue;
      const std::vector<vtk::Cells> cells = read_cells(names[list], list);
      for (std::size_t part = 0; part < parts_; ++part) lists[part][list] = cells[part];
    }
    for (std::size_t part = 0; part < parts_; ++part) {
      vtk::set_polygonal_cells(grid_.pieces[part], lists[part]);
    }
  }

  void read_partitions(DatasetKind kind) {
    if (!file_.has(group_ + "NumberOfPoints") && !file_.has(group_ + "Points")) return;
    const StoredArray::Shape listed = file_.shape(group_ + "NumberOfPoints");
    const std::size_t all_parts = listed.empty() ? 1 : listed.front();
    const std::size_t steps = std::max<std::size_t>(grid_.times.size(), 1);
    parts_ = at_step("NumberOfParts").value_or(std::max<std::size_t>(all_parts / steps, 1));
    first_part_ = at_step("PartOffsets").value_or(0);
    if (all_parts == 0) return;
    spend("NumberOfPoints", parts_, sizeof(vtk::Piece));
    const Counts points = counts("NumberOfPoints");
    if (points.total == 0 && !file_.has(group_ + "Points")) return;

    grid_.pieces.resize(parts_);
    const std::size_t first_point = at_step("PointOffsets").value_or(0);
    Run coordinates = grid_run("Points", first_point, points.total, 3);
    for (std::size_t part = 0; part < parts_; ++part) {
      grid_.pieces[part].points = decoded(coordinates.take(points.each[part]));
    }
    kind == DatasetKind::polygonal ? read_polygonal() : read_unstructured();
    Counts cells;
    for (const vtk::Piece& piece : grid_.pieces) cells.add(piece.cells.size());
    read_data("PointData", &vtk::Piece::point_data, points, first_point);
    read_data("CellData", &vtk::Piece::cell_data, cells, first_cell_);
  }

  void read_structured() {
    if (step_) {
      file_.fail(group_ + "Steps",
                 "a structured grid with time steps is not read; save it as an unstructured grid");
    }
    const std::optional<StoredArray> stated = file_.attribute(group_, "Dimensions");
    if (!stated) file_.fail(group_, "it lacks the attribute Dimensions");
    std::array<std::uint64_t, 3> dimensions{};
    std::size_t count = 1;
    for (std::size_t axis = 0; axis < 3; ++axis) {
      dimensions[axis] = natural(group_, stated->integer(axis));
      if (__builtin_mul_overflow(count, dimensions[axis], &count))
        stated->fail("they are too many");
    }
    const std::size_t axes = std::max<std::size_t>(file_.shape(group_ + "Points").size(), 2) - 1;
    vtk::Piece& piece = grid_.pieces.emplace_back();
    piece.points = decoded(grid_run("Points", 0, count, 3, axes).take(count));
    vtk::set_structured_cells(piece, dimensions);
    read_data("PointData", &vtk::Piece::point_data, {{count}, count}, 0, axes);
    read_data("CellData", &vtk::Piece::cell_data, {{piece.cells.size()}, piece.cells.size()}, 0,
              axes);
  }

  /// An array that does not fit is listed as unread, unless the grid depends on it.
  void read_data(const std::string& group, vtk::Data vtk::Piece::*member, const Counts& tuples,
                 std::size_t first, std::size_t axes = 1) {
    if (tuples.total == 0 || !file_.has(group_ + group)) return;
    for (const Hdf5File::Child& child : file_.children(group_ + group)) {
      const std::string path = fmt::format("{}{}/{}", group_, group, child.name);
      const std::string role = role_of(path, child.name);
      spend(group, grid_.pieces.size(), sizeof(vtk::Array));
      try {
        const auto own_first = at_step(fmt::format("{}Offsets/{}", group, child.name));
        Run run(file_, path, own_first.value_or(first), tuples.total, axes);
        for (std::size_t part = 0; part < grid_.pieces.size(); ++part) {
          vtk::Data& data = grid_.pieces[part].*member;
          data.arrays.push_back(run.take(tuples.each[part]));
          if (!role.empty()) data.roles[role] = data.arrays.back().name;
        }
      } catch (const FileError&) {
        const bool of_the_grid = role == vtk::weights_role || role == vtk::degrees_role;
        if (of_the_grid || child.name.starts_with("vtkGhost")) throw;
        (grid_.pieces.front().*member).unread.push_back(io::to_utf8(child.name));
      }
    }
  }

  /// VTK spells a role in any case. Before version 2.6 files state none, and only the array's usual
  /// name tells that its cells are rational, or have a degree per axis.
  [[nodiscard]] std::string role_of(const std::string& path, const std::string& name) const {
    std::string stated = file_.text(path, "Attribute");
    for (const char* role : {vtk::weights_role, vtk::degrees_role}) {
      if (vtk::same_word(stated.empty() ? name : stated, role)) return role;
    }
    return stated;
  }

  /// The mesh does not depend on these, so they are only named.
  [[nodiscard]] vtk::Data read_field_data() const {
    vtk::Data data;
    if (!file_.has(group_ + "FieldData")) return data;
    for (const Hdf5File::Child& child : file_.children(group_ + "FieldData")) {
      data.unread.push_back(io::to_utf8(child.name));
    }
    return data;
  }

  const Hdf5File& file_;
  std::string group_;  // with a slash at its end
  std::size_t& budget_;
  std::optional<std::size_t> step_;
  std::size_t first_part_ = 0;
  std::size_t parts_ = 0;
  std::size_t first_cell_ = 0;  // of this step, over all lists
  Grid grid_;
};

}  // namespace

Grid read_grid(const Hdf5File& file, const std::string& group, DatasetKind kind, std::size_t step,
               std::size_t& budget) {
  return GridReader(file, group, step, budget).read(kind);
}

}  // namespace meshcheck::vtkhdf
