#include "formats/io/input.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <filesystem>
#include <system_error>

#include "formats/io/decode.hpp"
#include "formats/io/descriptor.hpp"
#include "lib/support/parallel.hpp"
#include "meshcheck/io.hpp"

namespace meshcheck::io {
namespace {

[[noreturn]] void cannot_read(const std::string& name) {
  const int error = errno;
  throw FileError(name, "", "cannot be read: " + std::generic_category().message(error));
}

std::string read_to_end(int file, const std::string& name) {
  std::string bytes;
  std::array<char, 1 << 16> chunk;
  while (true) {
    const ssize_t got = ::read(file, chunk.data(), chunk.size());
    if (got == 0) return bytes;
    if (got > 0) {
      bytes.append(chunk.data(), got);
    } else if (!should_retry(file, POLLIN)) {
      cannot_read(name);
    }
  }
}

/// Dropping the pages takes up to half as long as reading them did, so all threads share it.
/// A file that was read on one thread starts no other, wherever its last owner ends.
void unmap(void* mapping, std::size_t size, int readers) {
  constexpr std::size_t piece_bytes = 4 << 20;
  try {
    if (size > 2 * piece_bytes && readers > 1 && thread_count() > 1) {
      parallel_for(size, piece_bytes, [mapping](std::size_t begin, std::size_t end) {
        ::madvise(static_cast<char*>(mapping) + begin, end - begin, MADV_DONTNEED);
      });
    }
  } catch (...) {  // NOLINT(bugprone-empty-catch): if the run was stopped, munmap does it all
  }
  ::munmap(mapping, size);
}

bool is_control(char byte) {
  return static_cast<unsigned char>(byte) < ' ' && (byte < '\t' || byte > '\r');
}

/// Whether a file lies in or below the folder of another, once links are followed.
bool lies_beside(const std::string& path, const std::string& other) {
  namespace fs = std::filesystem;
  std::error_code error;
  const fs::path folder = fs::canonical(fs::absolute(other, error).parent_path(), error);
  if (error) return false;
  const fs::path file = fs::canonical(path, error);
  return !error && std::ranges::mismatch(folder, file).in1 == folder.end();
}

}  // namespace

Input Input::open(const std::string& path) {
  Input input = load(path);
  input.unwrap();
  return input;
}

Input Input::open_start(const std::string& path) {
  Input input = load(path);
  input.unwrap(std::size_t{1} << 20);
  return input;
}

Input Input::open_part(const std::string& path) const {
  Input part = open_raw_part(path);
  part.unwrap();
  return part;
}

Input Input::open_raw_part(const std::string& path) const {
  const std::string file = path == "-" ? "./-" : path;
  struct stat status {};
  if (::stat(file.c_str(), &status) != 0) cannot_read(file);
  if (!S_ISREG(status.st_mode)) {
    throw FileError(file, "", fmt::format("{} names this, but it is not a regular file", name_));
  }
  Input part = load(file);
  part.whole_ = whole_.empty() ? name_ : whole_;
  part.quotable_ = lies_beside(file, part.whole_);
  return part;
}

Input Input::load(const std::string& path) {
  const bool is_stdin = path == "-";
  const std::string name = is_stdin ? "standard input" : path;
  const Descriptor file(is_stdin ? ::dup(STDIN_FILENO)
                                 : ::open(path.c_str(), O_RDONLY | O_CLOEXEC));
  struct stat status {};
  if (!file || ::fstat(file.get(), &status) != 0) cannot_read(name);
  if (S_ISDIR(status.st_mode)) throw FileError(name, "", "is a directory, not a file");
  if (::isatty(file.get()) != 0)
    throw FileError(name, "", "is a terminal; name a file or pipe one in");
  if (S_ISCHR(status.st_mode) || S_ISBLK(status.st_mode)) {  // may never end
    char byte = 0;
    if (::read(file.get(), &byte, 1) > 0) throw FileError(name, "", "is a device, not a file");
  }

  // Pages are mapped as they are touched: by all threads at once, and only those that are needed.
  const std::size_t size = status.st_size;
  const bool mappable = S_ISREG(status.st_mode) && ::lseek(file.get(), 0, SEEK_CUR) == 0;
  void* const first =
      mappable ? ::mmap(nullptr, size, PROT_READ, MAP_PRIVATE, file.get(), 0) : MAP_FAILED;
  Input input;
  input.name_ = name;
  if (first == MAP_FAILED) {
    input.hold(read_to_end(file.get(), name));
    return input;
  }
  input.bytes_ = {static_cast<const char*>(first), size};
  input.owner_ = Owner(
      first, [size, readers = thread_count()](void* mapping) { unmap(mapping, size, readers); });
  input.mapped_ = true;
  return input;
}

Input Input::from_bytes(std::string name, std::string bytes) {
  Input input;
  input.name_ = std::move(name);
  input.hold(std::move(bytes));
  input.unwrap();
  return input;
}

void Input::hold(std::string bytes) {
  auto kept = std::make_shared<const std::string>(std::move(bytes));
  bytes_ = *kept;
  owner_ = std::move(kept);
  mapped_ = false;
}

bool Input::is_plain_file() const {
  return mapped_ && bytes_.data() == owner_.get() && name_ != "standard input";
}

void Input::release(std::size_t begin, std::size_t end) const {
  if (!mapped_) return;
  char* const mapping = static_cast<char*>(const_cast<void*>(owner_.get()));
  const std::size_t skipped = bytes_.data() - mapping;
  const std::size_t page = ::sysconf(_SC_PAGESIZE);
  const std::size_t first = (skipped + begin) / page * page;
  ::madvise(mapping + first, skipped + end - first, MADV_DONTNEED);
}

void Input::unwrap(std::size_t enough) {
  constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
  if (is_gzip(bytes_)) {
    hold(gunzip(*this, enough));
  } else if (is_xz(bytes_)) {
    hold(unxz(*this, enough));
  }
  if (std::optional<std::string> text = from_utf16(bytes_)) hold(std::move(*text));
  if (bytes_.starts_with(byte_order_mark)) bytes_.remove_prefix(byte_order_mark.size());
}

void Input::fail(std::size_t offset, std::string_view cause) const {
  std::string_view before = bytes_.substr(0, offset);
  if (std::ranges::any_of(before, is_control)) {
    fail_at(fmt::format("byte {}", before.size()), cause);
  }
  // The end of the file is on its last line.
  if (offset >= bytes_.size() && before.ends_with('\n')) before.remove_suffix(1);
  auto breaks = std::ranges::count(before, '\n');
  if (breaks == 0 && bytes_.find('\n') == std::string_view::npos) {
    breaks = std::ranges::count(before, '\r');
  }
  fail_at(fmt::format("line {}", breaks + 1), cause);
}

void Input::fail(std::string_view cause) const { fail_at("", cause); }

void Input::fail_at(std::string_view place, std::string_view cause) const {
  if (quotable_) throw FileError(name_, place, cause);
  throw FileError(name_, place,
                  fmt::format("this cannot be read as a part of {}; it lies outside that file's "
                              "folder, so it is not quoted here: check it by itself to see why",
                              whole_));
}

std::size_t unpacked_limit(std::size_t compressed) {
  // Regular grids pack some 30 to 1. The allowance is for a constant array, which packs further.
  return (std::size_t{128} << 20) + 200 * compressed;
}

}  // namespace meshcheck::io
