#include "formats/containers/xml.hpp"
#include "formats/io/words.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <utility>

namespace meshcheck::containers {
namespace {

constexpr std::size_t max_xml_depth = 32;
constexpr std::size_t max_markup_bytes = std::size_t{32} << 20;
constexpr std::size_t nowhere = std::string_view::npos;
constexpr std::string_view xml_blanks = " \t\r\n";

/// The length of the tag, comment or declaration that `text` starts with; 0 if it has no end.
std::size_t tag_length(std::string_view text) {
  const auto through = [&](std::string_view closing) {
    const std::size_t at = text.find(closing);
    return at == nowhere ? 0 : at + closing.size();
  };
  if (text.starts_with("<!--")) return through("-->");
  if (text.starts_with("<![CDATA[")) return through("]]>");
  char quote = '\0';
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (quote != '\0') {
      if (text[i] == quote) quote = '\0';
    } else if (text[i] == '"' || text[i] == '\'') {
      quote = text[i];
    } else if (text[i] == '>') {
      return i + 1;
    }
  }
  return 0;
}

bool is_aside(std::string_view tag) { return tag.starts_with("<!") || tag.starts_with("<?"); }

std::string_view tag_name(std::string_view tag) {
  return tag.substr(1, tag.find_first_of(" \t\r\n/>", 1) - 1);
}

/// Where a well-formed start tag has an attribute, with the blanks before it. If it has none, the
/// empty range after its last one.
std::pair<std::size_t, std::size_t> find_attribute(std::string_view tag, std::string_view name) {
  std::size_t begin = 1 + tag_name(tag).size();
  for (std::size_t quote = 0; (quote = tag.find_first_of("\"'", begin)) != nowhere;) {
    const std::size_t first = tag.find_first_not_of(xml_blanks, begin);
    const std::size_t end = tag.find(tag[quote], quote + 1) + 1;
    if (tag.substr(first, tag.find_first_of(" \t\r\n=", first) - first) == name)
      return {begin, end};
    begin = end;
  }
  return {begin, begin};
}

}  // namespace

bool has_xml_root(std::string_view bytes, std::string_view name) {
  while (true) {
    bytes.remove_prefix(std::min(bytes.find_first_not_of(xml_blanks), bytes.size()));
    const std::size_t length = is_aside(bytes) ? tag_length(bytes) : 0;
    if (length == 0) return bytes.starts_with('<') && tag_name(bytes) == name;
    bytes.remove_prefix(length);
  }
}

XmlDocument::XmlDocument(io::Input input, std::string_view bulk) : input_(std::move(input)) {
  copy_tags(bulk);
  const pugi::xml_parse_result result = document_.load_buffer_inplace(
      copy_.data(), copy_.size(), pugi::parse_default, pugi::encoding_utf8);
  if (!result) {
    input_.fail(tags_.empty() ? 0 : tag_at(result.offset).bytes.data() - input_.bytes().data(),
                fmt::format("the XML is damaged: {}", result.description()));
  }
  if (const pugi::xml_node second = root().next_sibling()) {
    fail(second, fmt::format("the XML goes on after </{}>", root().name()));
  }
}

void XmlDocument::copy_tags(std::string_view bulk) {
  const std::string_view bytes = input_.bytes();
  std::vector<std::size_t> open;  // indices into tags_
  for (std::size_t at = bytes.find('<'); at != nowhere;) {
    const std::string_view tag = bytes.substr(at, tag_length(bytes.substr(at)));
    if (tag.empty()) input_.fail(at, "the file is cut short: this tag has no end");
    const std::size_t start = at;
    const std::size_t end = start + tag.size();
    const bool opens = !tag.starts_with("</") && !tag.ends_with("/>");
    const bool bulk_follows = opens && !bulk.empty() && tag_name(tag) == bulk;
    at = bulk_follows ? find_bulk(bulk, end) : io::find_far(bytes, '<', end);
    if (is_aside(tag)) continue;

    if (opens) {
      open.push_back(tags_.size());
    } else if (tag.starts_with("</") && !open.empty()) {
      tags_[open.back()].element_end = bytes.data() + end;
      open.pop_back();
    }
    if (open.size() > max_xml_depth) {
      input_.fail(start, fmt::format("the XML is nested more than {} deep", max_xml_depth));
    }
    if (copy_.size() + tag.size() > max_markup_bytes) {
      input_.fail(start, fmt::format("the XML tags take more than {} MiB", max_markup_bytes >> 20));
    }
    tags_.push_back(
        {copy_.size(), tag, bytes.substr(end, opens ? at - end : 0), bytes.data() + end});
    copy_ += tag;
  }
  if (!open.empty()) {
    input_.fail(bytes.size(), fmt::format("the file is cut short: it ends before </{}>",
                                          tag_name(tags_[open.front()].bytes)));
  }
}

