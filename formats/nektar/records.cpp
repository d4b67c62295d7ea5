#include "formats/nektar/records.hpp"

#define ZLIB_CONST
#include <fmt/core.h>
#include <zlib.h>

#include <algorithm>
#include <cstring>
#include <memory>
#include <new>
#include <string>

#include "formats/containers/base64.hpp"
#include "lib/support/parallel.hpp"

namespace meshcheck::nektar {
namespace {

constexpr std::size_t absent = std::string_view::npos;

std::size_t find_far(std::string_view text, std::string_view what, std::size_t from) {
  const void* at = ::memmem(text.data() + from, text.size() - from, what.data(), what.size());
  return at == nullptr ? absent : static_cast<const char*>(at) - text.data();
}

std::string_view trim_front(std::string_view text) {
  return {std::ranges::find_if_not(text, io::is_space), text.end()};
}

bool ends_name(char c) { return io::is_space(c) || c == '>' || c == '/' || c == '='; }

/// Takes the next attribute off the front of a tag's inside.
std::optional<std::pair<std::string_view, std::string_view>> take_attribute(
    std::string_view& rest) {
  rest = trim_front(rest);
  const std::string_view key(rest.begin(), std::ranges::find_if(rest, ends_name));
  rest = trim_front(rest.substr(key.size()));
  if (key.empty() || !rest.starts_with('=')) return std::nullopt;
  rest = trim_front(rest.substr(1));
  // Nektar++ also takes values without quotes.
  const bool quoted = rest.starts_with('"') || rest.starts_with('\'');
  const char quote = quoted ? rest.front() : '\0';
  rest.remove_prefix(quoted ? 1 : 0);
  const auto ends = [&](char c) { return quoted ? c == quote : ends_name(c); };
  const std::string_view value(rest.begin(), std::ranges::find_if(rest, ends));
  rest.remove_prefix(std::min(rest.size(), value.size() + (quoted ? 1 : 0)));
  return {{key, value}};
}

/// Steps through the tags and comments of a range.
class TagScanner {
 public:
  TagScanner(const io::Input& input, std::string_view range) : input_(&input), range_(range) {}

  /// Where the next tag starts, or `absent`.
  [[nodiscard]] std::size_t next_tag(std::size_t from) const {
    while ((from = range_.find('<', from)) != absent && is_comment(from)) from = past_comment(from);
    return from;
  }

  [[nodiscard]] std::size_t past_tag(std::size_t start) const {
    const std::size_t end = range_.find('>', start);
    if (end == absent) fail(start, "the XML is damaged: this tag has no end");
    return end + 1;
  }

  /// Where the tag starts that closes an element whose content starts at `from`.
  [[nodiscard]] std::size_t closing_tag(std::string_view name, std::size_t from) const {
    const auto closes = [&](std::size_t at) {
      const std::string_view rest = range_.substr(std::min(at, range_.size()));
      return rest.size() > name.size() + 2 && rest[1] == '/' && rest.substr(2).starts_with(name) &&
             ends_name(rest[name.size() + 2]);
    };
    if (const std::size_t next = range_.find('<', from); closes(next)) return next;
    const std::string closing = fmt::format("</{}", name);
    for (std::size_t at = from, end = 0; (end = find_far(range_, closing, at)) != absent;) {
      const std::string_view before = range_.substr(0, end);
      for (std::size_t mark = 0; (mark = before.find('!', at)) != absent;) {
        at = is_comment(mark - 1) ? past_comment(mark - 1) : mark + 1;
      }
      if (at <= end && closes(end)) return end;
      at = std::max(at, end + 1);
    }
    fail(from, fmt::format("the XML is damaged: {} is not closed", io::excerpt(name)));
  }

  [[nodiscard]] bool is_comment(std::size_t at) const { return range_.substr(at, 4) == "<!--"; }

  [[nodiscard]] std::size_t past_comment(std::size_t start) const {
    const std::size_t end = find_far(range_, "-->", start + 4);
    if (end == absent) fail(start, "the XML is damaged: this comment has no end");
    return end + 3;
  }

  [[noreturn]] void fail(std::size_t at, std::string_view cause) const {
    input_->fail(range_.data() + at - input_->bytes().data(), cause);
  }

