// Text formats, made fit for the SDK.
//
// Its readers take one layout of each format. At any other, and at elements that they do not know,
// they drop nodes or elements without a word, and what is left could pass for a valid mesh. So each
// file is checked and laid out afresh, and its elements are counted to hold the SDK's result
// against.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "formats/io/input.hpp"

namespace meshcheck::msh::bridge {

/// The 2D and 3D elements of a file.
struct Census {
  std::size_t elements = 0;
  std::size_t nodes = 0;  ///< summed over the elements

  void add(std::size_t count, std::size_t nodes_each) {
    elements += count;
    nodes += count * nodes_each;
  }
  friend bool operator==(const Census&, const Census&) = default;
};

struct TidyFile {
  std::string text{};
  Census census{};
};

[[nodiscard]] bool is_unv(std::string_view bytes);
[[nodiscard]] TidyFile tidy_unv(const io::Input& input);

[[nodiscard]] bool is_nastran(std::string_view bytes);
[[nodiscard]] TidyFile tidy_nastran(const io::Input& input);

[[nodiscard]] bool is_medit(std::string_view bytes);
[[nodiscard]] TidyFile tidy_medit(const io::Input& input);

}  // namespace meshcheck::msh::bridge
