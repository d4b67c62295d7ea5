// The file "a.msh.opt", which Gmsh reads with a tagged "a.msh". MSH cannot say how to show a view.
#pragma once

#include <string>
#include <string_view>

#include "formats/report/model/summary.hpp"
#include "formats/tags.hpp"

namespace meshcheck::report {

/// The first line of such a file.
inline constexpr std::string_view gmsh_options_mark =
    "// Written by meshcheck: how Gmsh first shows the tagged mesh of this name.\n";

/// Display options that show the failing elements alone on a grey mesh, and zoom to them. Where
/// none fails they show the flaws, or else the ratio. They hold no text from the user's files.
[[nodiscard]] std::string gmsh_options(const Step& tagged, const Summary& summary);

}  // namespace meshcheck::report
