#include "formats/su2/su2.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "formats/identify.hpp"
#include "formats/io/cursor.hpp"
#include "formats/io/precision.hpp"
#include "formats/io/words.hpp"
#include "formats/labelled_mesh.hpp"
#include "formats/scopes.hpp"
#include "formats/su2/rows.hpp"

namespace meshcheck::su2 {
namespace {

/// Rows have no '=', so finding the sections takes no parsing.
std::vector<Section> sections_of(std::string_view text) {
  std::vector<Section> sections;
  for (std::size_t sign = io::find_far(text, '='); sign != std::string_view::npos;) {
    const std::size_t begin = text.find_last_of("\r\n", sign) + 1;
    const std::size_t end = std::min(text.size(), text.find_first_of("\r\n", sign));
    const std::string_view keyword = io::trimmed(text.substr(begin, sign - begin));
    if (keyword.find('%') == std::string_view::npos) {
      if (!sections.empty()) sections.back().rows.remove_suffix(text.size() - begin);
      sections.push_back(
          {keyword, io::trimmed(text.substr(sign + 1, end - sign - 1)), text.substr(end)});
    }
    sign = io::find_far(text, '=', end);
  }
  return sections;
}

bool is(const Section& section, std::string_view keyword) {
  return lower_case(section.keyword) == lower_case(keyword);
}

bool recognises(std::string_view bytes) {
  const std::vector<Section> sections = sections_of(bytes.substr(0, 64 << 10));
  if (sections.empty() || !(is(sections[0], "NDIME") || is(sections[0], "NZONE"))) return false;
  return std::ranges::any_of(sections, [](const Section& section) {
    return is(section, "NELEM") || is(section, "NPOIN");
  });
}

class Reader {
 public:
  explicit Reader(const io::Input& input)
      : input_(input),
        file_{.name = input.name(),
              .format = Format::su2,
              .description = "SU2",
              .inputs = {input.name()}} {}

  MeshFile read() {
    const std::vector<Section> sections = sections_of(input_.bytes());
    // Each zone has one NDIME, which its IZONE may precede.
    std::vector<std::size_t> starts;
    for (std::size_t k = 0; k < sections.size(); ++k) {
      if (is(sections[k], "NDIME")) starts.push_back(k);
      const bool has_mesh = is(sections[k], "NELEM") || is(sections[k], "NPOIN");
      if (has_mesh && starts.empty()) fail(sections[k], "NDIME must come first");
    }
    if (const Section* zones = find(sections, "NZONE")) require_count(*zones, starts.size());
    starts.push_back(sections.size());

    std::vector<NamedMesh> zones;
    for (std::size_t z = 0; z + 1 < starts.size(); ++z) {
      Mesh mesh = read_zone(std::span(sections).subspan(starts[z], starts[z + 1] - starts[z]));
      zones.push_back({fmt::format("zone{}", z + 1), std::move(mesh)});
      put_in_group(zones.back(), static_cast<int>(z) + 1);
    }
    join_scopes(std::move(zones), file_);
    return std::move(file_);
  }

 private:
  Mesh read_zone(std::span<const Section> sections) {
    const std::uint64_t axes = number(sections.front());
    if (axes != 2 && axes != 3) fail(sections.front(), "NDIME must be 2 or 3");
    const auto required = [&](std::string_view keyword) -> const Section& {
      const Section* found = find(sections, keyword);
      if (found != nullptr) return *found;
      fail(sections.front(), fmt::format("this mesh has no {}; is the file cut short?", keyword));
    };
    const int dimension = static_cast<int>(axes);
    const Section& points = required("NPOIN");
    Mesh mesh{.nodes = read_points(input_, points, dimension),
              .precision = io::printed_precision(points.rows)};
    for (Block& block : read_elements(input_, required("NELEM"), dimension, mesh.nodes.size(), 0)) {
      mesh.add(std::move(block));
    }
    read_markers(sections, dimension - 1, mesh);
    if (find(sections, "FFD_NBOX") != nullptr) declare(file_.inventory, "FFD boxes");
    if (find(sections, "NPERIODIC") != nullptr) declare(file_.inventory, "periodic transforms");
    return mesh;
  }

  void read_markers(std::span<const Section> sections, int dimension, Mesh& mesh) {
    std::size_t markers = 0;
    std::uint64_t id = element_count(mesh.blocks) + element_count(mesh.boundary);
    for (std::size_t k = 1; k < sections.size(); ++k) {
      if (!is(sections[k], "MARKER_ELEMS")) continue;
      if (!is(sections[k - 1], "MARKER_TAG")) fail(sections[k], "MARKER_TAG must come first");
      ++markers;
      const std::string name = io::to_utf8(sections[k - 1].value);
      if (name == "SEND_RECEIVE") {  // the points that old versions exchanged
        declare(file_.inventory, item::named("marker", name));
        continue;
      }
      const int group =
          groups_.try_emplace(name, static_cast<int>(groups_.size()) + 1).first->second;
      const auto region = static_cast<std::uint32_t>(mesh.regions.size());
      mesh.regions.push_back({.groups = {group}});
      for (Block& block : read_elements(input_, sections[k], dimension, mesh.nodes.size(), id)) {
        mesh.group_names[{meshcheck::dimension(block.type.shape), group}] = name;
        block.regions = Column<std::uint32_t>::repeat(region, block.size());
        id += block.size();
        mesh.add(std::move(block));
      }
    }
    if (const Section* count = find(sections, "NMARK")) {
      require_count(*count, markers);
    } else {
      declare(file_.notes, may_be_cut_short("NMARK"));
    }
  }

  static void put_in_group(NamedMesh& zone, int group) {
    Mesh& mesh = zone.mesh;
    for (Block& block : mesh.blocks) {
      block.regions = Column<std::uint32_t>::repeat(mesh.regions.size(), block.size());
    }
    mesh.regions.push_back({.groups = {group}});
    mesh.group_names[{mesh.dimension(), group}] = zone.name;
  }

  /// Null if there is none. A second one is an error.
  [[nodiscard]] const Section* find(std::span<const Section> sections,
                                    std::string_view keyword) const {
    const Section* found = nullptr;
    for (const Section& section : sections) {
      if (!is(section, keyword)) continue;
      if (found != nullptr) fail(section, fmt::format("{} is given twice", keyword));
      found = &section;
    }
    return found;
  }

  [[nodiscard]] std::uint64_t number(const Section& section) const {
    io::Cursor in(input_, section.value);
    in.skip_comments('%');
    return in.natural("a number");
  }

  void require_count(const Section& section, std::size_t found) const {
    if (number(section) <= found) return;
    fail(section, fmt::format("{} is {}, but only {} follow; is the file cut short?",
                              section.keyword, number(section), found));
  }

  [[noreturn]] void fail(const Section& section, std::string_view cause) const {
    input_.fail(section.keyword.data() - input_.bytes().data(), cause);
  }

  const io::Input& input_;
  MeshFile file_;
  std::map<std::string, int> groups_;  // markers have only names
};

}  // namespace

FormatEntry entry() {
  return {.name = "SU2",
          .extensions = {".su2"},
          .recognises = recognises,
          .format = Format::su2,
          .read = [](const io::Input& input, const ReadOptions&) { return Reader(input).read(); }};
}

}  // namespace meshcheck::su2
