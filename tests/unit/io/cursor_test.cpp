#include "formats/io/cursor.hpp"

#include <doctest/doctest.h>
#include <fmt/core.h>

#include <cmath>
#include <random>

#include "formats/io/words.hpp"
#include "lib/support/parallel.hpp"
#include "tests/unit/io/files.hpp"

namespace meshcheck::test {
namespace {

io::Input text_input(std::string text) { return io::Input::from_bytes("a", std::move(text)); }

double real_of(std::string text) {
  const io::Input input = text_input(std::move(text));
  return io::Cursor(input).real("x");
}

std::int64_t integer_of(std::string text) {
  const io::Input input = text_input(std::move(text));
  return io::Cursor(input).integer("n");
}

TEST_CASE("integers of every length read the same in the middle and at the end of a file") {
  std::int64_t value = 0;
  for (int digits = 1; digits <= 18; ++digits) {
    value = 10 * value + (digits * 7) % 10;
    for (const char* after : {"", " ", "\r\n1 2 3 4 5", "\t\t\t\t\t\t\t\t"}) {
      CHECK(integer_of(fmt::format("{}{}", value, after)) == value);
      CHECK(integer_of(fmt::format(" +{}{}", value, after)) == value);
      CHECK(integer_of(fmt::format("\n-{}{}", value, after)) == -value);
    }
  }
}

TEST_CASE("an integer with any other byte in it is refused") {
  for (int byte = 0; byte < 256; ++byte) {
    const auto c = static_cast<char>(byte);
    if (io::is_space(c) || (c >= '0' && c <= '9')) continue;
    CHECK(mentions(error_of([&] { return integer_of(fmt::format("12{}4        ", c)); }),
                   "expected n"));
  }
  for (const char* word : {"+", "-", "+-1", "1.0", "0x10"}) {
    CHECK(mentions(error_of([&] { return integer_of(word); }), "expected n"));
  }
}

TEST_CASE("an integer outside its type is refused, not wrapped") {
  const io::Input input = text_input("2147483648\n-1\n18446744073709551616");
  CHECK(error_of([&] { return io::Cursor(input).int32("a tag"); }) ==
        "a: line 1: '2147483648' is too large for a tag");
  CHECK(error_of([&] { return io::Cursor(input, 10).natural("a tag"); }) ==
        "a: line 2: expected a tag, found '-1'");
  CHECK(mentions(error_of([&] { return io::Cursor(input, 13).natural("a tag"); }), "too large"));
}

TEST_CASE("reals are correctly rounded in every spelling") {
  CHECK(real_of("0.1") == 0.1);
  CHECK(real_of("+.5") == 0.5);
  CHECK(real_of("-2.5D+02") == -250);
  CHECK(real_of("1.d-1") == 0.1);
  CHECK(real_of("9007199254740993") == 0x1p53);
  CHECK(real_of("9007199254740993.0000000000000000000001") == 0x1p53 + 2);
  CHECK(real_of("4.9e-324") == 0x1p-1074);
  CHECK(real_of("1e-999") == 0);
}

TEST_CASE("a real must be finite and whole") {
  for (const char* word : {"nan", "-inf", "1e999", "1D999", "+Infinity"}) {
    CHECK(mentions(error_of([&] { return real_of(word); }), "not a finite number"));
  }
  for (const char* word : {"1e", "1.5x", "1.0-2.0", ".", "+-1"}) {
    CHECK(mentions(error_of([&] { return real_of(word); }), "expected x, found"));
  }
  CHECK(mentions(error_of([] { return real_of("1,5"); }), "decimal point"));
  CHECK(mentions(error_of([] { return real_of(" \n"); }), "line 1: expected x, but the file ends"));
}

TEST_CASE("words, lines and comments") {
  const io::Input input = text_input("  title here \r\n\r\nlast\r# one\n # two\nkey 7# three\n8");
  io::Cursor cursor(input);
  CHECK(cursor.line() == "title here");
  CHECK(cursor.line().empty());
  CHECK(cursor.line() == "last");
  cursor.skip_comments('#');
  CHECK_FALSE(cursor.accept("ke"));
  cursor.expect("key");
  CHECK(cursor.integer("n") == 7);
  CHECK(cursor.word("n") == "8");
  CHECK(cursor.at_end());
}

TEST_CASE("a count that the file cannot hold is refused") {
  const io::Input input = text_input("4611686018427387904 1 2");
  CHECK(mentions(error_of([&] { return io::Cursor(input).count("nodes", 4); }), "cannot fit"));
  CHECK(mentions(error_of([&] { return io::Cursor(input).take(1ULL << 62, 4, "nodes"); }),
                 "cut short"));
}

TEST_CASE("binary values come in either byte order") {
  const io::Input input = text_input("\x01\x02\x03\x04\x05");
  io::Cursor cursor(input);
  cursor.set_byte_order(std::endian::big);
  CHECK(cursor.binary<std::uint16_t>("n") == 0x0102);
  cursor.set_byte_order(std::endian::little);
  CHECK(cursor.binary<std::uint16_t>("n") == 0x0403);
  CHECK(mentions(error_of([&] { return cursor.binary<std::uint16_t>("n"); }), "byte 5"));
}

// Long numbers and then short ones, so that the guess of where they end overshoots.
std::string listing(std::vector<double>& values, std::string_view aside) {
  std::mt19937_64 random(1);
  std::string text;
  for (std::size_t i = 0; i < values.size(); ++i) {
    values[i] = i < values.size() / 4 ? std::ldexp(random(), -70) : random() % 10;
    text += fmt::format("{}{}", values[i], i % 3 == 2 ? " \r\n" : " ");
    if (i == values.size() / 2) text += aside;
  }
  return text;
}

TEST_CASE("many numbers read the same on any number of threads, and stop at the last") {
  for (const std::string_view aside : {"", "# 1 2 3\n"}) {
    std::vector<double> expected(120'000);
    const io::Input input = text_input(listing(expected, aside) + "END of the numbers");
    for (const int threads : {1, 2, 5}) {
      with_threads(threads, [&] {
        io::Cursor cursor(input);
        cursor.skip_comments('#');
        std::vector<double> values(expected.size());
        cursor.reals(values, "x");
        CHECK((values == expected));
        CHECK(cursor.word("the end") == "END");
      });
    }
  }
}

TEST_CASE("a far byte is found where a plain search finds it") {
  std::string text(3 << 20, ' ');
  CHECK(io::find_far(text, '<') == std::string::npos);
  for (const std::size_t at : {(3 << 20) - 1, 1 << 20, (1 << 18) + 7, 1 << 18, (1 << 18) - 1, 3}) {
    text[at] = '<';
    for (const std::size_t from : {0, 7, 3 << 20})
      CHECK(io::find_far(text, '<', from) == text.find('<', from));
  }
}

TEST_CASE("skipping many words stops after the last") {
  constexpr int count = 20000;
  std::string text;
  for (int i = 0; i < count; ++i) text += std::to_string(i) + (i % 7 == 0 ? " \r\n" : " ");
  const io::Input input = text_input(text);
  for (int skipped = 0; skipped < count; skipped += 331) {
    io::Cursor cursor(input);
    cursor.skip_words(skipped, "a word");
    CHECK(cursor.int32("a word") == skipped);
  }
  CHECK_THROWS(io::Cursor(input).skip_words(count + 1, "a word"));
}

TEST_CASE("a fault among many numbers is named by its line") {
  std::string text;
  for (int line = 1; line <= 90'000; ++line) text += line % 40'000 == 0 ? "oops\n" : "12345\n";
  std::vector<std::int64_t> values(80'000);
  const auto fault = [&](const io::Input& input) {
    return error_of([&] { with_threads(3, [&] { io::Cursor(input).integers(values, "n"); }); });
  };
  CHECK(fault(text_input(text)) == "a: line 40000: expected n, found 'oops'");
  CHECK(mentions(fault(text_input(text.substr(0, 6 * 30'000))),
                 "line 30000: expected n, but the file ends"));
}

}  // namespace
}  // namespace meshcheck::test
