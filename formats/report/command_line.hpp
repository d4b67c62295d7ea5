// Commands for advice, which can be pasted into a shell as they stand.
#pragma once

#include <string>
#include <string_view>

#include "meshcheck/io.hpp"

namespace meshcheck::report {

/// A file or a field as one argument. A name that a report could not show faithfully between
/// backquotes, or standard input, gives `placeholder`.
[[nodiscard]] std::string argument(std::string_view name, std::string_view placeholder);

/// A file in the working directory that can take what is made of an input of this format, like
/// "wing-repaired.msh" for "meshes/wing.msh.gz" and the `deed` "repaired".
[[nodiscard]] std::string output_name(std::string_view input, std::string_view deed, Format format);

}  // namespace meshcheck::report
