#include "formats/io/number_run.hpp"

#include <doctest/doctest.h>
#include <fmt/core.h>

#include <cfenv>
#include <cmath>
#include <cstdlib>
#include <random>

#include "formats/io/decimal.hpp"
#include "formats/io/number_grid.hpp"
#include "tests/unit/io/files.hpp"

namespace meshcheck::test {
namespace {

/// Whether the quick conversion took the word. If so, it must agree with the C library's.
template <class Bytes>
bool converts_exactly_with(const std::string& word) {
  namespace decimal = io::decimal;
  const std::string text = std::string(io::look_back, '7') + ' ' + word + ' ';
  const char* const end = &text.back();
  const auto [digits, divisor] = decimal::fraction_of<Bytes>(end);
  const double value = decimal::nearest(decimal::sum_of(digits), *divisor);
  if (std::isnan(value)) return false;
  char* stop = nullptr;
  const double truth = std::strtod(word.c_str(), &stop);
  if (*stop != '\0' || std::bit_cast<std::uint64_t>(value) != std::bit_cast<std::uint64_t>(truth))
    FAIL(word);
  return true;
}

bool converts_exactly(const std::string& word) {
  const bool taken = converts_exactly_with<io::PlainBytes>(word);
  if (io::has_byte_vectors() && taken != converts_exactly_with<io::BestBytes>(word)) FAIL(word);
  return taken;
}

TEST_CASE("the quick conversion rounds as strtod does, and takes most coordinates") {
  std::mt19937_64 random(1);
  int taken = 0;
  constexpr int trials = 20'000;
  for (int i = 0; i < trials; ++i) {
    const double x =
        std::ldexp(static_cast<double>(static_cast<std::int64_t>(random())), -50 - i % 90);
    taken += converts_exactly(fmt::format("{:.16g}", x));
    taken += converts_exactly(fmt::format("{:.{}E}", x, 4 + i % 15));
    taken += converts_exactly(fmt::format("{:.{}f}", x, i % 15));
    // Next to the halfway point between two doubles.
    const long double half = (static_cast<long double>(x) + std::nextafter(x, 1e300)) / 2;
    for (const int digits : {17, 19, 21, 23})
      converts_exactly(fmt::format("{:.{}g}", half, digits));
    converts_exactly(std::to_string((random() >> 10 | 1) << i % 11));  // on it
  }
  CHECK(taken > 0.97 * 3 * trials);
  for (const char* word : {"0", "-0", "-0.000", "1", "5.", "-.5", "0.99999999999999999",
                           "99999999999999999999999", "-9.9999999999999999999999", "1e-45"}) {
    CHECK(converts_exactly(word));
  }
  for (const char* word : {"-",
                           ".",
                           "-.",
                           "e-5",
                           "-e-5",
                           ".e-5",
                           "1-2",
                           "--1",
                           "1.2.3",
                           "1e-",
                           "1e-46",
                           "1.5e+2",
                           "1-2.5",
                           "--1.5",
                           "+-1.5",
                           "1e5.5",
                           "x1.5",
                           "1.00000000000000000000000",
                           "9007199254740993",
                           "4503599627370496.5",
                           "100000000000000000000000"}) {
    CHECK_FALSE(converts_exactly(word));
  }
}

TEST_CASE("four short integers are converted at once, and no other words") {
  const auto check = []<class Bytes>(Bytes) {
    for (const std::string word :
         {"0", "7654321", "87654321", "987654321", "-1", "1x", "\xb1", ":", "/"}) {
      const std::string text = "9999999999 12\t\t345 " + word + "\n00000009 ";
      const auto after = static_cast<std::uint16_t>(19 + word.size());
      const std::array<std::uint16_t, 4> ends{13, 18, after, static_cast<std::uint16_t>(after + 9)};
      std::array<std::uint64_t, 4> values{};
      const bool usual = word.size() <= 8 && word.find_first_not_of("0123456789") == word.npos;
      REQUIRE(Bytes::four_naturals(text.data(), ends.data(), values.data()) == usual);
      if (usual) CHECK(values == std::array<std::uint64_t, 4>{12, 345, std::stoull(word), 9});
    }
  };
  check(io::PlainBytes{});
  if (io::has_byte_vectors()) check(io::BestBytes{});
}

TEST_CASE("a run is rounded to nearest in any rounding mode") {
  std::string text;
  for (int i = 0; i < 100; ++i) text += "0.10000000000000001 0.29999999999999999 ";
  const io::Input input = io::Input::from_bytes("a", text);
  for (const int mode : {FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO}) {
    std::vector<double> values(200);
    io::Cursor cursor(input);
    std::fesetround(mode);
    io::read_run(cursor, std::span(values), "x");
    std::fesetround(FE_TONEAREST);
    CHECK(std::ranges::count(values, 0.1) + std::ranges::count(values, 0.3) == 200);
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
