#include "formats/xdmf/grids.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <map>

namespace meshcheck::xdmf {
namespace {

constexpr int deepest_collection = 16;
constexpr std::size_t most_grids = 1 << 20;

using MeshSpelling = std::pair<Spelling, Spelling>;

class GridFinder {
 public:
  GridFinder(const Document& document, Items& items, std::size_t step)
      : document_(&document), items_(&items), step_(step) {}

  Grids run() {
    std::vector<Grid> all;
    for (const Element domain : document_->children(document_->xml().root(), "Domain")) {
      for (const Element grid : document_->children(domain, "Grid")) collect(grid, 0, all);
    }
    std::map<MeshSpelling, std::size_t> places;
    for (const Grid& grid : all) {
      const auto [place, added] = places.try_emplace(spelling(grid), found_.uniform.size());
      if (added) found_.uniform.push_back({grid.topology, grid.geometry});
      std::ranges::copy(grid.attributes,
                        std::back_inserter(found_.uniform[place->second].attributes));
    }
    return std::move(found_);
  }

 private:
  [[nodiscard]] MeshSpelling spelling(const Grid& grid) const {
    return {spelling_of(*document_, grid.topology), spelling_of(*document_, grid.geometry)};
  }

  void collect(Element grid, int depth, std::vector<Grid>& all) {
    if (depth == deepest_collection || ++visited_ > most_grids) {
      document_->fail(grid, "this grid holds itself, or far too many others");
    }
    const std::vector<Element> members = document_->children(grid, "Grid");
    const std::string type = document_->keyword(grid, {"GridType"}, "uniform");
    if (type == "subset") {
      declare(found_.inventory, item::named("subset", grid.attribute("Name").value()));
    } else if (members.empty() && type == "uniform") {
      add_uniform(grid, all);
    } else if (document_->keyword(grid, {"CollectionType"}) == "temporal") {
      collect_step(grid, members, depth + 1, all);
    } else {
      for (const Element member : members) collect(member, depth + 1, all);
    }
  }

  void add_uniform(Element grid, std::vector<Grid>& all) {
    const std::vector<Element> topologies = document_->children(grid, "Topology");
    const std::vector<Element> geometries = document_->children(grid, "Geometry");
    if (topologies.empty() && geometries.empty()) return;
    if (topologies.empty() || geometries.empty()) {
      document_->fail(grid, "a <Grid> needs both a <Topology> and a <Geometry>");
    }
    // A pointer may match those of several grids, and then means the first.
    if (!grid.child("Topology").next_sibling("Topology").empty()) {
      document_->fail(grid, "<Grid> has a second <Topology>");
    }
    all.push_back({topologies[0], geometries[0], document_->children(grid, "Attribute")});
    for (const Element set : document_->children(grid, "Set")) {
      declare(found_.inventory, item::named("set", set.attribute("Name").value()));
    }
  }

  /// A series that is shorter than another stays at its last step.
  void collect_step(Element series, std::span<const Element> members, int depth,
                    std::vector<Grid>& all) {
    std::vector<MeshSpelling> first;
    bool moves = false;
    for (std::size_t step = 0; step < members.size(); ++step) {
      std::vector<Grid> own;
      collect(members[step], depth, own);
      std::vector<MeshSpelling> spellings;
      spellings.reserve(own.size());
      for (const Grid& grid : own) spellings.push_back(spelling(grid));
      if (step == 0) first = spellings;
      moves = moves || spellings != first;
      if (step == std::min(step_, members.size() - 1))
        all.insert(all.end(), own.begin(), own.end());
    }
    if (moves && members.size() > found_.times.size()) found_.times = times_of(series, members);
    if (!moves && members.size() > 1) declare(found_.inventory, item::other_steps);
  }

  /// A step whose time is not stated has its number.
  std::vector<double> times_of(Element series, std::span<const Element> members) {
    StoredArray listed;
    const Element own = series.child("Time");
    const std::string type = document_->keyword(own, {"TimeType"});
    if (type == "list" || type == "hyperslab") listed = items_->read_in(own, Numbers::real).values;
    std::vector<double> times;
    for (const Element member : members) {
      const std::size_t step = times.size();
      auto time = static_cast<double>(step);
      if (type == "hyperslab") time = listed.real(0) + time * listed.real(1);
      if (type == "list" && step < listed.size()) time = listed.real(step);
      std::string_view value = member.child("Time").attribute("Value").value();
      value.remove_prefix(std::min(value.find_first_not_of(' '), value.size()));
      std::from_chars(value.data(), value.data() + value.size(), time);
      times.push_back(std::isfinite(time) ? time : static_cast<double>(step));
    }
    return times;
  }

  const Document* document_;
  Items* items_;
  std::size_t step_;
  std::size_t visited_ = 0;
  Grids found_;
};

}  // namespace

Spelling spelling_of(const Document& document, Element element) {
  Spelling all;
  for (const pugi::xml_attribute attribute : element.attributes()) {
    if (std::string_view(attribute.name()) != "Name") all.emplace_back(attribute.value());
  }
  for (const Element item : document.children(element, "DataItem")) {
    all.push_back(document.xml().whole(item));
  }
  return all;
}

Grids find_grids(const Document& document, Items& items, std::size_t step) {
  return GridFinder(document, items, step).run();
}

}  // namespace meshcheck::xdmf
