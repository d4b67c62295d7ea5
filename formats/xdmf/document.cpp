#include "formats/xdmf/document.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "formats/identify.hpp"
#include "formats/io/cursor.hpp"

namespace meshcheck::xdmf {
namespace {

constexpr int longest_chain_of_references = 16;
constexpr std::size_t longest_text = 1 << 14;
constexpr std::size_t most_paths = 1 << 15;

bool is_include(Element element) {
  const std::string_view name = element.name();
  return name == "include" || name.ends_with(":include");
}

/// Whether an XPath takes one pass over the document: it only descends, and its conditions are on
/// an element's own name, position and attributes.
bool is_simple_path(std::string_view path) {
  std::string bare;  // without what is quoted
  char quote = '\0';
  int depth = 0;
  for (const char c : path) {
    if (quote != '\0' || c == '"' || c == '\'') {
      quote = quote == '\0' ? c : quote == c ? '\0' : quote;
      continue;
    }
    depth += c == '[' ? 1 : c == ']' ? -1 : 0;
    if (depth > 1 || (depth > 0 && c == '/') || c == '(' || c == '|' || c == '.') return false;
    if (c == ':' && bare.ends_with(':') && !bare.ends_with("self:")) return false;
    bare += c;
  }
  return path.size() < 1024 && bare.find("//") == bare.rfind("//");
}

/// "/1/2" counts children, from the document down.
std::string path_of_child_sequence(std::string_view sequence) {
  std::string path;
  while (sequence.starts_with('/')) {
    const std::string_view position = sequence.substr(1, sequence.find('/', 1) - 1);
    path += fmt::format("/*[{}]", position);
    sequence.remove_prefix(position.size() + 1);
  }
  return path;
}

}  // namespace

std::vector<std::size_t> whole_numbers(std::string_view& text) {
  std::vector<std::size_t> numbers;
  while (true) {
    text = {std::ranges::find_if_not(text, io::is_space), text.end()};
    std::size_t number = 0;
    const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    if (error != std::errc{}) return numbers;
    numbers.push_back(number);
    text.remove_prefix(stop - text.data());
  }
}

Document::Document(const io::Input& input) : xml_(input) {
  if (std::string_view(xml_.root().name()) != "Xdmf") fail(xml_.root(), "the root is not <Xdmf>");
  read_entities();
}

/// Writers use entities for a file's name or a count. One that held elements would go unseen.
void Document::read_entities() {
  const std::string_view prolog = xml_.input().bytes().substr(0, xml_.offset(xml_.root()));
  constexpr std::string_view mark = "<!ENTITY";
  for (std::size_t at = 0; (at = prolog.find(mark, at)) != std::string_view::npos;) {
    const std::size_t comment = prolog.rfind("<!--", at);
    if (comment != std::string_view::npos && prolog.find("-->", comment) > at) {
      at = prolog.find("-->", at);
      continue;
    }
    io::Cursor cursor(xml_.input(), prolog.substr(at + mark.size()));
    const std::string_view name = cursor.word("the name of an entity");
    const std::string_view rest = cursor.at_end() ? " " : cursor.rest();
    const std::string_view value = rest.substr(1, rest.find(rest[0], 1) - 1);
    if ((rest[0] != '"' && rest[0] != '\'') ||
        value.find_first_of("<&") != std::string_view::npos) {
      cursor.fail(fmt::format("the entity {} is not plain text; expand it with xmllint --noent",
                              io::excerpt(name)));
    }
    entities_.emplace(name, value);
    at = cursor.offset() + value.size();
  }
}

std::string Document::expanded(Element element, std::string_view text) const {
  std::string all;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const std::size_t end = text[at] == '&' ? text.find(';', at) : std::string_view::npos;
    const auto entity = end != std::string_view::npos
                            ? entities_.find(text.substr(at + 1, end - at - 1))
                            : entities_.end();
    if (entity == entities_.end()) {
      all += text[at];
    } else {
      all += entity->second;
      at = end;
    }
    if (all.size() > longest_text) fail(element, "this is too long for a name or a path");
  }
  return all;
}

std::string Document::keyword(Element element, std::initializer_list<const char*> names,
                              std::string_view otherwise) const {
  for (const char* name : names) {
    if (const auto found = element.attribute(name)) {
      return lower_case(expanded(element, found.value()));
    }
  }
  return std::string(otherwise);
}

std::vector<std::size_t> Document::counts(Element element, const char* name) const {
  const std::string value = keyword(element, {name});
  std::string_view rest = value;
  std::vector<std::size_t> numbers = whole_numbers(rest);
  if (!rest.empty()) xml_.bad_attribute(element, name);
  return numbers;
}

std::string Document::text(Element element) const {
  return expanded(element, xml_.plain_text(element));
}

const std::vector<Element>& Document::select(Element from, const std::string& path) const {
  const auto [known, added] = selections_.try_emplace(path);
  if (!added) return known->second;
  if (selections_.size() > most_paths) fail(from, "the file has too many references");
  if (!is_simple_path(path)) {
    fail(from, fmt::format("the path {} is not followed; only /, //, names, positions and "
                           "attributes are",
                           io::excerpt(path)));
  }
  try {
    pugi::xpath_node_set found = xml_.root().root().select_nodes(path.c_str());
    found.sort();
    for (const pugi::xpath_node& each : found) {
      if (each.node().type() == pugi::node_element) known->second.push_back(each.node());
    }
  } catch (const pugi::xpath_exception& error) {
    fail(from, fmt::format("the path {} is damaged: {}", io::excerpt(path), error.what()));
  }
  if (known->second.empty()) fail(from, fmt::format("nothing has the path {}", io::excerpt(path)));
  return known->second;
}

const std::vector<Element>& Document::included(Element include) const {
  if (const std::string_view file = include.attribute("href").value(); !file.empty()) {
    fail(include, fmt::format("includes of other files are not read; check {} itself, or expand "
                              "them with xmllint --xinclude",
                              io::excerpt(file)));
  }
  const std::string_view pointer = include.attribute("xpointer").value();
  const std::size_t open = pointer.find('(');
  if (open == std::string_view::npos || !pointer.ends_with(')')) {
    xml_.bad_attribute(include, "xpointer");
  }
  const std::string_view inside = pointer.substr(open + 1, pointer.size() - open - 2);
  return select(include, pointer.starts_with("element") ? path_of_child_sequence(inside)
                                                        : expanded(include, inside));
}

Element Document::referenced(Element element) const {
  const std::string_view name = element.name();
  for (int links = 0; !element.attribute("Reference").empty(); ++links) {
    if (links == longest_chain_of_references)
      fail(element, "this reference leads round in a circle");
    const std::string path = expanded(element, element.attribute("Reference").value());
    const Element target = select(element, path == "XML" ? text(element) : path).front();
    if (target.name() != name) {
      fail(element, fmt::format("this refers to a <{}>, not a <{}>", target.name(), name));
    }
    element = target;
  }
  return element;
}

std::vector<Element> Document::children(Element parent, std::string_view name) const {
  std::vector<Element> found;
  for (const Element child : parent.children()) {
    if (child.name() == name) found.push_back(referenced(child));
    if (!is_include(child)) continue;
    for (const Element target : included(child)) {
      if (is_include(target)) fail(child, "this includes an include");
      if (target.name() == name) found.push_back(referenced(target));
    }
    if (found.size() > xml_.input().bytes().size()) fail(child, "this includes too many elements");
  }
  return found;
}

}  // namespace meshcheck::xdmf
