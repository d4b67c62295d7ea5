#include "formats/report/command_line.hpp"

#include <algorithm>

#include "formats/catalogue.hpp"
#include "formats/report/escape.hpp"

namespace meshcheck::report {

std::string argument(std::string_view name, std::string_view placeholder) {
  if (name == "-" || name.find('`') != std::string_view::npos || escape::terminal(name) != name)
    return std::string(placeholder);
  return (name.starts_with('-') ? "./" : "") + escape::shell(name);
}

std::string output_name(std::string_view input, std::string_view deed, Format format) {
  std::string_view name = input == "-" ? "mesh" : input.substr(input.rfind('/') + 1);
  if (name.ends_with(".gz") || name.ends_with(".xz")) name.remove_suffix(3);
  const std::size_t dot = std::min(name.rfind('.'), name.size());
  std::string_view extension = name.substr(dot);

  const FormatEntry& entry = entry_of(format);
  const FormatEntry::Extensions& written = entry.write.extensions;
  if (extension.empty() ||
      (extension != entry.fields.extension && std::ranges::count(written, extension) == 0))
    extension = written.empty() ? ".msh" : written.front();
  return std::string(name.substr(0, dot)).append("-").append(deed).append(extension);
}

}  // namespace meshcheck::report
