#include "formats/io/input.hpp"

#include <doctest/doctest.h>
#include <sys/stat.h>
#include <zlib.h>

#include <thread>

#include "tests/unit/io/files.hpp"

namespace meshcheck::test {
namespace {

using namespace std::string_literals;

std::string gzipped(const std::string& plain) {
  const ScratchFolder folder;
  gzFile file = gzopen((folder / "a.gz").c_str(), "wb");
  gzwrite(file, plain.data(), plain.size());
  gzclose(file);
  return folder.get("a.gz");
}

std::string content_of(std::string bytes) {
  return std::string(io::Input::from_bytes("a", std::move(bytes)).bytes());
}

TEST_CASE("files, empty files and pipes are read") {
  const ScratchFolder folder;
  CHECK(io::Input::open(folder.put("a", "text")).bytes() == "text");
  CHECK(io::Input::open(folder.put("b", "")).bytes().empty());

  const std::string large(200'000, 'x');
  REQUIRE(::mkfifo((folder / "pipe").c_str(), 0600) == 0);
  std::thread writer([&] { folder.put("pipe", large); });
  CHECK((io::Input::open(folder / "pipe").bytes() == large));
  writer.join();
}

TEST_CASE("what cannot be read is named") {
  const ScratchFolder folder;
  CHECK(mentions(error_of([&] { return io::Input::open(folder / "none"); }),
                 "none: cannot be read: No such file"));
  CHECK(mentions(error_of([&] { return io::Input::open(folder / ""); }), "is a directory"));
  CHECK(mentions(error_of([] { return io::Input::open("/dev/zero"); }), "is a device"));
}

TEST_CASE("gzip is undone, member after member") {
  const std::string large(300'000, 'x');
  CHECK((content_of(gzipped(large)) == large));
  CHECK(content_of(gzipped("one ") + gzipped("") + gzipped("two") + "\0\0"s) == "one two");
  CHECK(content_of(gzipped("\xEF\xBB\xBFmarked")) == "marked");
}

TEST_CASE("damaged gzip is refused") {
  const std::string whole = gzipped("some text to pack");
  for (std::size_t size = 2; size < whole.size(); ++size) {
    CHECK(mentions(error_of([&] { return content_of(whole.substr(0, size)); }), "cut short"));
  }
  std::string flipped = whole;
  flipped[whole.size() - 6] ^= 1;  // in the checksum
  CHECK(mentions(error_of([&] { return content_of(flipped); }), "damaged"));
  CHECK(mentions(error_of([&] { return content_of(whole + "more"); }), "other data follows"));
}

TEST_CASE("gzip that unpacks out of all proportion is refused") {
  const std::string member = gzipped(std::string(1 << 20, ' '));
  std::string bomb;
  for (int i = 0; i < 170; ++i) bomb += member;
  CHECK(mentions(error_of([&] { return content_of(bomb); }), "unpacks to over"));
}

TEST_CASE("UTF-16 becomes UTF-8, in either order, with or without a mark") {
  const std::u16string text = u"$MeshFormat \u00e9\u20ac\U0001F600";
  for (const std::u16string& units : {text, u'\uFEFF' + text}) {
    std::string little;
    std::string big;
    for (const char16_t unit : units) {
      little += {static_cast<char>(unit), static_cast<char>(unit >> 8)};
      big += {static_cast<char>(unit >> 8), static_cast<char>(unit)};
    }
    CHECK(content_of(little) == "$MeshFormat \u00e9\u20ac\U0001F600");
    CHECK(content_of(big) == content_of(little));
  }
}

TEST_CASE("names are UTF-8 or else Latin-1") {
  CHECK(io::to_utf8("W\u00e4nde \U0001F600") == "W\u00e4nde \U0001F600");
  CHECK(io::to_utf8("W\xE4nde") == "W\u00e4nde");
  CHECK(io::to_utf8("\xC0\xAF") == "\u00c0\u00af");  // an overlong '/'
}

TEST_CASE("an excerpt is short and inert") {
  CHECK(io::excerpt("\x1b[2J\u00e9\xFF\xC2\x9B") == "'\\x1b[2J\u00e9\\xff\\xc2\\x9b'");
  CHECK(io::excerpt("MFEM\u00a0mesh") == "'MFEM\\xc2\\xa0mesh'");
  CHECK(io::excerpt(std::string(1000, 'x')).size() < 60);
}

}  // namespace
}  // namespace meshcheck::test
