// I-DEAS universal files: numbered data sets between lines of "-1".
#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "formats/gmsh/bridge/tidy.hpp"
#include "formats/io/cursor.hpp"

namespace meshcheck::msh::bridge {
namespace {

constexpr int unv_nodes = 2411;
constexpr int unv_elements = 2412;
constexpr std::array unv_groups{2435, 2452, 2477};

/// The number of nodes of each 2D and 3D element that the SDK reads; 0 for the rest.
int unv_element_nodes(int descriptor) {
  const auto among = [descriptor](std::initializer_list<int> descriptors) {
    return std::ranges::count(descriptors, descriptor) > 0;
  };
  if (among({41, 51, 61, 74, 81, 91})) return 3;
  if (among({44, 54, 64, 71, 84, 94, 111})) return 4;
  if (among({42, 52, 62, 72, 82, 92, 101, 112})) return 6;
  if (among({45, 55, 65, 75, 85, 95, 104, 115})) return 8;
  if (among({118})) return 10;
  if (among({102, 113})) return 15;
  if (among({105, 116})) return 20;
  return 0;
}

void tidy_unv_node(io::Cursor& in, TidyFile& tidy) {
  const int label = in.int32("a node's label");
  in.skip_words(3, "a node's coordinate systems and colour");
  tidy.text += fmt::format("{:10}{:10}{:10}{:10}\n", label, 1, 1, 11);
  for (int axis = 0; axis < 3; ++axis) tidy.text += fmt::format(" {}", in.real("a coordinate"));
  tidy.text += '\n';
}

void tidy_unv_element(io::Cursor& in, TidyFile& tidy) {
  std::array<int, 6> head{};  // label, descriptor, two properties, colour, nodes
  for (int& value : head) value = in.int32("an element's header");
  const int descriptor = head[1];
  const int nodes = head[5];
  const bool beam = descriptor >= 11 && descriptor <= 32;
  const bool shapeless = descriptor >= 121 && descriptor <= 172;  // rigid links, springs, masses
  if (nodes < 1 || (!beam && !shapeless && unv_element_nodes(descriptor) != nodes)) {
    in.fail(fmt::format("the Gmsh SDK does not read element {} (descriptor {}, {} nodes)", head[0],
                        descriptor, nodes));
  }
  if (beam) in.skip_words(3, "a beam's orientation and sections");
  const bool quadratic = descriptor == 23 || descriptor == 24 || descriptor == 32;
  if (shapeless || (beam && nodes != (quadratic ? 3 : 2))) {
    return in.skip_words(nodes, "an element's nodes");
  }

  if (beam) head[1] = quadratic ? 24 : 21;
  for (const int value : head) tidy.text += fmt::format(" {:9}", value);
  tidy.text += beam ? "\n0 0 0\n" : "\n";
  for (int i = 1; i <= nodes; ++i) {
    tidy.text += fmt::format("{:10}{}", in.int32("a node of an element"),
                             i % 8 == 0 || i == nodes ? "\n" : "");
  }
  if (!beam) tidy.census.add(1, nodes);
}

}  // namespace

bool is_unv(std::string_view bytes) {
  const auto word = [&bytes] {
    const auto* first = std::ranges::find_if_not(bytes, io::is_space);
    bytes = {first, bytes.end()};
    const std::string_view found(first, std::ranges::find_if(bytes.substr(0, 8), io::is_space));
    bytes.remove_prefix(found.size());
    return found;
  };
  if (word() != "-1") return false;
  const std::string_view set = word();
  return !set.empty() && set.size() <= 4 && set.find_first_not_of("0123456789") == set.npos;
}

TidyFile tidy_unv(const io::Input& input) {
  TidyFile tidy;
  for (io::Cursor in(input); !in.at_end();) {
    in.expect("-1");
    const int set = in.int32("the number of a data set");
    in.line();
    if (set == 15 || set == 71 || set == 780 || set == 781) {
      in.fail(
          fmt::format("the Gmsh SDK does not read the old data set {}; save nodes and elements "
                      "as 2411 and 2412",
                      set));
    }
    const bool kept =
        set == unv_nodes || set == unv_elements || std::ranges::count(unv_groups, set) > 0;
    if (kept) tidy.text += fmt::format("    -1\n{:6}\n", set);
    while (true) {
      if (in.at_end())
        in.fail(fmt::format("the file ends inside data set {}; is it cut short?", set));
      if (io::Cursor after = in; after.accept("-1") && after.line().empty()) break;
      if (set == unv_nodes) {
        tidy_unv_node(in, tidy);
      } else if (set == unv_elements) {
        tidy_unv_element(in, tidy);
      } else if (const std::string_view line = in.line(); kept) {
        tidy.text += fmt::format("  {}\n", line.substr(0, 200));
      }
    }
    in.line();
    if (kept) tidy.text += "    -1\n";
  }
  return tidy;
}

}  // namespace meshcheck::msh::bridge