 private:
  const io::Input* input_;
  std::string_view range_;
};

/// Bytes may follow the stream. Nothing if it is damaged, or longer than `limit`.
std::optional<std::string> inflated(std::span<const char> packed, std::size_t limit) {
  z_stream stream{};
  if (inflateInit(&stream) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_streamp)> cleanup(&stream, inflateEnd);
  std::string plain;
  std::array<char, 1 << 16> chunk;
  for (int status = Z_OK; status != Z_STREAM_END;) {
    stream.next_in = reinterpret_cast<const Bytef*>(packed.data()) + stream.total_in;
    stream.avail_in = std::min<std::size_t>(packed.size() - stream.total_in, 1 << 30);
    stream.next_out = reinterpret_cast<Bytef*>(chunk.data());
    stream.avail_out = chunk.size();
    status = inflate(&stream, Z_NO_FLUSH);
    if ((status != Z_OK && status != Z_STREAM_END) || stream.total_out > limit) return std::nullopt;
    plain.append(chunk.data(), chunk.size() - stream.avail_out);
  }
  return plain;
}

}  // namespace

std::string_view Record::name() const {
  return {tag_.begin() + 1, std::find_if(tag_.begin() + 1, tag_.end(), ends_name)};
}

std::optional<std::string_view> Record::attribute(std::string_view key) const {
  std::string_view rest = tag_.substr(1 + name().size());
  while (const auto found = take_attribute(rest)) {
    if (found->first == key) return found->second;
  }
  return std::nullopt;
}

std::vector<std::string_view> Record::attribute_names() const {
  std::vector<std::string_view> names;
  std::string_view rest = tag_.substr(1 + name().size());
  while (const auto found = take_attribute(rest)) names.push_back(found->first);
  return names;
}

std::uint64_t Record::natural(std::string_view key) const {
  const std::optional<std::string_view> value = attribute(key);
  if (!value) fail(fmt::format("{} has no {}", io::excerpt(tag_), key));
  io::Cursor digits(*input_, *value);
  const std::uint64_t number = digits.natural(key);
  if (!digits.at_end()) fail(fmt::format("{} cannot be {}", key, io::excerpt(*value)));
  return number;
}

std::vector<Record> Record::records_in(std::string_view range) const {
  const TagScanner scanner(*input_, range);
  std::vector<Record> found;
  for (std::size_t at = 0; (at = scanner.next_tag(at)) != absent;) {
    const std::size_t inside = scanner.past_tag(at);
    Record& record = found.emplace_back(*input_, range.substr(at, inside - at), "");
    if (record.name().empty()) {
      record.fail(fmt::format("the XML is damaged: {} is out of place", io::excerpt(record.tag_)));
    }
    at = inside;
    if (record.tag_.ends_with("/>")) continue;
    const std::size_t closing = scanner.closing_tag(record.name(), inside);
    record.content_size_ = closing - inside;
    at = scanner.past_tag(closing);
  }
  return found;
}

std::vector<Record> Record::children() const { return records_in(content()); }

Buffer<Record> Record::leaves() const {
  // Pieces end before a start tag. With comments, that cannot be told from the middle of the text.
  constexpr std::size_t piece_bytes = 1 << 18;
  const std::string_view all = content();
  const bool may_cut = all.find('!') == absent;
  std::vector<std::size_t> cuts{0};
  while (cuts.back() < all.size()) {
    std::size_t at = may_cut ? all.find('<', cuts.back() + piece_bytes) : absent;
    if (at != absent && all.substr(at, 2) == "</") at = all.find('<', at + 1);
    cuts.push_back(std::min(at, all.size()));
  }
  std::vector<std::vector<Record>> pieces(cuts.size() - 1);
  parallel_for(pieces.size(), 1, [&](std::size_t i, std::size_t) {
    pieces[i] = records_in(all.substr(cuts[i], cuts[i + 1] - cuts[i]));
  });
  std::vector<std::size_t> starts{0};
  for (const std::vector<Record>& piece : pieces) starts.push_back(starts.back() + piece.size());
  Buffer<Record> found(starts.back());
  parallel_for(pieces.size(), 1, [&](std::size_t i, std::size_t) {
    std::ranges::copy(pieces[i], found.data() + starts[i]);
  });
  return found;
}

std::string_view Record::text() const {
  const std::string_view all = content();
  if (all.find('<') == absent) return all;
  const TagScanner scanner(*input_, all);
  std::string_view found = all.substr(0, 0);
  for (std::size_t at = 0; at < all.size();) {
    const std::size_t end = std::min(all.find('<', at), all.size());
    const std::string_view stretch = trim_front(all.substr(at, end - at));
    if ((end < all.size() && !scanner.is_comment(end)) || (!stretch.empty() && !found.empty())) {
      scanner.fail(at, fmt::format("a tag or a comment breaks the text of {}", io::excerpt(tag_)));
    }
    if (!stretch.empty()) found = stretch;
    at = end < all.size() ? scanner.past_comment(end) : end;
  }
  return found;
}

bool Record::is_packed() const {
  const std::optional<std::string_view> how = attribute("COMPRESSED");
  if (how && (*how != "B64Z-LittleEndian" || attribute("BITSIZE").value_or("64") != "64")) {
    fail(
        "only B64Z-LittleEndian data of BITSIZE 64 is read; write the mesh as text with `NekMesh "
        "IN.xml OUT.xml:xml:uncompress`");
  }
  return how.has_value();
}

std::string Record::unpacked(std::size_t words) const {
  std::string_view digits = trim_front(text());
  if (digits.empty()) return {};
  // Older writers may end on a lone digit, which holds no byte.
  digits = digits.substr(0, digits.find_last_not_of("= \t\r\n") + 1);
  std::optional<Buffer<char>> packed = containers::from_base64(digits);
  if (!packed && !digits.empty())
    packed = containers::from_base64(digits.substr(0, digits.size() - 1));
  if (!packed) fail(fmt::format("the compressed data of <{}> is not base64", name()));
  std::optional<std::string> plain = inflated(*packed, io::unpacked_limit(packed->size()));
  if (!plain || plain->size() % (8 * words) != 0) {
    fail(fmt::format("the compressed data of <{}> is damaged", name()));
  }
  return std::move(*plain);
}

}  // namespace meshcheck::nektar
