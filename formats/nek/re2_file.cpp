#include "formats/nek/re2_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <string>

#include "formats/io/cursor.hpp"
#include "formats/io/number.hpp"
#include "formats/io/precision.hpp"
#include "formats/nek/byte_order.hpp"

namespace meshcheck::nek {
namespace {

constexpr std::size_t re2_header_size = 80;
constexpr std::size_t first_element = re2_header_size + sizeof(float);
constexpr std::size_t record_words = 8;
constexpr std::size_t most_condition_lists = 1000;

/// Returns whether all are finite.
template <class Real, std::size_t dim>
bool load_corners(const char* at, std::endian order, Point* nodes) {
  constexpr std::size_t count = 1 << dim;
  constexpr std::array<std::size_t, 8> listed{0, 1, 3, 2, 4, 5, 7, 6};
  bool finite = true;
  for (std::size_t node = 0; node < count; ++node) {
    Point point{};
    for (std::size_t c = 0; c < dim; ++c) {
      point[c] = io::load<Real>(at + (c * count + listed[node]) * sizeof(Real), order);
      finite &= std::isfinite(point[c]);
    }
    nodes[node] = point;
  }
  return finite;
}

}  // namespace

bool Re2File::recognises(std::string_view bytes) {
  if (!bytes.starts_with("#v00") || bytes.size() < 26) return false;
  if (bytes[4] >= '4') return true;
  const auto is_digit = [](char c) { return c >= '0' && c <= '9'; };
  const std::string_view dim = bytes.substr(14, 3);
  return is_digit(bytes[13]) && (dim == "  2" || dim == "  3") && is_digit(bytes[25]);
}

Re2File::Re2File(io::Input input)
    : input_(std::move(input)), order_(byte_order(input_, re2_header_size)) {
  const std::string_view header = input_.bytes().substr(0, re2_header_size);
  version_ = header[4] - '0';
  if (version_ < 1 || version_ > 4) {
    input_.fail(0, fmt::format("meshcheck reads .re2 files of versions #v001 to #v004, not {}",
                               io::excerpt(header.substr(0, 5))));
  }
  if (version_ == 1) word_ = 4;

  // Before version 4, numbers have fixed columns and may touch.
  io::Cursor words(input_, header.substr(5));
  const auto number = [&](std::size_t column, std::size_t width, std::string_view what) {
    return version_ == 4 ? words.natural(what)
                         : io::Cursor(input_, header.substr(column, width)).natural(what);
  };
  elements_ = number(5, 9, "the number of elements");
  const std::uint64_t dim = number(14, 3, "the dimension");
  fluid_ = number(17, 9, "the number of fluid elements");
  const std::int64_t lists = version_ == 4 ? words.int32("the number of boundary lists") : 0;
  if (dim != 2 && dim != 3) input_.fail(0, fmt::format("the dimension cannot be {}", dim));
  dimension_ = static_cast<int>(dim);
  if (fluid_ > elements_) {
    input_.fail(0, fmt::format("{} of only {} elements are said to be fluid", fluid_, elements_));
  }

  io::Cursor(input_, first_element).require(elements_, element_size(), "elements");
  std::size_t offset = first_element + elements_ * element_size();
  curves_ = records(offset, "curved sides");
  while (offset < input_.bytes().size() || std::ssize(conditions_) < std::abs(lists)) {
    if (conditions_.size() == most_condition_lists) {
      input_.fail(offset, "other data follows the boundary conditions");
    }
    conditions_.push_back(records(offset, "boundary conditions"));
  }
}

void Re2File::be_frugal() {
  std::size_t longest = curves_.count;
  for (const Records& list : conditions_) longest = std::max(longest, list.count);
  sweep_.emplace(&input_, longest);
}

std::size_t Re2File::element_size() const { return (dimension_ == 3 ? 25 : 9) * word_; }

double Re2File::real(std::size_t offset) const {
  const char* at = &input_.bytes()[offset];
  return word_ == 4 ? io::load<float>(at, order_) : io::load<double>(at, order_);
}

double Re2File::integer(std::size_t offset) const {
  return word_ == 4 ? io::load<std::int32_t>(&input_.bytes()[offset], order_) : real(offset);
}

Re2File::Records Re2File::records(std::size_t& offset, std::string_view what) const {
  io::Cursor cursor(input_, offset);
  cursor.take(1, word_, fmt::format("the number of {}", what));
  const double count = integer(offset);
  if (count != 0 && !is_ordinal(count, std::numeric_limits<std::uint32_t>::max() - 1)) {
    input_.fail(offset, fmt::format("the number of {} cannot be {}", what, count));
  }
  const Records list{cursor.offset(), static_cast<std::size_t>(count)};
  cursor.require(list.count, record_words * word_, what);
  offset = list.offset + list.count * record_words * word_;
  return list;
}

void Re2File::corners(std::size_t element, std::span<Point> nodes) const {
  const std::size_t offset = first_element + element * element_size();
  const auto load = word_ == 8
                        ? (dimension_ == 3 ? load_corners<double, 3> : load_corners<double, 2>)
                        : (dimension_ == 3 ? load_corners<float, 3> : load_corners<float, 2>);
  if (!load(&input_.bytes()[offset + word_], order_, nodes.data())) {
    input_.fail(offset, fmt::format("element {} has a coordinate that is not finite", element + 1));
  }
}

double Re2File::precision() const {
  constexpr std::size_t samples = 64;
  std::vector<double> values;
  for (std::size_t element = 0; element < elements_; element += elements_ / samples + 1) {
    std::array<Point, 8> nodes{};
    corners(element, nodes);
    for (const Point& node : nodes) values.insert(values.end(), node.begin(), node.end());
  }
  const bool floats = std::ranges::all_of(values, [](double x) {
    return std::abs(x) <= std::numeric_limits<float>::max() && static_cast<float>(x) == x;
  });
  std::string text;
  for (const double x : values) {
    floats ? io::append_number(text, static_cast<float>(x), ' ') : io::append_number(text, x, ' ');
  }
  return std::max(floats ? 0x1p-24 : 0, io::printed_precision(text));
}

SideRecord Re2File::record(const Records& list, std::size_t index, int sides,
                           std::size_t letters) const {
  const std::size_t offset = list.offset + index * record_words * word_;
  if (sweep_) sweep_->at(index);
  const double element = integer(offset);
  const double side = integer(offset + word_);
  if (!is_ordinal(element, elements_)) {
    input_.fail(offset, fmt::format("there is no element {} among the {}", element, elements_));
  }
  if (!is_ordinal(side, sides)) {
    input_.fail(offset, fmt::format("element {} has no side {}", element, side));
  }
  SideRecord found{offset,
                   static_cast<std::size_t>(element) - 1,
                   static_cast<int>(side) - 1,
                   {},
                   input_.bytes().substr(offset + 7 * word_, letters)};
  for (std::size_t i = 0; i < found.values.size(); ++i) {
    found.values[i] = real(offset + (2 + i) * word_);
  }
  while (found.code.ends_with(' ') || found.code.ends_with('\0')) found.code.remove_suffix(1);
  return found;
}

SideRecord Re2File::curve(std::size_t index) const {
  return record(curves_, index, dimension_ == 3 ? 12 : 4, 1);
}

SideRecord Re2File::condition(const Records& list, std::size_t index) const {
  SideRecord found = record(list, index, 2 * dimension_, 3);
  // Where a float might not hold the number of a periodic partner, it is stored as an integer.
  if (word_ == 4 && elements_ >= 1'000'000 && found.code == "P") {
    found.values[0] = integer(found.offset + 2 * word_);
  }
  return found;
}

}  // namespace meshcheck::nek
