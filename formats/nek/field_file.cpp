// The coordinates in Nek's field files, like case0.f00001.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <vector>

#include "formats/nek/byte_order.hpp"
#include "formats/nek/nek.hpp"
#include "lib/basis/univariate.hpp"
#include "lib/mesh/fill.hpp"
#include "lib/support/vectors.hpp"
#include "lib/topology/equal_nodes.hpp"

namespace meshcheck::nek {
namespace {

constexpr std::size_t field_header_size = 132;
constexpr std::size_t first_id_offset = field_header_size + sizeof(float);

class FieldFile {
 public:
  explicit FieldFile(io::Input from)
      : input(std::move(from)), order(byte_order(input, field_header_size)) {
    io::Cursor header(input, input.bytes().substr(0, field_header_size));
    header.expect("#std");
    word = header.natural("the size of a number");
    if (word != 4 && word != 8) header.fail(fmt::format("numbers cannot have {} bytes", word));
    for (int& count : points) count = header.int32("the number of points along an axis");
    elements = header.natural("the number of elements in this file");
    all_elements = header.natural("the number of elements in all files");
    header.skip_words(2, "the time and the step");
    index = header.natural("the number of this file");
    files = header.natural("the number of files");
    fields = header.peek();
  }

  io::Input input;
  std::endian order;
  std::size_t word = 0;  // bytes
  std::array<int, 3> points{};
  std::size_t elements = 0;
  std::size_t all_elements = 0;
  std::size_t index = 0;
  std::size_t files = 0;
  std::string_view fields;

  [[nodiscard]] bool has_coordinates() const { return fields.starts_with('X'); }
  [[nodiscard]] int dimension() const { return points[2] == 1 ? 2 : 3; }

  /// Fails unless elements of that type can be checked, and the file holds all their coordinates.
  [[nodiscard]] ElementType checked_type() const {
    ElementType type{
        dimension() == 3 ? Shape::hexahedron : Shape::quadrilateral, {}, Basis::lobatto};
    const int most = dimension() == 3 ? max_degree_3d : max_degree_2d;
    for (int axis = 0; axis < dimension(); ++axis) {
      if (points[axis] < 2 || points[axis] > most + 1) {
        input.fail(0, fmt::format("the elements have {} points along an axis, and meshcheck checks "
                                  "from 2 to {} in {}D",
                                  points[axis], most + 1, dimension()));
      }
      type.degree[axis] = points[axis] - 1;
    }
    io::Cursor(input, first_id_offset).require(elements, 4 + element_size(), "elements");
    return type;
  }

  [[nodiscard]] std::size_t nodes_each() const {
    return static_cast<std::size_t>(points[0]) * points[1] * points[2];
  }

  [[nodiscard]] ElementId id(std::size_t row) const {
    const std::size_t offset = first_id_offset + 4 * row;
    const auto number = io::load<std::int32_t>(&input.bytes()[offset], order);
    if (number < 0) input.fail(offset, fmt::format("an element's number cannot be {}", number));
    return ElementId{static_cast<std::uint64_t>(number)};
  }

  void coordinates(std::size_t row, std::span<Point> nodes) const {
    std::size_t offset = first_id_offset + 4 * elements + row * element_size();
    std::ranges::fill(nodes, Point{});
    for (int c = 0; c < dimension(); ++c) {
      for (Point& node : nodes) {
        const char* at = &input.bytes()[offset];
        node[c] = word == 4 ? io::load<float>(at, order) : io::load<double>(at, order);
        if (!std::isfinite(node[c])) input.fail(offset, "this coordinate is not finite");
        offset += word;
      }
    }
  }

