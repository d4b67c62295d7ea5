#include "formats/nektar/composites.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

namespace meshcheck::nektar {
namespace {

constexpr std::uint64_t greatest_group = std::numeric_limits<int>::max();
/// Ranges are short to write, so what they expand to is limited.
constexpr std::size_t most_memberships = 32;

/// IDs with the letter that stands before their brackets, ends included.
struct IdRange {
  std::string_view letter;
  std::uint64_t first;
  std::uint64_t last;
};

/// From a text of the file like "Q[0-3,7] T[9]".
std::vector<IdRange> id_ranges(const io::Input& input, std::string_view text) {
  const auto number = [&](std::string_view digits) {
    io::Cursor cursor(input, digits);
    const std::uint64_t id = cursor.natural("an ID");
    if (!cursor.at_end()) cursor.fail("expected a comma between two IDs");
    return id;
  };
  std::vector<IdRange> ranges;
  while (!io::Cursor(input, text).at_end()) {
    const std::size_t open = text.find('[');
    const std::size_t close = text.find(']', open);
    if (close == std::string_view::npos)
      io::Cursor(input, text).fail("expected a list like Q[0-3,7]");
    std::string_view letter = text.substr(0, open);
    letter = letter.substr(0, letter.find_last_not_of(" \t\r\n") + 1);
    letter.remove_prefix(letter.find_last_of(", \t\r\n") + 1);
    for (std::string_view list = text.substr(open + 1, close - open - 1);
         !io::Cursor(input, list).at_end();) {
      const std::string_view item = list.substr(0, list.find(','));
      const std::size_t dash = item.find('-');
      ranges.push_back({letter, number(item.substr(0, dash)), number(item.substr(dash + 1))});
      list.remove_prefix(std::min(item.size() + 1, list.size()));
    }
    text.remove_prefix(close + 1);
  }
  return ranges;
}

}  // namespace

Composites::Composites(const Geometry& geometry, std::vector<std::string>& notes)
    : geometry_(&geometry) {
  const std::optional<Record> section = geometry.section("COMPOSITE");
  if (!section) return;
  std::size_t allowance = 1 << 20;
  for (int dim = 0; dim <= 3; ++dim) allowance += most_memberships * geometry.level(dim).size();
  std::size_t incomplete = 0;
  for (const Record& record : section->children()) {
    const std::uint64_t id = record.natural("ID");
    if (id > greatest_group) record.fail(fmt::format("a composite's ID cannot be {}", id));
    Composite& composite = all_[static_cast<int>(id)] = {};
    composite.name =
        io::to_utf8(record.attribute("NAME").value_or(record.attribute("LABEL").value_or("")));
    bool complete = true;
    for (const auto& [letter, first, last] : id_ranges(geometry.input(), record.text())) {
      const std::optional<Shape> shape = shape_of(letter);
      if (!shape && letter != "F") {
        record.fail(fmt::format("a composite cannot list {}", io::excerpt(letter)));
      }
      const int dim = shape ? dimension(*shape) : 2;
      if (!composite.members.empty() && dim != composite.dimension) {
        record.fail(fmt::format("composite {} mixes entities of two dimensions", id));
      }
      composite.dimension = dim;
      const Level& level = geometry.level(dim);
      const std::size_t before = composite.members.size();
      for (std::size_t i = level.ids.rank(first); i < level.size() && level[i].id <= last; ++i) {
        if (allowance-- == 0) record.fail("the composites list each entity far too often");
        if (!shape || level[i].shape == *shape)
          composite.members.push_back(static_cast<std::uint32_t>(i));
      }
      complete &= composite.members.size() - before == last - first + 1;
    }
    incomplete += complete ? 0 : 1;
  }
  if (incomplete > 0) {
    notes.push_back(
        fmt::format("{} composites list IDs that the file does not have in that shape; "
                    "as in Nektar++, those are passed over",
                    incomplete));
  }
}

std::vector<const Composite*> Composites::named_in(std::string_view text) const {
  std::vector<const Composite*> found;
  for (const auto& [letter, first, last] : id_ranges(geometry_->input(), text)) {
    if (first > greatest_group) continue;
    for (auto at = all_.lower_bound(static_cast<int>(first));
         at != all_.end() && std::cmp_less_equal(at->first, last); ++at) {
      if (found.size() == all_.size()) {
        io::Cursor(geometry_->input(), text).fail("this list names a composite twice");
      }
      found.push_back(&at->second);
    }
  }
  return found;
}

std::vector<std::uint32_t> Composites::domain() const {
  const std::optional<Record> section = geometry_->section("DOMAIN");
  std::vector<const Composite*> listed;
  if (section) {
    std::vector<Record> parts = section->children();
    if (parts.empty()) parts = {*section};
    for (const Record& part : parts) {
      const std::vector<const Composite*> own = named_in(part.text());
      listed.insert(listed.end(), own.begin(), own.end());
      std::ranges::sort(listed);
      listed.erase(std::unique(listed.begin(), listed.end()), listed.end());
    }
  }
  std::vector<bool> inside(geometry_->elements().size(), !section);
  for (const Composite* composite : listed) {
    if (composite->dimension != geometry_->dimension()) continue;
    for (const std::uint32_t member : composite->members) inside[member] = true;
  }
  std::vector<std::uint32_t> elements;
  for (std::uint32_t i = 0; i < inside.size(); ++i) {
    if (inside[i]) elements.push_back(i);
  }
  if (section && elements.empty() && !inside.empty()) section->fail("<DOMAIN> names no element");
  return elements;
}

std::vector<std::uint32_t> Composites::add_regions(int dimension, Mesh& mesh) const {
  if (mesh.regions.empty()) mesh.regions.emplace_back();
  std::vector<std::uint32_t> regions(geometry_->level(dimension).size());
  for (const auto& [id, composite] : all_) {
    if (composite.dimension != dimension) continue;
    if (!composite.name.empty()) mesh.group_names[{dimension, id}] = composite.name;
    const std::size_t first_new = mesh.regions.size();
    std::map<std::uint32_t, std::uint32_t> widened;  // each region, with this group added
    for (const std::uint32_t member : composite.members) {
      if (regions[member] >= first_new) continue;
      const auto [region, is_new] = widened.try_emplace(regions[member], mesh.regions.size());
      if (is_new) {
        Region more = mesh.regions[regions[member]];
        if (more.groups.size() == most_memberships) {
          geometry_->fail(geometry_->level(dimension)[member],
                          fmt::format("is in more than {} composites", most_memberships));
        }
        more.groups.push_back(id);
        mesh.regions.push_back(std::move(more));
      }
      regions[member] = region->second;
    }
  }
  return regions;
}

}  // namespace meshcheck::nektar
