// From an array's stored bytes to its values: text, base64, block headers and byte order.
#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <utility>

#include "formats/containers/base64.hpp"
#include "formats/vtk/data_array.hpp"
#include "lib/support/parallel.hpp"
#include "meshcheck/io.hpp"

namespace meshcheck::vtk {
namespace {

template <class T>
Bytes parse_plain(io::Cursor& cursor, const Array& array, std::string_view what) {
  using Wide = std::conditional_t<std::is_floating_point_v<T>, double, std::int64_t>;
  const io::Cursor start = cursor;
  Buffer<Wide> wide(array.size());
  if constexpr (std::is_floating_point_v<T>) {
    cursor.reals({wide.data(), wide.size()}, what);
  } else {
    cursor.integers({wide.data(), wide.size()}, what);
  }
  if constexpr (std::is_same_v<T, Wide>) return bytes_of(wide);

  Buffer<T> narrow(wide.size());
  parallel_for(wide.size(), array_grain, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      narrow[i] = static_cast<T>(wide[i]);
      if constexpr (std::is_integral_v<T>) {
        if (std::in_range<T>(wide[i])) continue;
        io::Cursor culprit = start;
        culprit.skip_words(i, what);
        culprit.fail(fmt::format("{} does not fit the type of array {}",
                                 io::excerpt(culprit.peek()), io::excerpt(array.name)));
      }
    }
  });
  return bytes_of(narrow);
}

/// The slow way, for what a user's own arrays may hold too: NaN, infinity, 64 unsigned bits.
template <class T>
std::optional<Bytes> parse_unusual(io::Cursor& cursor, std::size_t count) {
  Buffer<T> values(count);
  for (T& value : values) {
    if (cursor.at_end()) return std::nullopt;
    const std::string_view word = cursor.word("a number");
    const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
    if (error != std::errc{} || end != word.data() + word.size()) return std::nullopt;
  }
  return bytes_of(values);
}

/// The bytes of one binary XML array: header words, then data.
class Packet {
 public:
  Packet(const Array& array, Bytes bytes) : array_(array), bytes_(std::move(bytes)) {}

  [[noreturn]] void fail(std::string_view cause) const {
    array_.fail(0, fmt::format("array {} {}", io::excerpt(array_.name), cause));
  }
  [[nodiscard]] std::size_t left() const { return bytes_.view.size(); }

  Bytes take(std::uint64_t size) {
    if (size > left()) fail("is cut short");
    const std::string_view taken = bytes_.view.substr(0, size);
    bytes_.view.remove_prefix(size);
    return {taken, bytes_.owner};
  }

  std::uint64_t word() {
    const Storage& storage = array_.storage;
    const char* at = take(storage.header_width).view.data();
    return storage.header_width == 4 ? io::load<std::uint32_t>(at, storage.byte_order)
                                     : io::load<std::uint64_t>(at, storage.byte_order);
  }

  void expect_size(std::uint64_t size) const {
    if (array_.content == Content::strings) {
      if (size > io::unpacked_limit(left())) fail("is cut short");
      return;
    }
    const std::size_t wanted = array_.content == Content::bits
                                   ? (array_.size() + 7) / 8
                                   : array_.size() * size_of(array_.type);
    if (size == wanted) return;
    fail(fmt::format("has {} bytes, but its {} values take {}", size, array_.size(), wanted));
  }

 private:
  const Array& array_;
  Bytes bytes_;
};

/// The header is: blocks, their unpacked size, the last one's (0 if full), and each packed size.
Bytes unpack_blocks(Packet& packet, Codec codec) {
  const std::uint64_t count = packet.word();
  const std::uint64_t full = packet.word();
  const std::uint64_t partial = packet.word();
  const std::uint64_t last = partial == 0 ? full : partial;
  std::uint64_t total = 0;
  if (count > 0 && (last > full || __builtin_mul_overflow(count - 1, full, &total) ||
                    __builtin_add_overflow(total, last, &total))) {
    packet.fail("has a damaged compression header");
  }
  packet.expect_size(total);
  if (total == 0) return {};

  std::vector<std::uint64_t> starts{0};
  for (std::uint64_t block = 0; block < count; ++block) {
    const std::uint64_t size = packet.word();
    if (size > packet.left() || starts.back() > packet.left()) packet.fail("is cut short");
    starts.push_back(starts.back() + size);
  }
  const Bytes packed = packet.take(starts.back());

  Buffer<char> bytes(total);
  const std::size_t blocks_at_a_time = 1 + (std::size_t{1} << 18) / full;
  parallel_for(count, blocks_at_a_time, [&](std::size_t begin, std::size_t end) {
    Unpacker unpacker(codec);
    for (std::size_t i = begin; i < end; ++i) {
      if (!unpacker.unpack(packed.view.substr(starts[i], starts[i + 1] - starts[i]),
                           {&bytes[i * full], i + 1 < count ? full : last})) {
        packet.fail(fmt::format("is damaged in compressed block {} of {}", i + 1, count));
      }
    }
  });
  return bytes_of(bytes);
}

