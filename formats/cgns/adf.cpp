// ADF, the older container: records with a tag of four letters, which point at each other.
#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "formats/cgns/container.hpp"
#include "formats/containers/new_values.hpp"
#include "formats/io/cursor.hpp"

namespace meshcheck::cgns {
namespace {

using containers::Scalar;

/// Where the fields of each record start.
namespace in_header {
constexpr std::size_t version = 25, byte_order = 100, root = 134, end = 186;
}
namespace in_node {
constexpr std::size_t name = 4, label = 36, children = 68, child_table = 84, type = 96, rank = 128,
                      dimensions = 130, chunks = 226, data = 230, end = 246;
}
/// Tables and chunks have a tag and a pointer to their end before their content.
constexpr std::size_t end_pointer = 4, content_start = 16;
constexpr std::size_t name_size = 32, pointer_size = 12, disk_block = 4096, highest_rank = 12;

class Adf final : public Container {
 public:
  explicit Adf(io::Input input) : input_(std::move(input)) {
    const std::string_view header = bytes(0, in_header::end);
    binary_ = header[in_header::version] != 'A';
    const char order = header[in_header::byte_order];
    if (order != 'L' && order != 'B') {
      fail(in_header::byte_order, "its numbers are not IEEE's; rewrite it with cgnsconvert");
    }
    order_ = order == 'L' ? std::endian::little : std::endian::big;
  }

  [[nodiscard]] const io::Input& input() const override { return input_; }

  [[nodiscard]] std::vector<Entry> children(const Entry& parent) const override {
    const std::size_t at = parent.offset != 0 ? parent.offset : follow(in_header::root, "NoDe");
    const std::size_t count = hexadecimal(at + in_node::children, 8);
    if (count == 0) return {};
    if (count > input_.bytes().size() / in_node::end) {
      fail(at + in_node::children, fmt::format("the file is too short for {} nodes", count));
    }
    const std::size_t table = follow(at + in_node::child_table, "SNTb") + content_start;
    std::vector<Entry> all;
    for (std::size_t i = 0; i < count; ++i) {
      const std::size_t child = follow(table + i * (name_size + pointer_size) + name_size, "NoDe");
      const std::string name = word(child + in_node::name);
      all.push_back({name, word(child + in_node::label), word(child + in_node::type),
                     parent.path + "/" + name, child});
    }
    return all;
  }

  [[nodiscard]] StoredArray array(const Entry& entry) const override {
    const std::vector<std::string_view> parts = chunks(entry);
    if (parts.size() == 1) {
      return {input_, entry.path, shape(entry), scalar(entry), order_, parts[0], input_.owner()};
    }
    const auto whole = std::make_shared<std::string>();
    for (const std::string_view part : parts) *whole += part;
    return {input_, entry.path, shape(entry), scalar(entry), order_, *whole, whole};
  }

  [[nodiscard]] Link link(const Entry& entry) const override {
    const std::string text = array(entry).text();  // "file>path"
    const std::size_t mark = text.find('>');
    if (mark == std::string::npos) return {"", text};
    return {text.substr(0, mark), text.substr(mark + 1)};
  }

  void write_copy(io::Output& out, std::span<const Change> changes) const override {
    std::string copy(input_.bytes());
    for (const auto& [entry, values] : changes) {
      const Scalar type = scalar(entry);
      std::size_t done = 0;
      for (const std::string_view part : chunks(entry)) {
        const std::size_t count = std::min(part.size() / size_of(type), values.size() - done);
        const StoredArray run(input_, entry.path, {count}, type, order_, part, input_.owner());
        containers::NewValues{run, values.slice(done, count)}.patch(copy);
        done += count;
        if (done < values.size() && part.size() % size_of(type) != 0) {
          run.fail("a chunk ends within a number; rewrite the file with cgnscompress");
        }
      }
    }
    out.write(copy);
  }

 private:
  [[noreturn]] void fail(std::size_t at, std::string_view cause) const {
    input_.fail_at(fmt::format("byte {}", at), cause);
  }

