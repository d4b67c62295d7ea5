// The types of number that binary files hold.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <tuple>
#include <type_traits>

namespace meshcheck::containers {

enum class Scalar : std::uint8_t {
  int8,
  uint8,
  int16,
  uint16,
  int32,
  uint32,
  int64,
  uint64,
  float32,
  float64
};

/// The C++ type of each Scalar.
using ScalarTypes = std::tuple<std::int8_t, std::uint8_t, std::int16_t, std::uint16_t, std::int32_t,
                               std::uint32_t, std::int64_t, std::uint64_t, float, double>;

/// Returns body(T{}) for the C++ type T of `type`.
template <std::size_t index = 0, class Body>
auto with_type(Scalar type, const Body& body) {
  if constexpr (index + 1 < std::tuple_size_v<ScalarTypes>) {
    if (static_cast<std::size_t>(type) != index) return with_type<index + 1>(type, body);
  }
  return body(std::tuple_element_t<index, ScalarTypes>{});
}

template <class T, std::size_t index = 0>
consteval Scalar scalar_of() {
  if constexpr (std::is_same_v<T, std::tuple_element_t<index, ScalarTypes>>) {
    return static_cast<Scalar>(index);
  } else {
    return scalar_of<T, index + 1>();
  }
}

[[nodiscard]] inline std::size_t size_of(Scalar type) {
  return with_type(type, [](auto value) { return sizeof value; });
}

template <class T>
[[nodiscard]] T byte_swapped(T value) {
  if constexpr (sizeof(T) == 8) {
    return std::bit_cast<T>(__builtin_bswap64(std::bit_cast<std::uint64_t>(value)));
  } else if constexpr (sizeof(T) == 4) {
    return std::bit_cast<T>(__builtin_bswap32(std::bit_cast<std::uint32_t>(value)));
  } else if constexpr (sizeof(T) == 2) {
    return std::bit_cast<T>(__builtin_bswap16(std::bit_cast<std::uint16_t>(value)));
  }
  return value;
}

}  // namespace meshcheck::containers