 private:
  [[nodiscard]] std::size_t element_size() const { return dimension() * nodes_each() * word; }
};

/// The path of another file of the same output: case1.f00007 for case0.f00007, or A1/case1.f00007
/// for A0/case0.f00007. Empty if this file's name does not hold its number.
std::string sibling_path(const FieldFile& file, std::size_t index) {
  const std::filesystem::path path = file.input.name();
  const std::string stem = path.stem();
  const std::size_t end = stem.find_last_not_of("0123456789") + 1;
  // Nek5000 pads the number to the length of the count.
  for (const std::size_t width : {std::to_string(file.files).size(), std::size_t{1}}) {
    const std::string own = fmt::format("{:0{}}", file.index, width);
    if (!stem.substr(end).ends_with(own)) continue;
    const std::string other = fmt::format("{:0{}}", index, width);
    std::filesystem::path folder = path.parent_path();
    if (folder.filename() == "A" + own) folder.replace_filename("A" + other);
    return folder / (stem.substr(0, stem.size() - own.size()) + other + path.extension().string());
  }
  return {};
}

/// The pieces, up to the first that is missing.
FormatEntry::Names piece_paths(const io::Input& input) {
  const FieldFile file(input);
  FormatEntry::Names paths;
  for (std::size_t i = 0; i < file.files && file.files > 1; ++i) {
    std::string path = sibling_path(file, i);
    if (std::error_code absent; !std::filesystem::exists(path, absent)) break;
    paths.push_back(std::move(path));
  }
  return paths;
}

std::vector<FieldFile> all_pieces(const FieldFile& named) {
  if (named.files <= 1 || sibling_path(named, 0).empty()) return {named};
  const FormatEntry::Names paths = piece_paths(named.input);
  if (paths.size() < named.files) {
    named.input.fail(
        fmt::format("this is one of {} pieces, and {} is missing; to check this one "
                    "alone, pass it on standard input",
                    named.files, sibling_path(named, paths.size())));
  }
  std::vector<FieldFile> pieces;
  for (const std::string& path : paths) {
    const FieldFile& piece = pieces.emplace_back(named.input.open_part(path));
    if (piece.index + 1 != pieces.size() || piece.files != named.files ||
        piece.points != named.points || piece.all_elements != named.all_elements ||
        !piece.has_coordinates()) {
      piece.input.fail(0,
                       fmt::format("by its header, this is not piece {} of the same output as {}",
                                   pieces.size() - 1, named.input.name()));
    }
  }
  return pieces;
}

/// Output can be resampled on equispaced points, and the header does not say so. Each of some
/// elements votes by the share of its first edge that the first and last gaps take.
bool is_resampled(const FieldFile& file) {
  constexpr std::size_t samples = 100;
  const int n = file.points[0];
  if (n < 4) return false;
  const double halfway = ((1 + lobatto_doubles(n)[1]) + 2.0 / (n - 1)) / 2;
  std::vector<Point> x(file.nodes_each());
  int votes = 0;
  for (std::size_t row = 0; row < file.elements; row += file.elements / samples + 1) {
    file.coordinates(row, x);
    double whole = 0;
    for (int i = 1; i < n; ++i) whole += length(x[i] - x[i - 1]);
    votes += length(x[1] - x[0]) + length(x[n - 1] - x[n - 2]) > halfway * whole ? 1 : -1;
  }
  return votes > 0;
}

Inventory other_fields(std::string_view letters) {
  constexpr std::array<std::pair<char, std::string_view>, 3> names{
      {{'U', "velocity"}, {'P', "pressure"}, {'T', "temperature"}}};
  Inventory items;
  for (const auto& [letter, name] : names) {
    if (letters.find(letter) != std::string_view::npos) items.push_back(item::field(name));
  }
  if (letters.find('S') != std::string_view::npos) items.emplace_back("passive scalars");
  return items;
}

MeshFile read_field_file(const io::Input& input, const ReadOptions& /*options*/) {
  const FieldFile named(input);
  if (!named.has_coordinates()) {
    throw io::NothingToCheck(input.name(),
                             "this Nek field file holds no coordinates; check the first file of "
                             "the run, which usually does, or the .re2 file");
  }
  ElementType type = named.checked_type();
  const std::vector<FieldFile> pieces = all_pieces(named);
  MeshFile result{.name = input.name(),
                  .format = Format::nek_field,
                  .description = fmt::format("Nek field file, {} precision",
                                             named.word == 4 ? "single" : "double"),
                  .inventory = other_fields(named.fields)};
  if (pieces.size() > 1) result.description += fmt::format(", {} pieces", pieces.size());
  if (is_resampled(named)) {
    type.basis = Basis::equispaced;
    result.notes.emplace_back(
        "the points are evenly spaced, so they are taken as resampled output and not as the "
        "solver's Gauss-Lobatto points");
  }

  std::vector<UnnumberedBlock> blocks;
  for (const FieldFile& piece : pieces) {
    static_cast<void>(piece.checked_type());
    const auto ids =
        make_column<ElementId>(piece.elements, [&](std::size_t i) { return piece.id(i); });
    blocks.push_back(
        {{.type = type, .ids = ids}, piece.elements, [&](std::size_t row, std::span<Point> nodes) {
           piece.coordinates(row, nodes);
         }});
    result.inputs.push_back(piece.input.name());
  }
  result.mesh = with_equal_nodes_shared(blocks);
  result.mesh.precision = named.word == 4 ? 0x1p-24 : 0;
  if (const std::size_t count = element_count(result.mesh.blocks); count < named.all_elements) {
    result.is_piece = true;
    result.notes.push_back(
        fmt::format("only {} of the mesh's {} elements are here", count, named.all_elements));
  }
  return result;
}

}  // namespace

FormatEntry field_entry() {
  return {.name = "Nek field",
          .extensions = {},
          .recognises = [](std::string_view bytes) { return bytes.starts_with("#std "); },
          .format = Format::nek_field,
          .read = read_field_file,
          .pieces = {.listed = piece_paths}};
}

}  // namespace meshcheck::nek
