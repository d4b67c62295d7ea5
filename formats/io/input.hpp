// The bytes of one input file.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "meshcheck/array.hpp"
#include "meshcheck/io.hpp"

namespace meshcheck::io {

/// The file is sound, but has no 2D or 3D elements: it holds lines, points or only a view.
/// That is an error for a file that the user named, and none for one found in a directory.
class NothingToCheck : public FileError {
 public:
  NothingToCheck(std::string_view file, std::string_view cause) : FileError(file, "", cause) {}
};

/// Cheap to copy; copies share the bytes.
class Input {
 public:
  /// Maps a file, or reads a pipe ("-" is standard input). Undoes gzip, xz, UTF-16 and a byte-order
  /// mark, so that readers see the plain content. Throws FileError.
  [[nodiscard]] static Input open(const std::string& path);
  /// The same for bytes in memory.
  [[nodiscard]] static Input from_bytes(std::string name, std::string bytes);
  /// Enough of a file to tell its format: of a compressed one, only the start is unpacked.
  [[nodiscard]] static Input open_start(const std::string& path);
  /// A piece or an include that this file names; `path` is as open() takes it. It must be a
  /// regular file. If it lies outside the folder of the file that the user named, its fail() gives
  /// the place but not the cause, which might quote it.
  [[nodiscard]] Input open_part(const std::string& path) const;
  /// The same for a file of bare numbers, whose first bytes are never a sign of how it is packed.
  [[nodiscard]] Input open_raw_part(const std::string& path) const;

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] std::string_view bytes() const { return bytes_; }
  /// Keeps bytes() alive, for a Column or Connectivity that views them.
  [[nodiscard]] const Owner& owner() const { return owner_; }

  /// Whether bytes() are those of the regular file name(), unchanged.
  [[nodiscard]] bool is_plain_file() const;

  /// Lets go of the memory that holds these bytes of a mapped file. They can still be read.
  void release(std::size_t begin, std::size_t end) const;

  /// Throws FileError for a byte offset, named as a line if only text precedes it.
  [[noreturn]] void fail(std::size_t offset, std::string_view cause) const;
  /// Throws FileError for the file as a whole.
  [[noreturn]] void fail(std::string_view cause) const;
  /// Throws FileError for a place that has a name, like a dataset.
  [[noreturn]] void fail_at(std::string_view place, std::string_view cause) const;

 private:
  [[nodiscard]] static Input load(const std::string& path);
  void hold(std::string bytes);
  void unwrap(std::size_t enough = std::string::npos);

  std::string name_;
  std::string_view bytes_;
  Owner owner_;
  bool mapped_ = false;  // then owner_ points at the mapping
  std::string whole_;    // for a part, the file that the user named
  bool quotable_ = true;
};

/// The most that `compressed` bytes may unpack to. Check it before allocating.
[[nodiscard]] std::size_t unpacked_limit(std::size_t compressed);

/// A name from a file as UTF-8: unchanged if it is that already, else taken as Latin-1.
[[nodiscard]] std::string to_utf8(std::string_view text);

/// A file's text for an error message: in quotes, shortened, with control bytes escaped.
[[nodiscard]] std::string excerpt(std::string_view text);

}  // namespace meshcheck::io
