// The XML inside <GEOMETRY>. It has a tag for every vertex, edge, face and element, far too many
// for a document tree, so they are found where they lie.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "formats/io/cursor.hpp"

namespace meshcheck::nektar {

/// One XML element of an Input, which must outlive it. Every failure is a FileError with its place.
class Record {
 public:
  Record() = default;
  Record(const io::Input& input, std::string_view start_tag, std::string_view content)
      : input_(&input), tag_(start_tag), content_size_(content.size()) {}

  [[nodiscard]] const io::Input& input() const { return *input_; }
  [[nodiscard]] std::size_t offset() const { return tag_.data() - input_->bytes().data(); }
  [[nodiscard]] std::string_view name() const;
  [[noreturn]] void fail(std::string_view cause) const { input_->fail(offset(), cause); }

  [[nodiscard]] std::optional<std::string_view> attribute(std::string_view key) const;
  [[nodiscard]] std::vector<std::string_view> attribute_names() const;
  /// An attribute that must be there.
  [[nodiscard]] std::uint64_t natural(std::string_view key) const;

  /// None of them may hold an element of its own name.
  [[nodiscard]] std::vector<Record> children() const;
  /// The same on all threads, where they hold only text.
  [[nodiscard]] Buffer<Record> leaves() const;

  /// Comments may come before and after it.
  [[nodiscard]] std::string_view text() const;
  /// Its text, as base64 of zlib data, which must make whole rows of `words` 64-bit words.
  [[nodiscard]] std::string unpacked(std::size_t words) const;
  /// Whether it says that its text, or that of its children, is packed so.
  [[nodiscard]] bool is_packed() const;

 private:
  [[nodiscard]] std::string_view content() const {
    return {tag_.data() + tag_.size(), content_size_};
  }
  [[nodiscard]] std::vector<Record> records_in(std::string_view range) const;

  const io::Input* input_ = nullptr;
  std::string_view tag_;
  std::size_t content_size_ = 0;
};

/// Word `index` of unpacked bytes.
template <class T>
[[nodiscard]] T word_at(std::string_view bytes, std::size_t index) {
  return io::load<T>(&bytes[8 * index], std::endian::little);
}

}  // namespace meshcheck::nektar
