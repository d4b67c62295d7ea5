#include "formats/medit/tables.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <utility>

#include "lib/mesh/fill.hpp"
#include "lib/support/parallel.hpp"

namespace meshcheck::medit {
namespace {

constexpr std::size_t row_grain = 1 << 14;

/// Fails at one of the words that follow `start`.
[[noreturn]] void fail_at_word(io::Cursor start, std::size_t word, std::string_view cause) {
  start.skip_words(word + 1, "a number");
  start.fail(cause);
}

Vertices read_text_vertices(io::Cursor& in, std::size_t rows, std::size_t dimension) {
  const io::Cursor start = in;
  const std::size_t width = dimension + 1;
  Buffer<double> values(rows * width);
  in.reals(values, "a vertex's coordinate or reference");
  std::atomic<bool> have_references = false;
  parallel_for(rows, row_grain, [&](std::size_t begin, std::size_t end) {
    bool any = false;
    for (std::size_t at = begin * width + dimension; at < end * width; at += width) {
      if (values[at] == 0) continue;
      if (values[at] != std::trunc(values[at])) {
        fail_at_word(start, at,
                     fmt::format("expected a vertex's reference, found {}; is Dimension right?",
                                 values[at]));
      }
      any = true;
      values[at] = 0;  // in a plane, it then serves as z
    }
    if (any) have_references = true;
  });
  return {{values.data(), rows, width * sizeof(double), values.owner()}, have_references};
}

Vertices read_binary_vertices(io::Cursor& in, int version, std::size_t rows,
                              std::size_t dimension) {
  const std::size_t real_bytes = version == 1 ? 4 : 8;
  const std::size_t stride = dimension * real_bytes + (version == 4 ? 8 : 4);
  const std::size_t offset = in.offset();
  const char* const first = in.take(rows, stride, "vertices").data();
  const std::endian order = in.byte_order();
  const auto convert = [&](std::size_t row) {
    Point point{};
    for (std::size_t axis = 0; axis < dimension; ++axis) {
      const char* at = first + row * stride + axis * real_bytes;
      point[axis] = real_bytes == 4 ? io::load<float>(at, order) : io::load<double>(at, order);
    }
    return point;
  };
  const bool in_place = dimension == 3 && real_bytes == 8 && order == std::endian::native;
  const Column<Point> points = in_place ? Column<Point>(first, rows, stride, in.input().owner())
                                        : make_column<Point>(rows, convert);

  std::atomic<bool> have_references = false;
  parallel_for(rows, row_grain, [&](std::size_t begin, std::size_t end) {
    std::uint32_t bits = 0;  // of references, which take one word or two
    for (std::size_t row = begin; row < end; ++row) {
      const auto [x, y, z] = points[row];
      if (!std::isfinite(x) || !std::isfinite(y) || !std::isfinite(z)) {
        in.input().fail(offset + row * stride, "a coordinate is not finite");
      }
      bits |= io::load<std::uint32_t>(first + row * stride + dimension * real_bytes) |
              io::load<std::uint32_t>(first + (row + 1) * stride - 4);
    }
    if (bits != 0) have_references = true;
  });
  return {points, have_references};
}

}  // namespace

Vertices read_vertices(io::Cursor& in, int version, std::size_t rows, int dimension) {
  return version == 0 ? read_text_vertices(in, rows, dimension)
                      : read_binary_vertices(in, version, rows, dimension);
}

ElementRows::ElementRows(io::Cursor& in, int version, std::size_t rows, std::size_t nodes)
    : start_(in),
      is_text_(version == 0),
      rows_(rows),
      nodes_(nodes),
      width_(is_text_ || version == 4 ? 8 : 4),
      order_(in.byte_order()) {
  if (is_text_) {
    Buffer<std::int64_t> values(rows * (nodes + 1));
    in.integers(values, "an element's vertex or reference");
    first_ = reinterpret_cast<const char*>(values.data());
    owner_ = values.owner();
  } else {
    first_ = in.take(rows, (nodes + 1) * width_, "elements").data();
    owner_ = in.input().owner();
  }
}

std::vector<ElementRows::Run> ElementRows::references() const {
  const auto extend = [](std::vector<Run>& runs, const Run& run) {
    if (runs.empty() || runs.back().reference != run.reference) return runs.push_back(run);
    runs.back().rows += run.rows;
  };
  std::vector<std::vector<Run>> pieces(rows_ / row_grain + 1);
  parallel_for(rows_, row_grain, [&](std::size_t begin, std::size_t end) {
    for (std::size_t row = begin; row < end; ++row) {
      const std::int64_t reference = value(row, nodes_);
      if (!std::in_range<int>(reference)) {
        fail(row, nodes_, fmt::format("{} is too large for an element's reference", reference));
      }
      extend(pieces[begin / row_grain], {static_cast<int>(reference), 1});
    }
  });
  std::vector<Run> runs;
  for (const std::vector<Run>& piece : pieces) {
    for (const Run& run : piece) extend(runs, run);
  }
  return runs;
}

Connectivity ElementRows::connectivity(const std::vector<int>& columns,
                                       std::size_t vertices) const {
  parallel_for(rows_, row_grain, [&](std::size_t begin, std::size_t end) {
    for (std::size_t row = begin; row < end; ++row) {
      for (std::size_t i = 0; i < nodes_; ++i) {
        if (static_cast<std::uint64_t>(value(row, i)) - 1 < vertices) continue;
        fail(row, i, fmt::format("vertex {} is not among the {} listed", value(row, i), vertices));
      }
    }
  });
  if (order_ == std::endian::native) {
    return {first_, rows_, {(nodes_ + 1) * width_, width_, 1, columns}, owner_};
  }
  return make_connectivity(rows_, nodes_, [&](std::size_t row, std::size_t node) {
    return static_cast<std::size_t>(value(row, columns[node]) - 1);
  });
}

void ElementRows::fail(std::size_t row, std::size_t column, std::string_view cause) const {
  const std::size_t index = row * (nodes_ + 1) + column;
  if (is_text_) fail_at_word(start_, index, cause);
  start_.input().fail(start_.offset() + index * width_, cause);
}

}  // namespace meshcheck::medit
