// What the HTML page keeps of one mesh.
#pragma once

#include <cstddef>
#include <span>
#include <string>

#include "formats/report/model/results.hpp"

namespace meshcheck::report {

/// Summary::drawing, from results with every element measured. The page stays under 5 MB by giving
/// each of its `meshes` an equal share.
[[nodiscard]] std::string draw(const Results& results, const Summary& summary, std::size_t meshes);

/// The page of some meshes, each with its drawing.
[[nodiscard]] std::string html_page(std::span<const Summary> summaries);

}  // namespace meshcheck::report
