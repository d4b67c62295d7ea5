// VTK's data arrays, which stay in the file until their values are wanted.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "formats/containers/scalar.hpp"
#include "formats/io/cursor.hpp"
#include "formats/vtk/block_compression.hpp"
#include "lib/mesh/fill.hpp"

namespace meshcheck::vtk {

using containers::Scalar;
using containers::scalar_of;
using containers::size_of;
using containers::with_type;

/// The names of each Scalar in the two kinds of file.
inline constexpr std::array<std::string_view, 10> xml_scalar_names{
    "Int8", "UInt8", "Int16", "UInt16", "Int32", "UInt32", "Int64", "UInt64", "Float32", "Float64"};
inline constexpr std::array<std::string_view, 10> legacy_scalar_names{
    "char",         "unsigned_char", "short",         "unsigned_short", "int",
    "unsigned_int", "vtktypeint64",  "vtktypeuint64", "float",          "double"};

/// Bytes, and what keeps them alive.
struct Bytes {
  std::string_view view{};
  Owner owner{};
};

enum class Encoding : std::uint8_t { text, raw, base64 };

/// The parts of a legacy file's section that change with its array.
struct LegacySection {
  std::string_view whole{};  ///< from the heading to the end of the metadata
  std::string_view type{};   ///< colours name none
  std::string_view count{};  ///< of tuples, if the heading has it
  Scalar scalar{};
  bool colours = false;  ///< bytes, but fractions in a file of text
};

/// Where and how a file holds an array.
struct Storage {
  io::Input input{};
  std::size_t place = 0;     ///< the offset that errors name; 0 if no file holds the array
  std::string_view bytes{};  ///< raw ones may run on past the array
  Encoding encoding = Encoding::text;
  std::endian byte_order = std::endian::big;
  std::size_t header_width = 0;  ///< bytes in a word of the header; legacy arrays have none
  Codec codec = Codec::none;
  LegacySection section{};
  // In place of all that, for an array in a container like HDF5:
  std::string dataset{};           ///< the place that errors name
  std::function<Bytes()> fetch{};  ///< gives its values, packed and native-endian
};

/// Bits decode to a byte each, and strings to their bytes, each string ended by a zero.
enum class Content : std::uint8_t { numbers, bits, strings };

struct InformationKey {
  std::string name{};
  std::string location{};
  std::vector<std::string> values{};
  bool list = false;  ///< else it has one value

  /// VTK saves the ranges that it last worked out, which new values would make untrue.
  [[nodiscard]] bool is_cached_range() const {
    return name.ends_with("_RANGE") && location == "vtkDataArray";
  }
};

/// What a file says about an array's values.
struct Labels {
  std::map<std::size_t, std::string> components{};
  std::vector<InformationKey> keys{};  ///< without the cached ranges
  bool ids = false;                    ///< VTK takes the values as vtkIdType
};

struct Array {
  std::string name{};
  Scalar type = Scalar::float64;
  std::size_t components = 1;
  std::size_t tuples = 0;
  Storage storage{};
  std::optional<Bytes> values{};  ///< packed and native-endian, once decoded
  Content content = Content::numbers;
  Labels labels{};
  bool revised = false;  ///< the values are not those in `storage`

  /// Takes another's values, and keeps its own name, labels and place in the file.
  void revise(const Array& fresh);
  [[nodiscard]] bool is_stored() const { return storage.place != 0; }
  [[nodiscard]] std::size_t size() const { return tuples * components; }
  /// Throws FileError for the value at `index`.
  [[noreturn]] void fail(std::size_t index, std::string_view cause) const;
};

/// The array's values, packed and native-endian; in place if the file has them so.
[[nodiscard]] Bytes decode(const Array& array);

/// Parses an array's values from the text at the cursor.
[[nodiscard]] Bytes parse(io::Cursor& cursor, const Array& array);

/// The values as double, std::int64_t or std::uint8_t. One that is no such integer is an error.
template <class T>
[[nodiscard]] Column<T> column(const Array& array);

/// The same bytes in the other byte order.
[[nodiscard]] Bytes swap_bytes(const Bytes& bytes, Scalar type);

/// The arrays, of one type and width, end to end.
[[nodiscard]] Array concatenate(std::span<const Array> arrays);

/// The array whose tuple i is tuple `tuples[i]` of `array`.
[[nodiscard]] Array gather(const Array& array, const Column<std::int64_t>& tuples);

/// A run of the tuples of an array of numbers.
[[nodiscard]] Array slice(const Array& array, std::size_t first, std::size_t tuples);

/// An array of integers in another type of integer, if that holds them all; else as it is.
[[nodiscard]] Array retyped(const Array& array, Scalar type);

/// The values of an array of strings, from its decoded bytes.
[[nodiscard]] std::vector<std::string_view> split_strings(std::string_view bytes);

[[nodiscard]] Bytes bytes_of(std::string bytes);

template <class T>
[[nodiscard]] Bytes bytes_of(const Buffer<T>& buffer) {
  return {{reinterpret_cast<const char*>(buffer.data()), buffer.size() * sizeof(T)},
          buffer.owner()};
}

/// A column's bytes, copied only if they have gaps.
template <class T>
[[nodiscard]] Bytes packed_bytes(Column<T> values) {
  if (values.stride() != sizeof(T)) {
    values = make_column<T>(values.size(), [&](std::size_t i) { return values[i]; });
  }
  return {{reinterpret_cast<const char*>(values.address(0)), values.size() * sizeof(T)},
          std::make_shared<Column<T>>(values)};
}

/// An array that shares a column's or a buffer's values.
template <class T>
[[nodiscard]] Array make_array(std::string name, const Column<T>& values,
                               std::size_t components = 1) {
  return {std::move(name),     scalar_of<T>(), components, values.size() / components, {},
          packed_bytes(values)};
}

template <class T>
[[nodiscard]] Array make_array(std::string name, const Buffer<T>& values,
                               std::size_t components = 1) {
  return {std::move(name), scalar_of<T>(), components, values.size() / components, {},
          bytes_of(values)};
}

/// Values that one thread takes at a time in a simple pass over an array.
inline constexpr std::size_t array_grain = std::size_t{1} << 16;

}  // namespace meshcheck::vtk
