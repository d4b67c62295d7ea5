// Results attached to elements, for a mesh viewer.
#pragma once

#include <span>

#include "formats/report/model/field.hpp"
#include "formats/report/model/results.hpp"
#include "formats/report/model/row.hpp"
#include "formats/tags.hpp"

namespace meshcheck::report {

/// The results of every element, all of which must have been measured. Failing ones are marked.
[[nodiscard]] Tags tags_of(const Results& results);

/// The rows' elements, from their Row::geometry. Each has nodes of its own, so the file does not
/// depend on how the mesh was divided among processes. Any pins_for() them follow.
[[nodiscard]] Step element_mesh(std::span<const Row> rows);

/// An element that a finding of the fit involves, or the finding's point.
struct FindingCell {
  ElementId id{};
  int finding = 0;  ///< 1 + FindingKind
  int step = -1;    ///< as in Row
  Geometry geometry{};
};

void add_finding_cells(const MeshFile& file, const FitReport& fit, std::vector<FindingCell>& cells);
[[nodiscard]] Step finding_mesh(std::span<const FindingCell> cells);

/// One point for each row, at its witness.
[[nodiscard]] Step witness_mesh(std::span<const Row> rows);

/// The elements on which a field offends, each with the range of its first offending component.
[[nodiscard]] Step offending_mesh(std::span<const FieldResults> steps);

/// Whether a file holds only failing or offending elements, as written from the above. A tagged
/// copy is no such file: it is a whole mesh, which someone may use as one.
[[nodiscard]] bool is_selection(const MeshFile& file);

}  // namespace meshcheck::report
