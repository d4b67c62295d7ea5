// The bytes of one input file.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "meshcheck/array.hpp"

namespace meshcheck::io {

/// Cheap to copy; copies share the bytes.
class Input {
 public:
  /// Maps a file, or reads a pipe ("-" is standard input). Undoes gzip, UTF-16 and a byte-order
  /// mark, so that readers see the plain content. Throws FileError.
  [[nodiscard]] static Input open(const std::string& path);
  /// The same for bytes in memory.
  [[nodiscard]] static Input from_bytes(std::string name, std::string bytes);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] std::string_view bytes() const { return bytes_; }
  /// Keeps bytes() alive, for a Column or Connectivity that views them.
  [[nodiscard]] const Owner& owner() const { return owner_; }

  /// Lets go of the memory that holds these bytes of a mapped file. They can still be read.
  void release(std::size_t begin, std::size_t end) const;

  /// Throws FileError for a byte offset, named as a line if only text precedes it.
  [[noreturn]] void fail(std::size_t offset, std::string_view cause) const;
  /// Throws FileError for the file as a whole.
  [[noreturn]] void fail(std::string_view cause) const;

 private:
  void hold(std::string bytes);
  void unwrap();

  std::string name_;
  std::string_view bytes_;
  Owner owner_;
  bool mapped_ = false;  // then owner_ points at the mapping
};

/// The most that `compressed` bytes may unpack to. Check it before allocating.
[[nodiscard]] std::size_t unpacked_limit(std::size_t compressed);

/// A name from a file as UTF-8: unchanged if it is that already, else taken as Latin-1.
[[nodiscard]] std::string to_utf8(std::string_view text);

/// A file's text for an error message: in quotes, shortened, with control bytes escaped.
[[nodiscard]] std::string excerpt(std::string_view text);

}  // namespace meshcheck::io
