#include "formats/containers/stored_array.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <limits>
#include <stdexcept>

#include "lib/mesh/fill.hpp"

namespace meshcheck::containers {
namespace {

constexpr std::size_t grain = std::size_t{1} << 15;

template <class T>
T load(const std::byte* at, bool swapped) {
  T value;
  std::memcpy(&value, at, sizeof value);
  return swapped ? byte_swapped(value) : value;
}

/// The product of some lengths, or nothing if it overflows.
std::optional<std::size_t> product(std::span<const std::size_t> lengths, std::size_t total = 1) {
  for (const std::size_t length : lengths) {
    if (__builtin_mul_overflow(total, length, &total)) return std::nullopt;
  }
  return total;
}

/// Like "4 x n".
std::string spelled(std::span<const std::size_t> shape) {
  std::string text;
  for (const std::size_t length : shape) {
    text += text.empty() ? "" : " x ";
    text += length == StoredArray::any ? "n" : std::to_string(length);
  }
  return shape.empty() ? "a scalar" : text;
}

std::string unpadded(std::string_view text) {
  text = text.substr(0, text.find('\0'));
  return io::to_utf8(text.substr(0, text.find_last_not_of(' ') + 1));
}

/// The first of some points with a coordinate that is not finite, or `end`.
std::size_t first_not_finite(const Column<Point>& points, std::size_t begin, std::size_t end) {
  // A double is not finite if adding 1 to its exponent carries into the sign.
  const auto carry = [&](std::size_t i) {
    std::uint64_t bits = 0;
    for (const double x : points[i]) {
      bits |= (std::bit_cast<std::uint64_t>(x) & (0x7FFULL << 52)) + (1ULL << 52);
    }
    return bits >> 63;
  };
  std::uint64_t any = 0;
  for (std::size_t i = begin; i < end; ++i) any |= carry(i);
  if (any == 0) return end;
  while (carry(begin) == 0) ++begin;
  return begin;
}

/// The greatest of value - base, in which those below the base wrap round.
template <class T>
std::uint64_t highest_index(const std::byte* at, std::size_t count, T base) {
  T highest = 0;
  for (std::size_t i = 0; i < count; ++i) {
    highest = std::max<T>(highest, load<T>(at + i * sizeof(T), false) - base);
  }
  return highest;
}

/// The same for 32-bit values in the other byte order, whose indices it also puts at `out`.
std::uint32_t swap_indices(const std::byte* at, std::size_t count, std::uint32_t base,
                           std::uint32_t* out) {
  for (std::size_t i = 0; i < count; ++i) out[i] = load<std::uint32_t>(at + 4 * i, true) - base;
  return highest_index<std::uint32_t>(reinterpret_cast<const std::byte*>(out), count, 0);
}

}  // namespace

StoredArray::StoredArray(const io::Input& input, std::string name, Shape shape, Scalar type,
                         std::endian order, std::size_t offset)
    : StoredArray(input, std::move(name), std::move(shape), type, order,
                  input.bytes().substr(std::min(offset, input.bytes().size())), input.owner()) {}

StoredArray::StoredArray(io::Input input, std::string name, Shape shape, Scalar type,
                         std::endian order, std::string_view bytes, Owner owner)
    : input_(std::move(input)),
      name_(std::move(name)),
      shape_(std::move(shape)),
      type_(type),
      swapped_(order != std::endian::native),
      owner_(std::move(owner)) {
  lay_out(bytes);
}

void StoredArray::lay_out(std::string_view bytes) {
  const std::span<const std::size_t> inner = std::span(shape_).subspan(shape_.empty() ? 0 : 1);
  const std::optional<std::size_t> row = product(inner, size_of(type_));
  const std::optional<std::size_t> total = product(shape_, size_of(type_));
  // An empty array could claim any number of rows.
  if (!row || !total || *total > bytes.size() || (*row == 0 && rows() > input_.bytes().size())) {
    fail(fmt::format("the file ends within its {} values; is it cut short?", spelled(shape_)));
  }
  first_ = reinterpret_cast<const std::byte*>(bytes.data());
  stride_ = *row;
  width_ = *row / size_of(type_);
}

bool StoredArray::lies_in_file() const { return owner_ == input_.owner(); }

bool StoredArray::is_packed() const { return rows() < 2 || stride_ == width_ * size_of(type_); }

const StoredArray& StoredArray::expect(std::initializer_list<std::size_t> shape) const {
  const auto fits = [](std::size_t wanted, std::size_t own) {
    return wanted == any || wanted == own;
  };
  if (!std::ranges::equal(shape, shape_, fits)) {
    fail(fmt::format("its shape is {}, but should be {}", spelled(shape_), spelled(shape)));
  }
  return *this;
}

StoredArray StoredArray::slice(std::size_t first, std::size_t rows) const {
  if (first > this->rows() || rows > this->rows() - first) {
    fail(fmt::format("it has {} rows, but {} are needed after row {}", this->rows(), rows, first));
  }
  StoredArray part = *this;
  part.first_ = address(first);
  if (shape_.empty()) part.shape_.emplace_back();
  part.shape_.front() = rows;
  return part;
}

StoredArray StoredArray::columns(std::size_t first, std::size_t count) const {
  if (first > width_ || count > width_ - first) {
    fail(fmt::format("its rows have {} values, but should have {}", width_, first + count));
  }
  StoredArray part = *this;
  if (rows() > 0) part.first_ += first * size_of(type_);
  part.shape_ = {rows(), count};
  part.width_ = count;
  return part;
}

StoredArray StoredArray::reshaped(Shape shape) const {
  if (!is_packed()) throw std::logic_error("an array with gaps cannot be reshaped");
  const std::string wanted = spelled(shape);
  if (const auto open = std::ranges::find(shape, any); open != shape.end()) {
    *open = 1;
    *open = size() / std::max<std::size_t>(1, product(shape).value_or(1));
  }
  if (product(shape) != size()) {
    fail(fmt::format("it has {} values, which do not make {}", size(), wanted));
  }
  StoredArray other = *this;
  other.shape_ = std::move(shape);
  other.lay_out({reinterpret_cast<const char*>(first_), size() * size_of(type_)});
  return other;
}

template <class T>
void StoredArray::convert(std::size_t first, std::size_t count, T* out, std::size_t step) const {
  if (first > size() || count > size() - first) {
    fail(fmt::format("it has {} values, which are too few", size()));
  }
  // Runs of evenly spaced values: the whole array, or else each row.
  const bool even = is_packed() || width_ == 1;
  const std::size_t gap = is_packed() || !even ? size_of(type_) : stride_;
  with_type(type_, [&, swapped = swapped_]<class Stored>(Stored) {
    for (const std::size_t end = first + count; first < end;) {
      const std::size_t run = even ? count : std::min(end - first, width_ - first % width_);
      const std::byte* at = address(first / width_) + first % width_ * sizeof(Stored);
      for (std::size_t i = 0; i < run; ++i) {
        const auto value = load<Stored>(at + i * gap, swapped);
        if constexpr (std::is_integral_v<T> && std::is_floating_point_v<Stored>) {
          if (!(std::abs(value) < 0x1p63) || static_cast<T>(value) != value) {
            fail(fmt::format("value {} is {}, but should be a whole number", first + i, value));
          }
        }
        out[i * step] = static_cast<T>(value);  // NOLINT(bugprone-signed-char-misuse)
      }
      first += run;
      out += first < end ? run * step : 0;
    }
  });
}

template <class T>
Column<T> StoredArray::converted() const {
  if (type_ == scalar_of<T>() && !swapped_ && (is_packed() || width_ == 1)) {
    return {first_, size(), is_packed() ? sizeof(T) : stride_, owner_};
  }
  Buffer<T> values(size());
  parallel_for(size(), grain, [&](std::size_t begin, std::size_t end) {
    convert(begin, end - begin, values.data() + begin);
  });
  return values;
}

double StoredArray::real(std::size_t index) const {
  double value = 0;
  convert(index, 1, &value);
  return value;
}

std::int64_t StoredArray::integer(std::size_t index) const {
  std::int64_t value = 0;
  convert(index, 1, &value);
  return value;
}

Column<double> StoredArray::reals() const { return converted<double>(); }

Column<std::int64_t> StoredArray::integers() const { return converted<std::int64_t>(); }

std::string StoredArray::text() const {
  const std::vector<std::string> one = reshaped({size()}).texts();
  return one.empty() ? "" : one.front();
}

std::vector<std::string> StoredArray::texts() const {
  if (size_of(type_) != 1) fail("it holds numbers, but should hold text");
  const std::size_t length = shape_.empty() ? 1 : shape_.back();
  std::vector<std::string> all;
  for (std::size_t i = 0; i < size(); i += length) {
    all.push_back(
        unpadded({reinterpret_cast<const char*>(address(i / width_) + i % width_), length}));
  }
  return all;
}

Column<Point> StoredArray::points() const {
  if (width_ < 1 || width_ > 3) fail(fmt::format("its points have {} coordinates", width_));
  if (width_ < 3 || type_ != Scalar::float64 || swapped_) {
    std::vector<StoredArray> axes;
    for (std::size_t axis = 0; axis < width_; ++axis) axes.push_back(columns(axis));
    return points(axes);
  }
  Column<Point> all(first_, rows(), stride_, owner_);
  parallel_for(rows(), grain, [&](std::size_t begin, std::size_t end) {
    if (const std::size_t bad = first_not_finite(all, begin, end); bad < end) {
      fail(fmt::format("point {} of {} is not finite", bad + 1, rows()));
    }
  });
  return all;
}

Column<Point> StoredArray::points(std::span<const StoredArray> axes) {
  if (axes.empty() || axes.size() > 3) throw std::logic_error("points have one to three axes");
  const std::size_t count = axes.front().size();
  for (const StoredArray& axis : axes) {
    if (axis.size() == count) continue;
    axis.fail(
        fmt::format("it has {} coordinates, but {} has {}", axis.size(), axes[0].name_, count));
  }
  Buffer<Point> all(count);
  const Column<Point> view(all.data(), count, sizeof(Point));
  // Small pieces, so that the points are still in the cache for the next axis.
  parallel_for(count, grain / 8, [&](std::size_t begin, std::size_t end) {
    if (axes.size() < 3) std::fill(&all[begin], all.data() + end, Point{});
    for (std::size_t axis = 0; axis < axes.size(); ++axis) {
      axes[axis].convert(begin, end - begin, reinterpret_cast<double*>(&all[begin]) + axis, 3);
    }
    if (const std::size_t bad = first_not_finite(view, begin, end); bad < end) {
      const auto finite = [](double x) { return std::isfinite(x); };
      axes[std::ranges::find_if_not(all[bad], finite) - all[bad].begin()].fail(
          fmt::format("point {} of {} is not finite", bad + 1, count));
    }
  });
  return all;
}

Connectivity StoredArray::connectivity(std::vector<int> columns, std::uint64_t base,
                                       std::size_t nodes) const {
  if (!columns.empty() && static_cast<std::size_t>(std::ranges::max(columns)) >= width_) {
    fail(fmt::format("its rows have {} nodes, which are too few", width_));
  }
  if (nodes > std::numeric_limits<std::uint32_t>::max()) fail("it has more than 2^32 nodes");
  // Converts some rows, or names the first node that is wrong.
  const auto convert_rows = [&](std::size_t begin, std::size_t end, std::uint32_t* out) {
    std::vector<std::int64_t> listed((end - begin) * width_);
    convert(begin * width_, listed.size(), listed.data());
    for (std::size_t i = 0; i < listed.size(); ++i) {
      const std::uint64_t node = static_cast<std::uint64_t>(listed[i]) - base;
      if (node >= nodes) {
        fail(fmt::format("row {} of {} lists node {}, but the file has {} nodes, numbered from {}",
                         begin + i / width_ + 1, rows(), listed[i], nodes, base));
      }
      if (out != nullptr) out[i] = static_cast<std::uint32_t>(node);
    }
  };
  const std::size_t bytes = size_of(type_);
  const std::size_t rows_at_once = 1 + grain / 8 / std::max<std::size_t>(1, width_);
  const bool whole = type_ != Scalar::float32 && type_ != Scalar::float64;
  // Below 2^31, a negative number cannot pass for an index.
  const bool plain = whole && is_packed() && base < (1U << 30) && nodes < (1U << 30);
  if (plain && bytes >= 4 && !swapped_) {
    parallel_for(rows(), 8 * rows_at_once, [&](std::size_t begin, std::size_t end) {
      const std::size_t count = (end - begin) * width_;
      const std::uint64_t highest = bytes == 4
                                        ? highest_index<std::uint32_t>(address(begin), count, base)
                                        : highest_index<std::uint64_t>(address(begin), count, base);
      if (highest >= nodes) convert_rows(begin, end, nullptr);
    });
    return {first_, rows(), {stride_, bytes, base, std::move(columns)}, owner_};
  }
  Buffer<std::uint32_t> table(size());
  parallel_for(rows(), rows_at_once, [&](std::size_t begin, std::size_t end) {
    std::uint32_t* const out = table.data() + begin * width_;
    const std::size_t count = (end - begin) * width_;
    if (plain && bytes == 4 && swap_indices(address(begin), count, base, out) < nodes) return;
    convert_rows(begin, end, out);
  });
  return {table.data(), rows(), {width_ * 4, 4, 0, std::move(columns)}, table.owner()};
}

void StoredArray::fail(std::string_view cause) const { input_.fail_at(name_, cause); }

}  // namespace meshcheck::containers
