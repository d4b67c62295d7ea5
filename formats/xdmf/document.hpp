// The XML of an XDMF file, with its entities, references and includes resolved.
#pragma once

#include <cstddef>
#include <initializer_list>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "formats/containers/xml.hpp"

namespace meshcheck::xdmf {

using Element = pugi::xml_node;

/// Nothing outside the file is fetched. Every failure is a FileError with the element's line.
class Document {
 public:
  explicit Document(const io::Input& input);

  [[nodiscard]] const containers::XmlDocument& xml() const { return xml_; }

  /// The children of one name. An include or a reference stands for what it points to.
  [[nodiscard]] std::vector<Element> children(Element parent, std::string_view name) const;
  /// The first of these attributes that an element has, in lower case. Else `otherwise`.
  [[nodiscard]] std::string keyword(Element element, std::initializer_list<const char*> names,
                                    std::string_view otherwise = "") const;
  /// The whole numbers in an attribute; none if it is absent.
  [[nodiscard]] std::vector<std::size_t> counts(Element element, const char* name) const;
  /// A short text, like a file's name.
  [[nodiscard]] std::string text(Element element) const;

  [[noreturn]] void fail(Element element, std::string_view cause) const {
    xml_.fail(element, cause);
  }

 private:
  void read_entities();
  [[nodiscard]] std::string expanded(Element element, std::string_view text) const;
  [[nodiscard]] Element referenced(Element element) const;
  [[nodiscard]] const std::vector<Element>& included(Element include) const;
  [[nodiscard]] const std::vector<Element>& select(Element from, const std::string& path) const;

  containers::XmlDocument xml_;
  std::map<std::string, std::string, std::less<>> entities_;
  mutable std::map<std::string, std::vector<Element>> selections_;
};

/// The whole numbers in a text, up to the first thing that is none.
[[nodiscard]] std::vector<std::size_t> whole_numbers(std::string_view& text);

}  // namespace meshcheck::xdmf
