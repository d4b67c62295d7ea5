#include "formats/vtkhdf/vtkhdf.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>
#include <optional>

#include "formats/vtk/read/parsers.hpp"
#include "formats/vtkhdf/grid_reader.hpp"

namespace meshcheck::vtkhdf {
namespace {

using containers::Hdf5File;

constexpr const char* root = "VTKHDF";

/// A grid, and the name of its block if the file is composite.
struct NamedGrid {
  std::string name{};
  Grid grid{};

  [[nodiscard]] std::uint64_t cells() const {
    std::uint64_t count = 0;
    for (const vtk::Piece& piece : grid.pieces) count += piece.cells.size();
    return count;
  }
};

/// Version 1.0 has no Type, and only images beside unstructured grids.
std::string type_of(const Hdf5File& file, const std::string& group) {
  std::string type = file.text(group, "Type");
  if (!type.empty()) return type;
  if (file.has(group + "/Connectivity")) return "UnstructuredGrid";
  return file.attribute(group, "WholeExtent") ? "ImageData" : "";
}

/// Nothing for a type whose cells are boxes, or that has none.
std::optional<vtk::DatasetKind> kind_of(const Hdf5File& file, const std::string& group,
                                        const std::string& type) {
  if (type == "UnstructuredGrid") return vtk::DatasetKind::unstructured;
  if (type == "PolyData") return vtk::DatasetKind::polygonal;
  if (type == "StructuredGrid") return vtk::DatasetKind::structured;
  for (const char* boxes :
       {"ImageData", "RectilinearGrid", "OverlappingAMR", "HyperTreeGrid", "Table"}) {
    if (type == boxes) return std::nullopt;
  }
  file.fail(group, fmt::format("the type of dataset, {}, is unknown", io::excerpt(type)));
}

class FileReader {
 public:
  FileReader(const Hdf5File& file, const ReadOptions& options) : file_(file), options_(options) {}

  MeshFile read() && {
    const std::optional<containers::StoredArray> version = file_.attribute(root, "Version");
    if (version && version->integer(0) > 2) {
      version->fail(fmt::format("version {} is newer than the known 1 and 2", version->integer(0)));
    }
    const std::string type = type_of(file_, root);
    if (type == "MultiBlockDataSet" || type == "PartitionedDataSetCollection") return composite();
    const std::optional<vtk::DatasetKind> kind = kind_of(file_, root, type);
    if (!kind) {
      throw io::NothingToCheck(file_.input().name(),
                               fmt::format("a dataset of type {} has nothing to check", type));
    }
    grids_.push_back({"", read_grid(file_, root, *kind, options_.step, budget_)});
    return assembled();
  }

 private:
  /// The Assembly only links to the blocks, some of them perhaps several times.
  void read_blocks() {
    std::vector<std::pair<std::int64_t, std::string>> blocks;
    for (const Hdf5File::Child& child : file_.children(root)) {
      if (child.name == "Assembly" || child.kind == Hdf5File::Kind::dataset) continue;
      const auto index = file_.attribute(fmt::format("{}/{}", root, child.name), "Index");
      blocks.emplace_back(index ? index->integer(0) : std::ssize(blocks), child.name);
    }
    std::sort(blocks.begin(), blocks.end());
    for (const auto& [index, name] : blocks) {
      const std::string group = fmt::format("{}/{}", root, name);
      const std::string type = type_of(file_, group);
      if (type.empty()) continue;  // an empty block
      if (const std::optional<vtk::DatasetKind> kind = kind_of(file_, group, type)) {
        grids_.push_back(
            {io::to_utf8(name), read_grid(file_, group, *kind, options_.step, budget_)});
      } else {
        left_out_.push_back(io::to_utf8(name));
      }
    }
  }

  /// Blocks share no points, so the cells of one of a lower dimension are faces of nothing.
  /// Returns whether there was such a block.
  bool drop_lower_blocks(const Mesh& mesh) {
    std::vector<std::uint64_t> checked;
    checked.reserve(mesh.blocks.size());
    for (const Block& block : mesh.blocks)
      checked.push_back(static_cast<std::uint64_t>(block.id(0)));
    std::sort(checked.begin(), checked.end());
    const std::size_t before = left_out_.size();
    std::vector<NamedGrid> kept;
    std::uint64_t first = 0;
    for (NamedGrid& each : grids_) {
      const auto next = std::lower_bound(checked.begin(), checked.end(), first);
      first += each.cells();
      if (each.cells() == 0 || (next != checked.end() && *next < first)) {
        kept.push_back(std::move(each));
      } else {
        left_out_.push_back(each.name);
      }
    }
    grids_ = std::move(kept);
    return left_out_.size() > before;
  }

  MeshFile composite() {
    read_blocks();
    MeshFile result = assembled();
    if (drop_lower_blocks(result.mesh)) result = assembled();
    std::uint64_t first = 0;
    for (const NamedGrid& each : grids_) {
      if (each.cells() > 0) result.id_scopes.push_back({each.name, first});
      first += each.cells();
    }
    result.description =
        fmt::format("VTKHDF, {} block{}", grids_.size(), grids_.size() == 1 ? "" : "s");
    result.inventory.emplace_back("the names of the blocks");
    if (left_out_.empty()) return result;
    for (const std::string& name : left_out_)
      result.inventory.push_back(item::named("block", name));
    result.notes.push_back(
        fmt::format("blocks of boxes, or below the mesh's dimension, are left out: {}, from {} on",
                    left_out_.size(), io::excerpt(left_out_.front())));
    return result;
  }

  [[nodiscard]] MeshFile assembled() const {
    vtk::Contents contents{.description = "VTKHDF", .in_hdf5 = true};
    for (const auto& [name, grid] : grids_) {
      contents.pieces.insert(contents.pieces.end(), grid.pieces.begin(), grid.pieces.end());
      if (grid.times.size() > contents.times.size()) contents.times = grid.times;
    }
    if (contents.pieces.size() > 1) {
      contents.description += fmt::format(", {} partitions", contents.pieces.size());
    }
    return vtk::make_file(file_.input(), std::move(contents), options_);
  }

  const Hdf5File& file_;
  const ReadOptions& options_;
  std::size_t budget_ = io::unpacked_limit(file_.input().bytes().size());
  std::vector<NamedGrid> grids_;
  std::vector<std::string> left_out_;  // names of blocks
};

bool recognises(const Hdf5File& file) { return file.has(root); }

MeshFile read(const Hdf5File& file, const ReadOptions& options) {
  return FileReader(file, options).read();
}

}  // namespace

FormatEntry entry() {
  return {
      .name = "VTKHDF",
      .extensions = {".vtkhdf"},
      .format = Format::vtkhdf,
      .hdf5 = {recognises, read},
      .fields = {.names = vtk::field_names, .read = vtk::read_field, .write = vtk::write_field}};
}

}  // namespace meshcheck::vtkhdf
