// Where the parts of a .re2 file lie. Every record has a fixed size, so any can be read alone.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "formats/io/input.hpp"
#include "formats/io/sweep.hpp"
#include "meshcheck/element.hpp"

namespace meshcheck::nek {

/// A curved side or a boundary condition.
struct SideRecord {
  std::size_t offset;   ///< in the file
  std::size_t element;  ///< from 0
  int side;             ///< from 0
  std::array<double, 5> values;
  std::string_view code;  ///< without trailing blanks
};

class Re2File {
 public:
  struct Records {
    std::size_t offset = 0;
    std::size_t count = 0;
  };

  /// Tells it from Nek's .co2 and .ma2 files, which start alike.
  [[nodiscard]] static bool recognises(std::string_view bytes);
  /// Reads only the header and the counts. Throws FileError, as does all below.
  explicit Re2File(io::Input input);

  /// From now on, passes over the records keep little of them in memory.
  void be_frugal();

  [[nodiscard]] const io::Input& input() const { return input_; }
  [[nodiscard]] int version() const { return version_; }
  [[nodiscard]] std::endian order() const { return order_; }
  [[nodiscard]] int dimension() const { return dimension_; }
  [[nodiscard]] Shape shape() const {
    return dimension_ == 3 ? Shape::hexahedron : Shape::quadrilateral;
  }
  [[nodiscard]] std::size_t elements() const { return elements_; }
  /// These come first, and the rest are solid.
  [[nodiscard]] std::size_t fluid_elements() const { return fluid_; }
  /// Mesh::precision. Files of doubles are often converted from floats, or from short decimals.
  [[nodiscard]] double precision() const;

  /// An element's corners, as the nodes of a linear element in canonical order.
  void corners(std::size_t element, std::span<Point> nodes) const;

  [[nodiscard]] std::size_t curves() const { return curves_.count; }
  [[nodiscard]] SideRecord curve(std::size_t index) const;

  /// One list for each of the solver's fields.
  [[nodiscard]] std::span<const Records> conditions() const { return conditions_; }
  [[nodiscard]] SideRecord condition(const Records& list, std::size_t index) const;

 private:
  [[nodiscard]] std::size_t element_size() const;
  [[nodiscard]] double real(std::size_t offset) const;
  [[nodiscard]] double integer(std::size_t offset) const;
  [[nodiscard]] Records records(std::size_t& offset, std::string_view what) const;
  [[nodiscard]] SideRecord record(const Records& list, std::size_t index, int sides,
                                  std::size_t letters) const;

  io::Input input_;
  int version_ = 0;
  std::endian order_;
  std::size_t word_ = 8;  // bytes
  int dimension_ = 0;
  std::size_t elements_ = 0;
  std::size_t fluid_ = 0;
  Records curves_;
  std::vector<Records> conditions_;
  std::optional<io::Sweep> sweep_;
};

/// Whether a number is one of 1, 2, ..., `most`.
[[nodiscard]] inline bool is_ordinal(double number, std::size_t most) {
  return number >= 1 && number <= static_cast<double>(most) &&
         number == static_cast<double>(static_cast<std::size_t>(number));
}

}  // namespace meshcheck::nek
