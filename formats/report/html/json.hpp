// The few pieces of JSON that the page's data is made of.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>

#include "meshcheck/element.hpp"

namespace meshcheck::report::html {

/// A user's text as a JSON string: cut short if it is very long, with control characters spelled.
[[nodiscard]] std::string json_text(std::string_view text, std::size_t longest = 300);
[[nodiscard]] std::string json_number(double value, int digits = 6);
[[nodiscard]] std::string json_numbers(std::span<const double> values, int digits = 6);

/// An array that takes items while it stays within a number of bytes.
class JsonArray {
 public:
  explicit JsonArray(std::size_t room = std::string::npos) : room_(room) {}

  /// Whether the item fitted.
  bool add(std::string_view item);
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::string text() const { return '[' + items_ + ']'; }

 private:
  std::size_t room_;
  std::size_t size_ = 0;
  std::string items_;
};

/// The page's coordinates, in which the mesh lies around 0 and reaches about a million.
struct Frame {
  Point centre;
  double unit;  ///< the length in the mesh of 1 on the page

  [[nodiscard]] Point offset(const Point& from, const Point& to) const {
    return {(to[0] - from[0]) / unit, (to[1] - from[1]) / unit, (to[2] - from[2]) / unit};
  }
  [[nodiscard]] Point operator()(const Point& at) const { return offset(centre, at); }
  /// "x,y,z", in whole units.
  [[nodiscard]] std::string rounded(const Point& at) const;
};

}  // namespace meshcheck::report::html
