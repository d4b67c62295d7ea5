#include "formats/mfem/read/sections.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace meshcheck::mfem {
namespace {

std::string out_of_range(std::string_view what, std::int64_t value, int low, int high) {
  if (high == IntegerRows::most && value < low) {
    return fmt::format("expected {} of at least {}, found {}", what, low, value);
  }
  return fmt::format("expected {} from {} to {}, found {}", what, low, high, value);
}

/// A bare word, or text in double quotes with backslash escapes.
std::string read_set_name(io::Cursor& cursor) {
  if (cursor.at_end() || cursor.rest().front() != '"') {
    return std::string(cursor.word("the name of an attribute set"));
  }
  const std::string_view text = cursor.rest();
  std::string name;
  for (std::size_t i = 1; i < text.size(); ++i) {
    if (text[i] == '"') {
      cursor.seek(cursor.offset() + i + 1);
      return name;
    }
    if (text[i] == '\\' && i + 1 < text.size()) ++i;
    name += text[i];
  }
  cursor.fail("the name of an attribute set has no closing quote");
}

/// Adds the rows that follow for as long as they plainly have the shape of the last cell.
void add_like_cells(IntegerRows& rows, Cells& cells) {
  const Shape shape = cells.shapes.back();
  const std::size_t corners = corner_count(shape);
  const std::size_t width = 2 + corners;
  const auto words = rows.take_while(width, [&](const std::int64_t* row) {
    std::uint64_t bits = 0;
    for (std::size_t i = 0; i < width; ++i) bits |= row[i];
    return bits <= IntegerRows::most && row[1] == geometry_code(shape);
  });
  const std::size_t first = cells.size();
  const std::size_t count = words.size() / width;
  const std::size_t start = cells.vertices.size();
  cells.shapes.resize(first + count, shape);
  cells.attributes.resize(first + count);
  cells.starts.resize(first + count + 1);
  cells.vertices.resize(start + count * corners);
  for (std::size_t row = 0; row < count; ++row) {
    cells.attributes[first + row] = static_cast<int>(words[row * width]);
    cells.starts[first + row + 1] = start + (row + 1) * corners;
    for (std::size_t i = 0; i < corners; ++i)
      cells.vertices[start + row * corners + i] = static_cast<Index>(words[row * width + 2 + i]);
  }
}

}  // namespace

void fail_ahead(io::Cursor cursor, std::size_t words, std::string_view cause) {
  cursor.skip_words(words, "a number");
  cursor.input().fail(next_word(cursor), cause);
}

int read_within(io::Cursor& cursor, int low, int high, std::string_view what) {
  const std::int64_t value = cursor.integer(what);
  if (value < low || value > high) cursor.fail(out_of_range(what, value, low, high));
  return static_cast<int>(value);
}

bool looks_numeric(std::string_view word) { return word.find_first_of("+-.0123456789") == 0; }

IntegerRows::IntegerRows(io::Cursor& cursor, std::size_t shortest, std::string_view what)
    : cursor_(&cursor),
      batch_start_(cursor),
      what_(fmt::format("an integer in the list of {}", what)),
      shortest_(shortest),
      size_(read_within(cursor, 0, most, fmt::format("a count of {}", what))) {
  cursor.require(size_, 2 * shortest, what);
}

void IntegerRows::refill() {
  constexpr std::size_t largest_batch = std::size_t{1} << 18;
  const std::size_t certain = 1 + (size_ - row_) * shortest_;
  const std::size_t size = std::min(certain, largest_batch);
  if (size > room_.size()) room_ = Buffer<std::int64_t>(size);
  batch_ = std::span(room_).first(size);
  batch_start_ = *cursor_;
  cursor_->integers(batch_, what_);
  used_ = 0;
}

Shape IntegerRows::shape(int code, int dimension) const {
  if (code < 0 || code >= shape_count) fail(fmt::format("{} is no known geometry type", code));
  const auto found = static_cast<Shape>(code);
  if (meshcheck::dimension(found) != dimension) {
    fail(fmt::format("expected a geometry of dimension {}, found {} ({})", dimension, code,
                     name(found)));
  }
  return found;
}

void IntegerRows::fail(std::string_view cause) const { fail_ahead(batch_start_, used_ - 1, cause); }

void IntegerRows::refuse(int low, int high, std::string_view what) const {
  fail(out_of_range(what, batch_[used_ - 1], low, high));
}

CellSection::CellSection(io::Cursor& cursor, int dimension, std::string_view what) : start(cursor) {
  IntegerRows rows(cursor, dimension + 3, what);  // a simplex has the shortest row
  std::array<Index, 8> vertices{};
  while (rows.next_row()) {
    const int attribute = rows.attribute();
    const Shape shape = rows.shape(rows.next(0, IntegerRows::most, "a geometry type"), dimension);
    if (cells.size() == 0) cells.reserve(rows.size(), shape);
    for (int i = 0; i < corner_count(shape); ++i) vertices[i] = rows.vertex();
    cells.add(shape, attribute, vertices);
    add_like_cells(rows, cells);
  }
  text = {start.offset(), cursor.offset()};
}

void CellSection::check_vertices(std::size_t count) const {
  std::int32_t gaps = 0;  // vertices and their count are below 2^31, so the sign tells
  for (const Index vertex : cells.vertices) gaps |= static_cast<std::int32_t>(count - 1 - vertex);
  if (gaps >= 0) return;
  const auto bad = std::ranges::find_if(cells.vertices, [&](Index id) { return id >= count; });
  const std::size_t at = bad - cells.vertices.begin();
  const std::size_t rows = std::ranges::upper_bound(cells.starts, at) - cells.starts.begin();
  fail_ahead(
      start, 1 + 2 * rows + at,
      fmt::format("vertex {} is missing: the file has {} vertices, numbered from 0", *bad, count));
}

int read_dimension(io::Cursor& cursor) {
  cursor.expect("dimension");
  return read_within(cursor, 1, 3, "a dimension");
}

std::size_t read_vertex_count(io::Cursor& cursor) {
  cursor.expect("vertices");
  return read_within(cursor, 0, IntegerRows::most, "a count of vertices");
}

std::vector<AttributeSet> read_attribute_sets(io::Cursor& cursor) {
  std::vector<AttributeSet> sets;
  for (std::size_t left = cursor.count("attribute sets", 4); left > 0; --left) {
    AttributeSet& set = sets.emplace_back(AttributeSet{read_set_name(cursor), {}});
    set.attributes.resize(cursor.count("attributes", 2));
    for (int& attribute : set.attributes) attribute = cursor.int32("an attribute");
  }
  return sets;
}

}  // namespace meshcheck::mfem
