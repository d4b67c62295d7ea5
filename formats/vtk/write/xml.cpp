// Writes new .vtu files: well-formed XML, with each array compressed and inline.
#include <fmt/core.h>

#include "formats/containers/xml.hpp"
#include "formats/io/join.hpp"
#include "formats/report/escape.hpp"
#include "formats/vtk/write/writers.hpp"
#include "formats/vtk/write/xml_array_writer.hpp"

namespace meshcheck::vtk {
namespace {

/// Some readers refuse version 2.2, so it is claimed only where it changes the file's meaning.
std::string_view xml_version(std::span<const Piece> steps) {
  for (const Piece& piece : steps) {
    const Bytes types = decode(piece.types);
    for (const CellCode code : {CellCode::lagrange_hexahedron, CellCode::bezier_hexahedron}) {
      if (types.view.find(static_cast<char>(code)) != std::string_view::npos) return "2.2";
    }
  }
  return "1.0";
}

class XmlWriter {
 public:
  XmlWriter(io::Output& out, std::span<const Piece> steps, std::span<const double> times)
      : out_(out), steps_(steps), times_(times) {}

  void write() {
    out_.write(fmt::format(
        "<?xml version=\"1.0\"?>\n"
        "<VTKFile type=\"UnstructuredGrid\" version=\"{}\" byte_order=\"{}\" "
        "header_type=\"UInt64\" "
        "compressor=\"vtkZLibDataCompressor\">\n"
        "  <UnstructuredGrid{}>\n",
        xml_version(steps_),
        std::endian::native == std::endian::little ? "LittleEndian" : "BigEndian",
        times_.empty() ? "" : fmt::format(" TimeValues=\"{}\"", io::joined(times_, " "))));
    const Piece& first = steps_.front();
    if (!first.field_data.arrays.empty()) {
      section("FieldData", {}, [](const Piece& piece) { return piece.field_data.arrays; });
    }
    out_.write(fmt::format("    <Piece NumberOfPoints=\"{}\" NumberOfCells=\"{}\">\n",
                           first.points.tuples, first.cells.size()));
    section("PointData", first.point_data,
            [](const Piece& piece) { return piece.point_data.arrays; });
    section("CellData", first.cell_data, [](const Piece& piece) { return piece.cell_data.arrays; });
    section("Points", {}, [](const Piece& piece) {
      std::vector arrays{piece.points};
      arrays[0].name = "Points";
      return arrays;
    });
    section("Cells", {}, [](const Piece& piece) {
      return std::vector{piece.cells.connectivity, make_array("offsets", piece.cells.ends),
                         piece.types};
    });
    out_.write("    </Piece>\n  </UnstructuredGrid>\n</VTKFile>\n");
  }

 private:
  void section(std::string_view name, const Data& with_roles,
               std::vector<Array> (*arrays)(const Piece&)) {
    const Storage like{.encoding = Encoding::base64,
                       .byte_order = std::endian::native,
                       .header_width = 8,
                       .codec = Codec::zlib};
    out_.write(fmt::format("      <{}", name));
    for (const auto& [role, array] : with_roles.roles) {
      out_.write(fmt::format(" {}=\"{}\"", role, report::escape::xml(array)));
    }
    out_.write(">\n");
    for (std::size_t step = 0; step < steps_.size(); ++step) {
      for (const Array& array : arrays(steps_[step])) {
        std::string tag = xml_start_tag(array);
        if (name == "FieldData")
          containers::set_attribute(tag, "NumberOfTuples", std::to_string(array.tuples));
        if (!times_.empty()) containers::set_attribute(tag, "TimeStep", std::to_string(step));
        out_.write("        ");
        write_xml_array(out_, std::move(tag), array, like);
        out_.write("\n");
      }
    }
    out_.write(fmt::format("      </{}>\n", name));
  }

  io::Output& out_;
  std::span<const Piece> steps_;
  std::span<const double> times_;
};

}  // namespace

void write_xml(io::Output& out, std::span<const Piece> steps, std::span<const double> times) {
  XmlWriter(out, steps, times).write();
}

}  // namespace meshcheck::vtk
