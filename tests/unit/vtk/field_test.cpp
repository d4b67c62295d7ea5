#include "lib/mesh/convert.hpp"
#include "tests/unit/vtk/vtk_files.hpp"

namespace meshcheck::test {
namespace {

double value_at(const Field& field, std::size_t part, std::size_t node, std::size_t component = 0) {
  return field.values[field.parts[part].nodes(0, node) * field.components + component];
}

Field with_value(Field field, std::size_t index, double value) {
  std::vector<double> values(field.values.size());
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = i == index ? value : field.values[i];
  field.values = std::move(values);
  return field;
}

MeshFile with_field(const MeshFile& file, const Field& field, const std::string& name) {
  const ScratchFolder folder;
  io::Output out(folder / name);
  vtk::write_field(out, file, field);
  out.commit();
  return read_vtk(folder.get(name));
}

TEST_CASE("point data is in the cells' basis, and cell data has degree 0") {
  const MeshFile file = read_vtk(legacy_squares);
  CHECK(vtk::field_names(file) == std::vector<std::string>{"heat flux", "gaps", "material"});

  const Field flux = vtk::read_field(file, "heat flux");
  CHECK(flux.parts[1].type == file.mesh.blocks[1].type);
  CHECK(value_at(flux, 1, 3, 1) == 15);

  const Field material = vtk::read_field(file, "material");
  CHECK(material.parts[1].type == element_type(Shape::quadrilateral, 0));
  CHECK(value_at(material, 1, 0) == 7);
}

TEST_CASE("a field that is missing, misfits or is not finite is refused") {
  const auto error = [](const std::string& text, const std::string& name) {
    return error_of([&] { return vtk::read_field(read_vtk(text), name); });
  };
  CHECK(mentions(error(legacy_squares, "p"), "the file has 'heat flux', 'gaps', 'material'"));
  CHECK(mentions(error(legacy_squares, "gaps"),
                 "line 25: field 'gaps' is not a finite number at point 1"));
  CHECK(mentions(error(replaced(legacy_squares, "2 6 float", "3 4 float"), "heat flux"),
                 "has 4 values, but the mesh has 6 points"));
}

TEST_CASE("a field is written on shared points for as long as it is continuous") {
  const MeshFile file = read_vtk(legacy_squares);
  const Field apart = discontinuous(vtk::read_field(file, "heat flux"));
  for (const std::string name : {"a.vtu", "a.vtk"}) {
    // Node 0 is the first square's own, and node 1 lies on both.
    CHECK(with_field(file, with_value(apart, 0, 0.1), name).mesh.nodes.size() == 6);

    const MeshFile back = with_field(file, with_value(apart, 2, 0.1), name);
    check_same_geometry(file.mesh, back.mesh);
    CHECK(element_count(back.mesh.boundary) == 1);
    const Field flux = vtk::read_field(back, "heat flux");
    CHECK(value_at(flux, 0, 1) == 0.1);
    CHECK(value_at(flux, 1, 0) == 1);
    CHECK(value_at(flux, 1, 3, 1) == 15);
    CHECK(value_at(vtk::read_field(back, "material"), 1, 0) == 7);
  }
}

TEST_CASE("cell data is written as cell data") {
  const MeshFile file = read_vtk(legacy_squares);
  const Field changed = with_value(vtk::read_field(file, "material"), 2, 6.5);
  const Field back = vtk::read_field(with_field(file, changed, "a.vtu"), "material");
  CHECK(value_at(back, 0, 0) == 5);
  CHECK(value_at(back, 1, 0) == 6.5);
}

}  // namespace
}  // namespace meshcheck::test