std::size_t XmlDocument::find_bulk(std::string_view name, std::size_t from) {
  const std::string_view bytes = input_.bytes();
  const std::size_t end = bytes.rfind(fmt::format("</{}", name));
  if (end == nowhere || end < from) {
    input_.fail(bytes.size(), fmt::format("the file is cut short: it ends before </{}>", name));
  }
  bulk_ = bytes.substr(from, end - from);
  return end;
}

const XmlDocument::Tag& XmlDocument::tag_at(std::ptrdiff_t offset_in_copy) const {
  const auto at = static_cast<std::size_t>(offset_in_copy);
  return *(std::ranges::upper_bound(tags_, at, {}, &Tag::copied_to) - 1);
}

std::size_t XmlDocument::offset(pugi::xml_node element) const {
  return start_tag(element).data() - input_.bytes().data();
}

std::string_view XmlDocument::whole(pugi::xml_node element) const {
  const Tag& tag = tag_at(element.offset_debug());
  return {tag.bytes.data(), tag.element_end};
}

std::string_view XmlDocument::start_tag(pugi::xml_node element) const {
  return tag_at(element.offset_debug()).bytes;
}

std::string_view XmlDocument::text(pugi::xml_node element) const {
  return tag_at(element.offset_debug()).text;
}

std::string XmlDocument::plain_text(pugi::xml_node element) const {
  constexpr unsigned how = pugi::parse_default | pugi::parse_fragment | pugi::parse_trim_pcdata;
  pugi::xml_document fragment;
  fragment.load_buffer(text(element).data(), text(element).size(), how, pugi::encoding_utf8);
  return fragment.child_value();
}

pugi::xml_node XmlDocument::only_child(pugi::xml_node parent, const char* name) const {
  const pugi::xml_node child = parent.child(name);
  if (!child) fail(parent, fmt::format("<{}> has no <{}>", parent.name(), name));
  if (const auto second = child.next_sibling(name)) {
    fail(second, fmt::format("<{}> has a second <{}>", parent.name(), name));
  }
  return child;
}

std::uint64_t XmlDocument::natural(pugi::xml_node element, const char* attribute,
                                   const char* otherwise) const {
  std::string_view digits = element.attribute(attribute).as_string(otherwise);
  digits.remove_prefix(std::min(digits.find_first_not_of(' '), digits.size()));
  digits = digits.substr(0, digits.find_last_not_of(' ') + 1);
  const char* const end = digits.data() + digits.size();
  std::uint64_t value = 0;
  const auto [stop, error] = std::from_chars(digits.data(), end, value);
  if (error != std::errc{} || stop != end) bad_attribute(element, attribute);
  return value;
}

std::size_t XmlDocument::choice(pugi::xml_node element, const char* attribute,
                                std::initializer_list<std::string_view> values) const {
  const std::string_view value = element.attribute(attribute).value();
  const auto* found = std::ranges::find(values, value.empty() ? *values.begin() : value);
  if (found == values.end()) bad_attribute(element, attribute);
  return found - values.begin();
}

void XmlDocument::fail(pugi::xml_node element, std::string_view cause) const {
  input_.fail(offset(element), cause);
}

void XmlDocument::bad_attribute(pugi::xml_node element, const char* attribute) const {
  const pugi::xml_attribute found = element.attribute(attribute);
  fail(element, found ? fmt::format("{} cannot be {}", attribute, io::excerpt(found.value()))
                      : fmt::format("<{}> has no {}", element.name(), attribute));
}

void set_attribute(std::string& tag, std::string_view name, std::string_view value) {
  const auto [begin, end] = find_attribute(tag, name);
  tag.replace(begin, end - begin, fmt::format(" {}=\"{}\"", name, value));
}

void erase_attribute(std::string& tag, std::string_view name) {
  const auto [begin, end] = find_attribute(tag, name);
  tag.erase(begin, end - begin);
}

}  // namespace meshcheck::containers
