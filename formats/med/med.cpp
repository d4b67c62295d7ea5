#include "formats/med/med.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "formats/labelled_mesh.hpp"
#include "formats/med/cells.hpp"
#include "formats/scopes.hpp"

namespace meshcheck::med {
namespace {

using containers::Hdf5File;
using containers::StoredArray;

std::vector<std::string> names_in(const Hdf5File& hdf5, const std::string& group) {
  std::vector<std::string> names;
  if (!hdf5.has(group)) return names;
  for (const Hdf5File::Child& child : hdf5.children(group)) names.push_back(child.name);
  std::ranges::sort(names);
  return names;
}

std::int64_t integer_or(const Hdf5File& hdf5, const std::string& path, const std::string& attribute,
                        std::int64_t otherwise) {
  const std::optional<StoredArray> value = hdf5.attribute(path, attribute);
  return value ? value->integer(0) : otherwise;
}

/// The groups of a mesh's steps, in order. Before MED 3, the mesh is its own only step.
std::vector<std::string> steps_of(const Hdf5File& hdf5, const std::string& mesh) {
  if (hdf5.has(mesh + "/NOE")) return {mesh};
  std::vector<std::string> steps = names_in(hdf5, mesh);
  for (std::string& step : steps) step.insert(0, mesh + "/");
  return steps;
}

/// A step holds only what has changed. This is the last one that has `part`, or else empty.
std::string last_with(const Hdf5File& hdf5, std::span<const std::string> steps,
                      const std::string& part) {
  for (std::size_t k = steps.size(); k-- > 0;) {
    if (hdf5.has(steps[k] + part)) return steps[k];
  }
  return {};
}

/// `path` holds all x, then all y, then all z.
void read_nodes(const Hdf5File& hdf5, const std::string& path, std::int64_t dimension, Mesh& mesh) {
  const StoredArray all = hdf5.read(path).reshaped({StoredArray::any});
  const std::int64_t count = hdf5.integer(path, "NBR");
  if (dimension < 1 || dimension > 3 || count < 0 ||
      count > std::numeric_limits<std::uint32_t>::max() ||
      all.size() != static_cast<std::size_t>(count * dimension)) {
    all.fail(fmt::format("it has {} numbers, but {} nodes with {} coordinates each", all.size(),
                         count, dimension));
  }
  std::vector<StoredArray> axes(dimension);
  for (int axis = 0; axis < dimension; ++axis) axes[axis] = all.slice(axis * count, count);
  mesh.nodes = StoredArray::points(axes);
  mesh.precision = all.precision();
}

MeshFile read_one_mesh(const Hdf5File& hdf5, const std::string& name, std::size_t step,
                       GroupNumbers& groups) {
  const std::string path = "ENS_MAA/" + name;
  if (integer_or(hdf5, path, "TYP", 0) != 0) {
    hdf5.fail(path,
              "this is a structured grid, which is not read; save it as an unstructured mesh");
  }
  if (const std::int64_t frame = integer_or(hdf5, path, "REP", 0); frame == 1 || frame == 2) {
    hdf5.fail(path, "its coordinates are cylindrical or spherical; save it with Cartesian ones");
  }
  MeshFile file{.name = name};
  std::vector<std::string> steps = steps_of(hdf5, path);
  for (std::size_t k = 0; steps.size() > 1 && k < steps.size(); ++k) {
    const std::optional<StoredArray> time = hdf5.attribute(steps[k], "PDT");
    file.steps.push_back(time ? time->real(0) : static_cast<double>(k));
  }
  if (step < steps.size()) steps.resize(step + 1);
  const std::string with_cells = last_with(hdf5, steps, "/MAI");
  const std::string with_nodes = last_with(hdf5, steps, "/NOE/COO");
  if (with_cells.empty()) return file;
  if (with_nodes.empty()) hdf5.fail(path, "this mesh has cells, but no coordinates (NOE/COO)");

  require_no_profile(hdf5, with_nodes + "/NOE");
  read_nodes(hdf5, with_nodes + "/NOE/COO",
             integer_or(hdf5, path, "ESP", integer_or(hdf5, path, "DIM", 3)), file.mesh);
  const std::string families = hdf5.has(path + "/FAS") ? path + "/FAS" : "FAS/" + name;
  read_cells(hdf5, with_cells + "/MAI", Families(hdf5, families, groups), file);

  file.is_piece = !names_in(hdf5, "JNT/" + name).empty() || !names_in(hdf5, path + "/JNT").empty();
  if (file.is_piece) declare(file.inventory, "joints");
  if (!names_in(hdf5, families + "/NOEUD").empty()) declare(file.inventory, item::node_groups);
  if (hdf5.has(with_nodes + "/NOE/NUM")) declare(file.inventory, "node numbers");
  if (hdf5.has(with_nodes + "/NOE/NOM")) declare(file.inventory, "names of nodes");
  if (hdf5.has(with_cells + "/FAC") || hdf5.has(with_cells + "/ARE")) {
    declare(file.inventory, "faces and edges that are not cells");
  }
  return file;
}

/// The meshes of the highest dimension, as one.
MeshFile together(std::vector<MeshFile> meshes) {
  MeshFile file;
  int top = 0;
  for (const MeshFile& each : meshes) top = std::max(top, each.mesh.dimension());
  std::vector<NamedMesh> parts;
  for (MeshFile& each : meshes) {
    if (each.mesh.dimension() < top) {
      file.inventory.push_back(item::named("mesh", each.name));
      file.notes.push_back(fmt::format("{} has no {}D cells, as another has, and is not checked",
                                       file.inventory.back(), top));
      continue;
    }
    for (const std::string& note : each.notes) declare(file.notes, note);
    for (const std::string& item : each.inventory) declare(file.inventory, item);
    if (each.steps.size() > file.steps.size()) file.steps = each.steps;
    file.is_piece |= each.is_piece;
    parts.push_back({io::to_utf8(each.name), std::move(each.mesh)});
  }
  if (parts.size() > 1) {
    file.notes.push_back(
        fmt::format("the file's {} meshes are checked as parts of one", parts.size()));
  }
  join_scopes(std::move(parts), file);
  return file;
}

MeshFile read(const Hdf5File& hdf5, const ReadOptions& options) {
  const io::Input& input = hdf5.input();
  GroupNumbers groups;
  std::vector<MeshFile> meshes;
  for (const std::string& name : names_in(hdf5, "ENS_MAA")) {
    meshes.push_back(read_one_mesh(hdf5, name, options.step, groups));
  }
  if (meshes.empty()) throw io::NothingToCheck(input.name(), "this MED file holds no mesh");

  MeshFile file = together(std::move(meshes));
  file.name = input.name();
  file.format = Format::med;
  file.description = fmt::format("MED {}.{}", hdf5.integer("INFOS_GENERALES", "MAJ"),
                                 hdf5.integer("INFOS_GENERALES", "MIN"));
  file.inputs = {input.name()};
  if (options.step < file.steps.size()) file.step = options.step;
  for (const std::string& name : names_in(hdf5, "CHA")) file.inventory.push_back(item::field(name));
  const auto origin = std::make_shared<NodeLabels>();
  origin->labels = {1, file.mesh.nodes.size()};
  file.origin = origin;
  return file;
}

}  // namespace

FormatEntry entry() {
  return {.name = "MED",
          .extensions = {".med", ".rmed", ".mmed"},
          .format = Format::med,
          .hdf5 = {.recognises = [](const Hdf5File& file) { return file.has("INFOS_GENERALES"); },
                   .read = read}};
}

}  // namespace meshcheck::med