/// The array's bytes in the file's byte order.
Bytes unwrap(const Array& array) {
  const Storage& storage = array.storage;
  Bytes bytes{storage.bytes, storage.input.owner()};
  if (storage.header_width == 0) return bytes;
  if (storage.encoding == Encoding::base64) {
    const std::optional<Buffer<char>> decoded = containers::from_base64(storage.bytes);
    if (!decoded) {
      array.fail(0, fmt::format("array {} is not valid base64", io::excerpt(array.name)));
    }
    bytes = bytes_of(*decoded);
  }
  if (array.size() == 0 && bytes.view.empty()) return {};
  Packet packet(array, std::move(bytes));
  if (storage.codec != Codec::none) return unpack_blocks(packet, storage.codec);
  const std::uint64_t size = packet.word();
  packet.expect_size(size);
  return packet.take(size);
}

/// The first bit is the highest of its byte.
Bytes unpack_bits(const Array& array) {
  const Bytes packed = unwrap(array);
  return packed_bytes(make_column<std::uint8_t>(array.size(), [&](std::size_t i) {
    return (static_cast<unsigned char>(packed.view[i / 8]) >> (7 - i % 8)) & 1;
  }));
}

/// Those of an XML file. As text, they are the codes of their bytes.
Bytes decode_strings(const Array& array) {
  const Storage& storage = array.storage;
  Bytes bytes;
  if (storage.encoding == Encoding::text) {
    std::string codes;
    for (io::Cursor cursor(storage.input, storage.bytes); !cursor.at_end();) {
      codes += static_cast<char>(cursor.int32("the code of a character"));
    }
    bytes = bytes_of(std::move(codes));
  } else {
    bytes = unwrap(array);
  }
  if (std::cmp_not_equal(std::ranges::count(bytes.view, '\0'), array.size()) ||
      (!bytes.view.empty() && bytes.view.back() != '\0')) {
    array.fail(0, fmt::format("array {} does not have the {} strings that it should",
                              io::excerpt(array.name), array.size()));
  }
  return bytes;
}

}  // namespace

Bytes parse(io::Cursor& cursor, const Array& array) {
  cursor.require(array.size(), 1, fmt::format("the values of array {}", io::excerpt(array.name)));
  const std::string what = fmt::format("a value of array {}", io::excerpt(array.name));
  return with_type(array.type, [&]<class T>(T) {
    const io::Cursor start = cursor;
    try {
      return parse_plain<T>(cursor, array, what);
    } catch (const FileError&) {
      cursor = start;
      if (std::optional<Bytes> values = parse_unusual<T>(cursor, array.size())) return *values;
      throw;
    }
  });
}

Bytes decode(const Array& array) {
  if (array.values) return *array.values;
  const Storage& storage = array.storage;
  if (storage.fetch) return storage.fetch();
  if (array.size() == 0 && storage.bytes.empty()) return {};
  if (array.content == Content::strings) return decode_strings(array);
  if (storage.encoding == Encoding::text) {
    io::Cursor cursor(storage.input, storage.bytes);
    Bytes values = parse(cursor, array);
    if (!cursor.at_end()) {
      cursor.fail(fmt::format("array {} has more than the {} values that it should",
                              io::excerpt(array.name), array.size()));
    }
    return values;
  }
  if (array.content == Content::bits) return unpack_bits(array);
  const Bytes bytes = unwrap(array);
  return storage.byte_order == std::endian::native ? bytes : swap_bytes(bytes, array.type);
}

}  // namespace meshcheck::vtk
