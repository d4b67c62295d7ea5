#include "formats/nastran/nastran.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <numeric>
#include <set>

#include "formats/inventory.hpp"
#include "formats/labelled_mesh.hpp"
#include "formats/nastran/cards.hpp"
#include "formats/nastran/grid_points.hpp"

namespace meshcheck::nastran {
namespace {

/// A card lists its number, its property, its corners and then any further nodes.
struct ElementCard {
  std::string_view name;
  Shape shape;
  std::string_view edges{};  // whose mid-side nodes it may have, as in listing_order()
  bool has_centre = false;
};

constexpr auto element_cards = std::to_array<ElementCard>({
    {"CBAR", Shape::segment},
    {"CBEAM", Shape::segment},
    {"CROD", Shape::segment},
    {"CTRIA3", Shape::triangle},
    {"CTRIAR", Shape::triangle},
    {"CTRIA6", Shape::triangle, " 01 12 20"},
    {"CQUAD4", Shape::quadrilateral},
    {"CQUADR", Shape::quadrilateral},
    {"CSHEAR", Shape::quadrilateral},
    {"CQUAD8", Shape::quadrilateral, " 01 12 23 30"},
    {"CQUAD9", Shape::quadrilateral, " 01 12 23 30", true},
    {"CQUAD", Shape::quadrilateral, " 01 12 23 30", true},
    {"CTETRA", Shape::tetrahedron, " 01 12 20 03 13 23"},
    {"CPENTA", Shape::prism, " 01 12 20 03 14 25 34 45 53"},
    {"CHEXA", Shape::hexahedron, " 01 12 23 30 04 15 26 37 45 56 67 74"},
    {"CPYRAM", Shape::pyramid, " 01 12 23 30 04 14 24 34"},
    {"CPYRA", Shape::pyramid, " 01 12 23 30 04 14 24 34"},
});

const ElementCard* find_element_card(std::string_view name) {
  const auto* found = std::ranges::find(element_cards, name, &ElementCard::name);
  return found == element_cards.end() ? nullptr : found;
}

/// Whether another card gives 2D or 3D elements, or repeats the one before, as "=" does.
bool may_hide_elements(std::string_view name) {
  constexpr auto stems = std::to_array<std::string_view>(
      {"CTRIA", "CTRAX", "CQUAD", "CTETR", "CPENT", "CHEX", "CPYR", "CPLST", "CIF", "="});
  return std::ranges::any_of(stems, [&](auto stem) { return name.starts_with(stem); });
}

/// The format has no names, so preprocessors keep them in comments:
///     $HMNAME PROP 7"skin"    $ANSA_NAME_COMMENT;7;PSHELL;skin;    $ Femap Property 7 : skin
void read_property_name(std::string_view text, std::map<int, std::string>& names) {
  const auto pass = [&text](std::string_view mark) {
    const std::size_t at = text.find(mark);
    if (at != std::string_view::npos) text.remove_prefix(at + mark.size());
    return at != std::string_view::npos;
  };
  int property = 0;
  const auto number = [&] {
    text.remove_prefix(std::min(text.size(), text.find_first_not_of(' ')));
    return std::from_chars(text.data(), text.data() + text.size(), property).ec == std::errc{};
  };
  const auto name_up_to = [&](char end) {
    names[property] = io::to_utf8(text.substr(0, text.find(end)));
  };
  if (text.starts_with("HMNAME PROP")) {
    if (pass("PROP") && number() && pass("\"")) name_up_to('"');
  } else if (text.starts_with("ANSA_NAME_COMMENT;")) {
    if (pass(";") && number() && pass(";") && text.starts_with('P') && pass(";")) name_up_to(';');
  } else if (text.starts_with(" Femap") || text.starts_with(" FEMAP")) {
    if (pass(" Property ") && number() && pass(": ")) name_up_to('\n');
  }
}

class Reader {
 public:
  explicit Reader(const io::Input& input) : input_(input), points_(input.name()) {
    file_.name = input.name();
    file_.format = Format::nastran;
    file_.description = "Nastran";
    file_.inputs = {input.name()};
  }

  MeshFile read() {
    const Deck deck = read_cards(
        input_, [this](const Card& card) { add(card); },
        [this](std::string_view comment) { read_property_name(comment, names_); });
    file_.inputs.insert(file_.inputs.end(), deck.included.begin(), deck.included.end());
    if (!deck.closed) file_.notes.push_back(may_be_cut_short("ENDDATA"));

    add_nodes();
    std::vector<LabelledMesh::Elements> lists;
    for (auto& [key, list] : lists_) lists.push_back(std::move(list));
    mesh_.finish(std::move(lists), file_);
    return std::move(file_);
  }

 private:
  void add(const Card& card) {
    if (const ElementCard* kind = find_element_card(card.name)) return add_element(card, *kind);
    if (points_.add(card)) return;
    if (may_hide_elements(card.name)) {
      card.fail(fmt::format("meshcheck does not read {} cards", io::excerpt(card.name)));
    }
    declare(file_.inventory,
            "the cards that are no part of the mesh, such as properties and loads");
  }

