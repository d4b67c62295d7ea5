// An array of numbers from a binary file, and its way into a mesh. It is copied only if its type or
// byte order forces that.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "formats/containers/scalar.hpp"
#include "formats/io/input.hpp"
#include "meshcheck/mesh.hpp"

namespace meshcheck::containers {

/// Cheap to copy. Every failure is a FileError with the array's name as its place.
class StoredArray {
 public:
  using Shape = std::vector<std::size_t>;  ///< slowest axis first; a scalar has none
  static constexpr std::size_t any = -1;

  StoredArray() = default;
  /// The packed array at an offset of a file. Fails if the file is too short for it.
  StoredArray(const io::Input& input, std::string name, Shape shape, Scalar type, std::endian order,
              std::size_t offset);
  /// The same for bytes that were unpacked or parsed from the file.
  StoredArray(io::Input input, std::string name, Shape shape, Scalar type, std::endian order,
              std::string_view bytes, Owner owner);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const Shape& shape() const { return shape_; }
  [[nodiscard]] Scalar type() const { return type_; }
  [[nodiscard]] std::size_t rows() const { return shape_.empty() ? 1 : shape_.front(); }
  /// The values in one row.
  [[nodiscard]] std::size_t width() const { return width_; }
  [[nodiscard]] std::size_t size() const { return rows() * width_; }
  /// Mesh::precision, for coordinates of this type.
  [[nodiscard]] double precision() const { return type_ == Scalar::float32 ? 0x1p-24 : 0; }
  /// Whether it views the file's own bytes.
  [[nodiscard]] bool lies_in_file() const;

  // Views. Each fails if the array does not have what is asked for.

  /// Itself, if it has this shape, where `any` stands for any length.
  const StoredArray& expect(std::initializer_list<std::size_t> shape) const;
  [[nodiscard]] StoredArray slice(std::size_t first, std::size_t rows) const;
  /// [row][count]: some neighbouring values of each row.
  [[nodiscard]] StoredArray columns(std::size_t first, std::size_t count = 1) const;
  /// The same values in another shape, of which one length may be `any`. Its rows must be packed.
  [[nodiscard]] StoredArray reshaped(Shape shape) const;

  // Values, counted through all rows.

  [[nodiscard]] double real(std::size_t index) const;
  /// Fails for a real that is no whole number.
  [[nodiscard]] std::int64_t integer(std::size_t index) const;
  [[nodiscard]] Column<double> reals() const;
  [[nodiscard]] Column<std::int64_t> integers() const;
  /// Bytes as UTF-8 text, up to a NUL and without trailing blanks: all of them, or each run along
  /// the last axis.
  [[nodiscard]] std::string text() const;
  [[nodiscard]] std::vector<std::string> texts() const;

  /// From [node][1 to 3]. Fails for a coordinate that is not finite.
  [[nodiscard]] Column<Point> points() const;
  /// The same from one array for each axis.
  [[nodiscard]] static Column<Point> points(std::span<const StoredArray> axes);
  /// From [element][listed node], where `base` stands for node 0 of `nodes`. `columns` has the
  /// place in a row of each canonical node. Fails for a node that does not exist.
  [[nodiscard]] Connectivity connectivity(std::vector<int> columns, std::uint64_t base,
                                          std::size_t nodes) const;

  [[noreturn]] void fail(std::string_view cause) const;

 private:
  friend struct NewValues;

  [[nodiscard]] const std::byte* address(std::size_t row) const { return first_ + row * stride_; }
  [[nodiscard]] bool is_packed() const;
  void lay_out(std::string_view bytes);
  /// Puts `count` values from `first` on at `out`, `step` apart.
  template <class T>
  void convert(std::size_t first, std::size_t count, T* out, std::size_t step = 1) const;
  template <class T>
  [[nodiscard]] Column<T> converted() const;

  io::Input input_;
  std::string name_;
  Shape shape_{0};
  Scalar type_ = Scalar::uint8;
  bool swapped_ = false;
  const std::byte* first_ = nullptr;
  std::size_t width_ = 1;
  std::size_t stride_ = 1;  // bytes from one row to the next
  Owner owner_;
};

}  // namespace meshcheck::containers
