#include "formats/vtk/data_array.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <limits>
#include <utility>

#include "lib/support/parallel.hpp"

namespace meshcheck::vtk {
namespace {

template <class To, class From>
bool holds(From value) {
  if constexpr (std::is_floating_point_v<To>) {
    return true;
  } else if constexpr (std::is_floating_point_v<From>) {
    return std::abs(value) < 0x1p63 && value == std::trunc(value) &&
           std::in_range<To>(static_cast<std::int64_t>(value));
  } else {
    return std::in_range<To>(value);
  }
}

}  // namespace

void Array::fail(std::size_t index, std::string_view cause) const {
  if (!storage.dataset.empty()) storage.input.fail_at(storage.dataset, cause);
  std::size_t place = storage.place;
  if (storage.encoding == Encoding::text && !storage.bytes.empty()) {
    io::Cursor cursor(storage.input, storage.bytes);
    cursor.skip_words(index, "a number");
    if (!cursor.at_end()) place = cursor.offset();
  }
  storage.input.fail(place, cause);
}

void Array::revise(const Array& fresh) {
  values = decode(fresh);
  labels.ids &= type == fresh.type;
  type = fresh.type;
  components = fresh.components;
  tuples = fresh.tuples;
  content = fresh.content;
  revised = true;
}

template <class T>
Column<T> column(const Array& array) {
  const Bytes bytes = decode(array);
  if (array.type == scalar_of<T>())
    return {bytes.view.data(), array.size(), sizeof(T), bytes.owner};

  Buffer<T> values(array.size());
  with_type(array.type, [&]<class From>(From) {
    parallel_for(values.size(), array_grain, [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) {
        const auto value = io::load<From>(bytes.view.data() + i * sizeof(From));
        if (!holds<T>(value)) {
          array.fail(i, fmt::format("value {} of array {} is not a whole number from {} to {}", i,
                                    io::excerpt(array.name), std::numeric_limits<T>::min(),
                                    std::numeric_limits<T>::max()));
        }
        values[i] = static_cast<T>(+value);
      }
    });
  });
  return values;
}

template Column<double> column(const Array&);
template Column<std::int64_t> column(const Array&);
template Column<std::uint8_t> column(const Array&);

Bytes swap_bytes(const Bytes& bytes, Scalar type) {
  const std::size_t width = size_of(type);
  if (width == 1) return bytes;
  Buffer<char> swapped(bytes.view.size());
  const auto swap_all = [&]<class Word>(Word (*swap)(Word)) {
    parallel_for(swapped.size() / width, array_grain, [&](std::size_t begin, std::size_t end) {
      const char* from = bytes.view.data();
      char* to = swapped.data();
      for (std::size_t at = begin * width; at < end * width; at += sizeof(Word)) {
        const Word word = swap(io::load<Word>(from + at));
        std::memcpy(to + at, &word, sizeof word);
      }
    });
  };
  if (width == 2) swap_all(+[](std::uint16_t word) { return __builtin_bswap16(word); });
  if (width == 4) swap_all(+[](std::uint32_t word) { return __builtin_bswap32(word); });
  if (width == 8) swap_all(+[](std::uint64_t word) { return __builtin_bswap64(word); });
  return bytes_of(swapped);
}

Array concatenate(std::span<const Array> arrays) {
  Array whole = arrays.front();
  if (arrays.size() == 1) return whole;
  std::vector<Bytes> parts(arrays.size());
  parallel_for(parts.size(), 1, [&](std::size_t i, std::size_t) { parts[i] = decode(arrays[i]); });
  std::vector<std::size_t> starts{0};
  for (const Bytes& part : parts) starts.push_back(starts.back() + part.view.size());
  Buffer<char> bytes(starts.back());
  parallel_for(parts.size(), 1, [&](std::size_t i, std::size_t) {
    std::ranges::copy(parts[i].view, bytes.data() + starts[i]);
  });
  for (const Array& array : arrays.subspan(1)) whole.tuples += array.tuples;
  whole.storage.bytes = {};
  whole.values = bytes_of(bytes);
  return whole;
}

Array gather(const Array& array, const Column<std::int64_t>& tuples) {
  const Bytes source = decode(array);
  Array gathered{array.name, array.type, array.components, tuples.size()};
  gathered.content = array.content;
  if (array.content == Content::strings) {
    const std::vector<std::string_view> strings = split_strings(source.view);
    std::string bytes;
    for (std::size_t i = 0; i < gathered.size(); ++i) {
      bytes += strings[tuples[i / array.components] * array.components + i % array.components];
      bytes += '\0';
    }
    gathered.values = bytes_of(std::move(bytes));
    return gathered;
  }
  const std::size_t width = array.components * size_of(array.type);
  Buffer<char> bytes(tuples.size() * width);
  parallel_for(tuples.size(), array_grain, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      std::memcpy(&bytes[i * width], source.view.data() + tuples[i] * width, width);
    }
  });
  gathered.values = bytes_of(bytes);
  return gathered;
}

Array slice(const Array& array, std::size_t first, std::size_t tuples) {
  Bytes bytes = decode(array);
  const std::size_t width = array.components * size_of(array.type);
  bytes.view = bytes.view.substr(first * width, tuples * width);
  return {array.name, array.type, array.components, tuples, {}, std::move(bytes)};
}

Array retyped(const Array& array, Scalar type) {
  if (array.type == type || std::max(array.type, type) > Scalar::uint64) return array;
  Array wide = array;
  if (array.type == Scalar::uint64) {
    wide.values = decode(array);
    wide.type = Scalar::int64;  // those that it cannot hold turn negative
  }
  const Column<std::int64_t> values = column<std::int64_t>(wide);
  const std::int64_t least =
      array.type == Scalar::uint64 ? 0 : std::numeric_limits<std::int64_t>::min();
  Array result = array;
  with_type(type, [&]<class T>(T) {
    if constexpr (std::is_integral_v<T>) {
      Buffer<T> narrow(values.size());
      for (std::size_t i = 0; i < values.size(); ++i) {
        if (values[i] < least || !std::in_range<T>(values[i])) return;
        narrow[i] = static_cast<T>(values[i]);
      }
      result.type = type;
      result.values = bytes_of(narrow);
    }
  });
  return result;
}

std::vector<std::string_view> split_strings(std::string_view bytes) {
  std::vector<std::string_view> strings;
  for (std::size_t end = 0; (end = bytes.find('\0')) != std::string_view::npos;) {
    strings.push_back(bytes.substr(0, end));
    bytes.remove_prefix(end + 1);
  }
  return strings;
}

Bytes bytes_of(std::string bytes) {
  const auto kept = std::make_shared<const std::string>(std::move(bytes));
  return {*kept, kept};
}

}  // namespace meshcheck::vtk
