#include "formats/io/number_run.hpp"

#include <doctest/doctest.h>
#include <fmt/core.h>

#include <cmath>
#include <cstdlib>
#include <random>

#include "formats/io/decimal.hpp"
#include "formats/io/number_grid.hpp"
#include "tests/unit/io/files.hpp"

namespace meshcheck::test {
namespace {

/// Whether the quick conversion took the word. If so, it must agree with the C library's.
bool converts_exactly(const std::string& word) {
  const std::string text = std::string(io::decimal::reach, '7') + ' ' + word;
  double value = 0;
  if (!io::decimal::real(text.data() + text.size(), value)) return false;
  const double truth = std::strtod(word.c_str(), nullptr);
  if (std::bit_cast<std::uint64_t>(value) != std::bit_cast<std::uint64_t>(truth)) FAIL(word);
  return true;
}

TEST_CASE("the quick conversion rounds as strtod does, and takes most coordinates") {
  std::mt19937_64 random(1);
  int taken = 0;
  constexpr int trials = 20'000;
  for (int i = 0; i < trials; ++i) {
    const double x =
        std::ldexp(static_cast<double>(static_cast<std::int64_t>(random())), -50 - i % 30);
    taken += converts_exactly(fmt::format("{:.16g}", x));
    taken += converts_exactly(fmt::format("{:.{}E}", x, 4 + i % 15));
    taken += converts_exactly(fmt::format("{:.{}f}", x, i % 15));
    // Next to the halfway point between two doubles.
    const long double half = (static_cast<long double>(x) + std::nextafter(x, 1e300)) / 2;
    for (const int digits : {17, 18, 19, 20})
      converts_exactly(fmt::format("{:.{}g}", half, digits));
    converts_exactly(std::to_string((random() >> 10 | 1) << i % 11));  // on it
  }
  CHECK(taken > 0.97 * 3 * trials);
  for (const char* word :
       {"0", "-0", "-0.000", "1", "0.99999999999999999", "9999999999999999999"}) {
    CHECK(converts_exactly(word));
  }
}

template <class T, class Careful>
void compare_with_cursor(std::string_view usual, Careful careful) {
  std::mt19937 random(2);
  constexpr std::string_view rare = "0123456789 \t\r\n..--++eEdD#,\x01\xff";
  for (int trial = 0; trial < 800; ++trial) {
    std::string text;
    while (text.size() < (trial % 50 == 0 ? 4000 : 400)) text += usual;
    for (int i = 0; i < 1 + trial % 3; ++i) {
      text.insert(random() % text.size(), 1 + (trial % 5 == 0 ? random() % 30 : 0),
                  rare[random() % rare.size()]);
    }
    const io::Input input = io::Input::from_bytes("a", text);
    io::Cursor one(input);
    if (trial % 2 == 0) one.skip_comments('#');
    io::Cursor other = one;
    std::vector<T> expected;
    std::vector<const char*> expected_ends;
    const std::string error = error_of([&]() -> int {
      while (true) {
        expected.push_back((one.*careful)("x"));
        expected_ends.push_back(one.rest().data());
      }
    });
    CAPTURE(text);
    std::vector<T> values(expected.size() + 40);
    std::vector<const char*> ends(expected.size());
    REQUIRE(error == error_of([&] {
              io::Cursor cursor = other;
              io::read_run(cursor, std::span(values), "x");
            }));
    values.assign(expected.size(), 7);
    io::read_run(other, std::span(values), "x", ends.data());
    REQUIRE((values == expected && ends == expected_ends));
    if (!ends.empty()) REQUIRE((other.rest().data() == ends.back()));
  }
}

TEST_CASE("a run has the values, places and errors of a cursor") {
  compare_with_cursor<double>("-0.5 12 1.25e-03\n0.1234567890123456 7E+0 ", &io::Cursor::real);
  compare_with_cursor<std::uint64_t>("1 23456 12345678\r\n123456789012 0 ", &io::Cursor::natural);
  compare_with_cursor<std::uint64_t>("1 23456 1234567\t\n89 0 ", &io::Cursor::natural);
  compare_with_cursor<std::int64_t>("1 -23456 1234567\n123456789012345 ", &io::Cursor::integer);
}

TEST_CASE("a grid is read only where every row is plain and as wide as the first") {
  using io::Parting;
  const auto grid = io::read_grid<double>("\r\n 1, 2.5,3 \r\n4,\r\n 5, -6e0\r\n", Parting::commas);
  REQUIRE(grid);
  CHECK(std::ranges::equal(grid->values, std::array{1.0, 2.5, 3.0, 4.0, 5.0, -6.0}));
  CHECK((grid->width == 3 && grid->wrapped));
  CHECK(io::read_grid<std::uint64_t>("1\t2\n3 4", Parting::blanks)->width == 2);
  for (const char* text :
       {"", "1,2\n3", "1,,2\n3,4", "1,2\n3 4", "1,2,\n", "1,2\n3,4,5,6", ",1,2", "1,x"}) {
    CHECK_FALSE(io::read_grid<double>(text, Parting::commas));
  }
  for (const char* text : {"1 2\n3\n4", "1 2\n3 4 5\n6", "1 2\r3 4", "1,2", "1 -2", "1 2 % c"}) {
    CHECK_FALSE(io::read_grid<std::uint64_t>(text, Parting::blanks));
  }
}

}  // namespace
}  // namespace meshcheck::test
