#include "formats/abaqus/element_types.hpp"

#include <algorithm>
#include <array>

#include "formats/abaqus/deck.hpp"

namespace meshcheck::abaqus {
namespace {

/// A name is one of these stems, the number of nodes, and letters that leave the nodes alone.
struct Family {
  Role role;
  int dimension;
  std::string_view stems;
};

constexpr auto families = std::to_array<Family>({
    {Role::solid, 3, "C3D DC3D DCC3D AC3D EC3D EMC3D F3D FC3D Q3D QEC3D SC CSS"},
    {Role::plane, 2, "CPS CPE CPEG CAX CGAX DC2D DCAX DCC2D DCCAX AC2D ACAX EMC2D WARP2D"},
    {Role::shell, 2, "S STRI DS US M3D SFM3D R3D"},
    {Role::truss, 1, "T2D T3D"},
});

/// How the names of Role::unchecked start: beams, shells of revolution, points and connectors,
/// pipes for fluid, interfaces, and infinite elements.
constexpr std::string_view unchecked_starts =
    "B2 B3 PIPE ELBOW FRAME DC1D DCC1D AC1D R2D RB2D RB3D "
    "SAX DSAX MAX MGAX SFMAX SFMGAX RAX DCCAX2 "
    "MASS ROTARYI HEATCAP SPRING DASHPOT GAP DGAP DCOUP CONN JOINT ITS ITT ISL DRAG PC3D PD3D Z "
    "F2D FAX FLINK FP2D FP3D FPC "
    "COH GK ASI PSI LS3S LS6 "
    "CIN ACIN";

struct Listing {
  Shape shape;
  std::string_view nodes;  // see listing_order()
};

constexpr auto listings = std::to_array<Listing>({
    {Shape::segment, "0 1"},
    {Shape::segment, "0 01 1"},
    {Shape::triangle, "0 1 2"},
    {Shape::triangle, "0 1 2 01 12 20"},
    {Shape::quadrilateral, "0 1 2 3"},
    {Shape::quadrilateral, "0 1 2 3 01 12 23 30"},
    {Shape::quadrilateral, "0 1 2 3 01 12 23 30 0123"},
    {Shape::tetrahedron, "0 1 2 3"},
    {Shape::tetrahedron, "0 1 2 3 01 12 20 03 13 23"},
    {Shape::pyramid, "0 1 2 3 4"},
    {Shape::pyramid, "0 1 2 3 4 01 12 23 30 04 14 24 34"},
    {Shape::prism, "0 1 2 3 4 5"},
    {Shape::prism, "0 1 2 3 4 5 01 12 20 34 45 53 03 14 25"},
    {Shape::prism, "0 1 2 3 4 5 01 12 20 34 45 53 03 14 25 0143 1254 2035"},
    {Shape::hexahedron, "0 1 2 3 4 5 6 7"},
    {Shape::hexahedron, "0 1 2 3 4 5 6 7 01 12 23 30 45 56 67 74 04 15 26 37"},
    {Shape::hexahedron,
     "0 1 2 3 4 5 6 7 01 12 23 30 45 56 67 74 04 15 26 37 01234567 0123 4567 0154 1265 2376 3047"},
});

std::string_view take_word(std::string_view& words) {
  const std::string_view word = words.substr(0, words.find(' '));
  words.remove_prefix(std::min(words.size(), word.size() + 1));
  return word;
}

/// `rest` is the name after its stem.
std::optional<ElementKind> kind_in(const Family& family, std::string_view rest) {
  const std::string_view digits(rest.begin(), std::ranges::find_if_not(rest, is_digit));
  const std::string_view letters = rest.substr(digits.size());
  std::uint32_t count = as_label(digits).value_or(0);
  if (family.role == Role::shell && (count == 35 || count == 65)) count /= 10;  // 5 freedoms a node
  if (count == 15 && letters.starts_with('V')) count = 18;
  for (const auto& [shape, nodes] : listings) {
    if (dimension(shape) == family.dimension && std::ranges::count(nodes, ' ') + 1 == count) {
      return ElementKind{family.role, listing_order(shape, nodes), letters.starts_with('M')};
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<ElementKind> element_kind(std::string_view name) {
  for (const Family& family : families) {
    for (std::string_view stems = family.stems; !stems.empty();) {
      const std::string_view stem = take_word(stems);
      if (!name.starts_with(stem)) continue;
      if (std::optional<ElementKind> kind = kind_in(family, name.substr(stem.size()))) return kind;
    }
  }
  for (std::string_view starts = unchecked_starts; !starts.empty();) {
    if (name.starts_with(take_word(starts))) return ElementKind{};
  }
  if (name == "D") return ElementKind{};  // CalculiX's networks
  return std::nullopt;
}

std::optional<int> side_numbered(Shape shape, std::uint32_t number) {
  // By Shape: the position of S1, S2 and so on.
  constexpr auto sides =
      std::to_array<std::string_view>({"", "", "012", "0123", "3201", "051234", "01234", "01234"});
  const std::string_view own = sides.at(static_cast<std::size_t>(shape));
  if (number < 1 || number > own.size()) return std::nullopt;
  return own[number - 1] - '0';
}

}  // namespace meshcheck::abaqus
