// Reading the sections that several kinds of MFEM file have in common.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "formats/io/cursor.hpp"
#include "formats/mfem/side_numbering.hpp"

namespace meshcheck::mfem {

/// Offsets into a file.
struct TextRange {
  std::size_t begin = 0;
  std::size_t end = 0;
};

/// Where the next word starts.
[[nodiscard]] inline std::size_t next_word(io::Cursor& cursor) {
  static_cast<void>(cursor.at_end());
  return cursor.offset();
}

/// Throws FileError at the word that comes `words` after the cursor.
[[noreturn]] void fail_ahead(io::Cursor cursor, std::size_t words, std::string_view cause);

/// An integer in [low, high].
int read_within(io::Cursor& cursor, int low, int high, std::string_view what);

/// Whether a word can only have been meant as a number.
[[nodiscard]] bool looks_numeric(std::string_view word);

/// Rows of integers whose lengths are known only as they are read. They are parsed in batches,
/// on all threads, and the cursor never passes the last row.
class IntegerRows {
 public:
  /// Reads the count of rows, each of which has at least `shortest` integers.
  IntegerRows(io::Cursor& cursor, std::size_t shortest, std::string_view what);

  [[nodiscard]] std::size_t size() const { return size_; }
  /// Moves to the next row, if there is one.
  bool next_row() { return row_++ < size_; }
  /// The row's next integer, which must be in [low, high].
  int next(int low, int high, std::string_view what) {
    if (used_ == batch_.size()) refill();
    const std::int64_t value = batch_[used_++];
    if (value < low || value > high) refuse(low, high, what);
    return static_cast<int>(value);
  }
  int attribute() { return next(-most, most, "an attribute"); }
  Index vertex() { return next(0, most, "a vertex number"); }
  /// Passes over the next rows of `width` integers for as long as they are already parsed and pass
  /// the test, and returns them. Call it between rows.
  template <class Test>
  std::span<const std::int64_t> take_while(std::size_t width, const Test& test) {
    const std::size_t start = used_;
    for (; row_ < size_ && width <= batch_.size() - used_ && test(&batch_[used_]); ++row_)
      used_ += width;
    return batch_.subspan(start, used_ - start);
  }
  /// The shape that the last integer stands for, which must have this dimension.
  [[nodiscard]] Shape shape(int code, int dimension) const;
  /// Throws FileError at the last integer.
  [[noreturn]] void fail(std::string_view cause) const;

  static constexpr int most = std::numeric_limits<int>::max();

 private:
  void refill();
  [[noreturn]] void refuse(int low, int high, std::string_view what) const;

  io::Cursor* cursor_;
  io::Cursor batch_start_;
  std::string what_;
  std::size_t shortest_;
  std::size_t size_;
  std::size_t row_ = 0;
  Buffer<std::int64_t> room_;
  std::span<std::int64_t> batch_;
  std::size_t used_ = 0;
};

/// A count and rows of `attribute geometry vertices`.
struct CellSection {
  CellSection(io::Cursor& cursor, int dimension, std::string_view what);
  /// The count of vertices comes later in the file than their use.
  void check_vertices(std::size_t count) const;

  io::Cursor start;
  Cells cells;
  TextRange text;
};

int read_dimension(io::Cursor& cursor);
/// The count that follows `vertices`; the file need not list that many.
std::size_t read_vertex_count(io::Cursor& cursor);

struct AttributeSet {
  std::string name;  ///< byte for byte
  std::vector<int> attributes;
};

[[nodiscard]] std::vector<AttributeSet> read_attribute_sets(io::Cursor& cursor);

}  // namespace meshcheck::mfem
