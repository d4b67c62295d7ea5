#include "formats/io/output.hpp"

#include <doctest/doctest.h>
#include <fcntl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <csignal>

#include "lib/support/parallel.hpp"
#include "tests/unit/io/files.hpp"

namespace meshcheck::test {
namespace {

namespace fs = std::filesystem;

void save(const std::string& path, std::string_view bytes) {
  io::Output out(path);
  out.write(bytes);
  out.commit();
}

TEST_CASE("an output changes nothing until it is committed") {
  const ScratchFolder folder;
  const std::string path = folder.put("a", "old");
  {
    io::Output out(path);
    out.write("new");
    out.close();
    CHECK(folder.get("a") == "old");
  }
  CHECK(folder.entries() == 1);
  save(path, "new");
  CHECK(folder.get("a") == "new");
  CHECK(folder.entries() == 1);
}

TEST_CASE("discarding removes every uncommitted output") {
  const ScratchFolder folder;
  save(folder / "kept", "text");
  const io::Output first(folder / "a");
  const io::Output second(folder / "b");
  CHECK(folder.entries() == 3);
  io::discard_outputs();
  CHECK(folder.entries() == 1);
}

TEST_CASE("an output keeps permissions and follows links, dangling ones too") {
  const ScratchFolder folder;
  const auto mode = static_cast<fs::perms>(0660);
  fs::permissions(folder.put("a", "old"), mode);
  fs::create_symlink("a", folder / "link");
  fs::create_symlink(folder / "b", folder / "dangling");
  save(folder / "link", "one");
  save(folder / "dangling", "two");
  CHECK(folder.get("a") == "one");
  CHECK(folder.get("b") == "two");
  CHECK(fs::is_symlink(folder / "link"));
  CHECK(fs::status(folder / "a").permissions() == mode);
}

TEST_CASE("an unwritable path is known on opening") {
  const ScratchFolder folder;
  fs::create_symlink("loop", folder / "loop");
  CHECK(mentions(error_of([&] { return io::Output(folder / "no/a"); }), "folder does not exist"));
  CHECK(mentions(error_of([&] { return io::Output(folder / ""); }), "Is a directory"));
  CHECK(mentions(error_of([&] { return io::Output(folder / "loop"); }), "symbolic links"));
}

TEST_CASE("a pipe is written in place, and its closing is an error") {
  const ScratchFolder folder;
  const std::string path = folder / "pipe";
  REQUIRE(::mkfifo(path.c_str(), 0600) == 0);
  const int reader = ::open(path.c_str(), O_RDONLY | O_NONBLOCK);
  save(path, "text");
  std::array<char, 8> got{};
  CHECK(::read(reader, got.data(), got.size()) == 4);
  CHECK(fs::is_fifo(path));

  io::Output out(path);
  ::close(reader);
  out.write("more");
  std::signal(SIGPIPE, SIG_IGN);
  CHECK(mentions(error_of([&] { out.commit(); }), "Broken pipe"));
}

TEST_CASE("running out of room harms no file") {
  const ScratchFolder folder;
  const std::string path = folder.put("a", "old");
  std::signal(SIGXFSZ, SIG_IGN);
  rlimit before{};
  ::getrlimit(RLIMIT_FSIZE, &before);
  const rlimit small{100, before.rlim_max};
  ::setrlimit(RLIMIT_FSIZE, &small);
  const std::string error = error_of([&] { save(path, std::string(1000, 'x')); });
  ::setrlimit(RLIMIT_FSIZE, &before);
  CHECK(mentions(error, "cannot be written"));
  CHECK(folder.get("a") == "old");
  CHECK(folder.entries() == 1);
}

TEST_CASE("rows come out in order on any number of threads") {
  const ScratchFolder folder;
  const auto format = [](std::size_t begin, std::size_t end, std::string& text) {
    for (std::size_t row = begin; row < end; ++row) text += std::to_string(row) + '\n';
  };
  for (const std::size_t count : {0, 5, 100'003}) {
    std::string expected = "head\n";
    format(0, count, expected);
    for (const int threads : {1, 3}) {
      io::Output out(folder / "rows");
      out.write("head\n");
      with_threads(threads, [&] { out.write_rows(count, 1000, format); });
      out.write("tail\n");
      out.commit();
      CHECK((folder.get("rows") == expected + "tail\n"));
    }
  }
}

}  // namespace
}  // namespace meshcheck::test