  void add_element(const Card& card, const ElementCard& kind) {
    const std::size_t corner_count = corners(kind.shape).size();
    const std::size_t edge_count = std::ranges::count(kind.edges, ' ');
    std::vector<std::uint32_t> nodes(corner_count + edge_count + (kind.has_centre ? 1 : 0));
    for (std::size_t i = 0; i < nodes.size(); ++i) nodes[i] = card.id(2 + i);
    const std::span given(nodes);
    if (std::ranges::count(given.first(corner_count), 0) > 0) {
      card.fail(fmt::format("element {} lacks a corner", card.id(0)));
    }
    const auto is_blank = [](std::uint32_t node) { return node == 0; };
    if (std::ranges::all_of(given.subspan(corner_count), is_blank)) {
      nodes.resize(corner_count);
    } else {
      if (kind.has_centre && nodes.back() == 0) nodes.pop_back();
      for (std::size_t edge = 0; edge < edge_count; ++edge) {
        if (nodes[corner_count + edge] != 0) continue;
        const std::string_view ends = kind.edges.substr(3 * edge + 1, 2);
        nodes[corner_count + edge] = midpoint_label(nodes[ends[0] - '0'], nodes[ends[1] - '0']);
      }
    }

    LabelledMesh::Elements& list = list_of(kind, nodes.size());
    const int property = static_cast<int>(card.id(1));
    list.nodes.insert(list.nodes.end(), nodes.begin(), nodes.end());
    list.ids.push_back(ElementId{card.id(0)});
    list.regions.push_back(mesh_.region(dimension(kind.shape), property));
    properties_.emplace(dimension(kind.shape), property);
  }

  LabelledMesh::Elements& list_of(const ElementCard& kind, std::size_t nodes) {
    const auto [found, is_new] = lists_.try_emplace({kind.shape, nodes});
    if (is_new) {
      const std::size_t corner_count = corners(kind.shape).size();
      std::string listed(std::string_view("0 1 2 3 4 5 6 7").substr(0, 2 * corner_count - 1));
      if (nodes > corner_count) listed += kind.edges;
      if (kind.has_centre && nodes == 9) listed += " 0123";
      found->second.order = listing_order(kind.shape, listed);
    }
    return found->second;
  }

  /// An edge without its mid-side node is straight, which is to have one at its middle.
  std::uint32_t midpoint_label(std::uint32_t a, std::uint32_t b) {
    constexpr std::uint32_t first_label = 1'000'000'000;  // above any that a card can have
    return midpoints_.try_emplace(std::minmax(a, b), first_label + midpoints_.size()).first->second;
  }

  void add_nodes() {
    if (const std::size_t moved = points_.resolve(); moved > 0) {
      file_.notes.push_back(fmt::format(
          "grid points in local coordinate systems are rounded to doubles in the basic one: {}",
          moved));
    }
    if (points_.has_systems()) declare(file_.inventory, "coordinate systems");
    file_.mesh.precision = points_.precision();
    for (const GridPoints::Grid& grid : points_.grids()) mesh_.add_node(grid.id, grid.point);

    for (const auto& [ends, label] : midpoints_) {
      const GridPoints::Grid* a = points_.find(ends.first);
      const GridPoints::Grid* b = points_.find(ends.second);
      Point middle{};  // a missing end is reported with its element
      for (std::size_t i = 0; i < 3 && a != nullptr && b != nullptr; ++i) {
        middle[i] = std::midpoint(a->point[i], b->point[i]);
      }
      mesh_.add_node(label, middle);
    }
    if (!midpoints_.empty()) {
      file_.notes.push_back(
          fmt::format("edges without their mid-side node get one halfway, rounded to doubles: {}",
                      midpoints_.size()));
    }
    for (const std::pair<int, int>& group : properties_) {
      const auto name = names_.find(group.second);
      if (name != names_.end()) file_.mesh.group_names[group] = name->second;
    }
  }

  const io::Input& input_;
  MeshFile file_;
  GridPoints points_;
  LabelledMesh mesh_;
  std::map<std::pair<Shape, std::size_t>, LabelledMesh::Elements> lists_;  // by number of nodes
  std::map<std::pair<std::uint32_t, std::uint32_t>, std::uint32_t> midpoints_;
  std::set<std::pair<int, int>> properties_;  // with the dimension of their elements
  std::map<int, std::string> names_;          // of properties
};

}  // namespace

bool recognises(std::string_view bytes) {
  return has_bulk_data(bytes, [](std::string_view name) {
    return name == "GRID" || find_element_card(name) != nullptr;
  });
}

MeshFile read(const io::Input& input, const ReadOptions& /*options*/) {
  return Reader(input).read();
}

std::vector<std::string> included_paths(const io::Input& input) {
  return read_cards(
             input, [](const Card&) {}, [](std::string_view) {})
      .included;
}

}  // namespace meshcheck::nastran