  [[nodiscard]] std::string_view bytes(std::size_t at, std::size_t count) const {
    const std::size_t size = input_.bytes().size();
    if (at > size || count > size - at) {
      fail(size, fmt::format("the file is cut short: it should have data at byte {}", at));
    }
    return input_.bytes().substr(at, count);
  }

  [[nodiscard]] std::string word(std::size_t at) const {
    std::string_view text = bytes(at, name_size);
    text = text.substr(0, text.find('\0'));
    return io::to_utf8(text.substr(0, text.find_last_not_of(' ') + 1));
  }

  [[nodiscard]] std::size_t hexadecimal(std::size_t at, std::size_t digits) const {
    const std::string_view text = bytes(at, digits);
    std::size_t value = 0;
    const char* const end = text.data() + digits;
    if (std::from_chars(text.data(), end, value, 16).ptr != end) {
      fail(at, fmt::format("{} should be a hexadecimal number", io::excerpt(text)));
    }
    return value;
  }

  /// A part of a pointer, or a dimension: text in version A of the format, and binary since.
  template <class T>
  [[nodiscard]] std::size_t number(std::size_t at) const {
    return binary_ ? io::load<T>(bytes(at, sizeof(T)).data(), order_) : hexadecimal(at, sizeof(T));
  }

  [[nodiscard]] std::size_t pointer(std::size_t at) const {
    return number<std::uint64_t>(at) * disk_block + number<std::uint32_t>(at + 8);
  }

  [[nodiscard]] std::size_t follow(std::size_t at, std::string_view tag) const {
    const std::size_t target = pointer(at);
    if (bytes(target, tag.size()) != tag) {
      fail(at, fmt::format("the file is damaged: this points to no '{}' record", tag));
    }
    return target;
  }

  /// An array that has grown since it was first written lies in several chunks.
  [[nodiscard]] std::vector<std::string_view> chunks(const Entry& entry) const {
    const std::size_t count = hexadecimal(entry.offset + in_node::chunks, 4);
    const std::size_t data = entry.offset + in_node::data;
    const std::size_t first = count > 1 ? follow(data, "DCtb") + content_start : data;
    std::vector<std::string_view> parts;
    std::size_t total = 0;
    for (std::size_t i = 0; i < count; ++i) {
      const std::size_t chunk = follow(first + i * 2 * pointer_size, "DaTa");
      const std::size_t start = chunk + content_start;
      parts.push_back(bytes(start, follow(chunk + end_pointer, "dEnD") - start));
      total += parts.back().size();
      if (total > input_.bytes().size()) fail(chunk, "the file is damaged: its chunks overlap");
    }
    return parts;
  }

  [[nodiscard]] StoredArray::Shape shape(const Entry& entry) const {
    const std::size_t rank = hexadecimal(entry.offset + in_node::rank, 2);
    if (rank == 0 || rank > highest_rank) {
      input_.fail_at(entry.path, fmt::format("its array has {} axes", rank));
    }
    StoredArray::Shape lengths;
    for (std::size_t axis = rank; axis-- > 0;) {
      lengths.push_back(number<std::uint64_t>(entry.offset + in_node::dimensions + 8 * axis));
    }
    return lengths;
  }

  [[nodiscard]] Scalar scalar(const Entry& entry) const {
    using enum Scalar;
    static constexpr std::array<std::pair<std::string_view, Scalar>, 9> types{{{"C1", uint8},
                                                                               {"B1", uint8},
                                                                               {"LK", uint8},
                                                                               {"I4", int32},
                                                                               {"U4", uint32},
                                                                               {"I8", int64},
                                                                               {"U8", uint64},
                                                                               {"R4", float32},
                                                                               {"R8", float64}}};
    for (const auto& [name, type] : types) {
      if (name == entry.type) return type;
    }
    input_.fail_at(entry.path, fmt::format("its type cannot be {}", io::excerpt(entry.type)));
  }

  io::Input input_;
  bool binary_ = false;
  std::endian order_ = std::endian::little;
};

}  // namespace

bool is_adf(std::string_view bytes) {
  return bytes.size() > 4 && bytes.substr(4).starts_with("ADF Database Version");
}

std::shared_ptr<const Container> open_adf(io::Input input) {
  return std::make_shared<Adf>(std::move(input));
}

}  // namespace meshcheck::cgns
