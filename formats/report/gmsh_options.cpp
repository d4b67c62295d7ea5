#include "formats/report/gmsh_options.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "lib/element/sides.hpp"
#include "lib/mesh/subset.hpp"
#include "lib/support/vectors.hpp"
#include "lib/topology/corner_places.hpp"
#include "lib/validity/facing.hpp"

namespace meshcheck::report {
namespace {

constexpr std::string_view gmsh_amber = "{240, 160, 0}";

constexpr std::string_view grey_mesh = R"(
Geometry.Points = 0;
Mesh.ColorCarousel = 0;
Mesh.Light = 0;
Mesh.Color.Triangles = Gray65; Mesh.Color.Quadrangles = Gray65; Mesh.Color.Tetrahedra = Gray65;
Mesh.Color.Hexahedra = Gray65; Mesh.Color.Prisms = Gray65; Mesh.Color.Pyramids = Gray65;
)";

/// The edges inside a solid would hide the failures, unless they are few.
std::string show_mesh(const Summary& summary) {
  const std::size_t elements = total(summary.counts);
  std::string text(grey_mesh);
  if (elements < 100'000) text += "Mesh.NumSubEdges = 8;\n";
  if (summary.dimension < 3) return text;
  if (elements > 2000) text += "Mesh.VolumeEdges = 0;\n";
  if (elements > 2000 && summary.boundary == 0) text += "General.Axes = 2;\n";
  return text +
         "General.TrackballQuaternion0 = 0.44; General.TrackballQuaternion1 = 0.12;\n"
         "General.TrackballQuaternion2 = 0.23; General.TrackballQuaternion3 = 0.86;\n";
}

/// Sets options of a result's view, which is set apart by a prefix if the user's own has its name.
/// Each '@' in `options` stands for the view.
std::string for_view(std::string_view result, std::string_view options) {
  std::string text = fmt::format(R"(
meshcheck_view = -1;
For meshcheck_i In {{0 : PostProcessing.NbViews - 1}}
  If (!StrCmp(View[meshcheck_i].Name, "meshcheck {0}") ||
      (meshcheck_view < 0 && !StrCmp(View[meshcheck_i].Name, "{0}")))
    meshcheck_view = meshcheck_i;
  EndIf
EndFor
If (meshcheck_view >= 0)
  )",
                                 result);
  for (const char c : options)
    text += c == '@' ? "View[meshcheck_view]" : c == '\n' ? "\n  " : std::string(1, c);
  return text + "\nEndIf\n";
}

/// Draws only the elements whose result is in a range.
std::string show_range(std::string_view result, Interval range, std::string_view colours,
                       std::string_view style) {
  return for_view(result, fmt::format("@.Visible = 1; @.ShowScale = 0; @.SaturateValues = 0;\n"
                                      "@.RangeType = 2; @.CustomMin = {}; @.CustomMax = {};\n"
                                      "@.ColorTable = {{{}}};\n{}",
                                      range.lower, range.upper, colours, style));
}

std::string show_failures(const Summary& summary, std::string_view style) {
  std::string text = show_range(
      "verdict", {0.5, 3}, fmt::format("{}, {{125, 75, 196}}, {{225, 30, 30}}", gmsh_amber), style);
  for (std::size_t m = 0; m < summary.gates.size(); ++m) {
    const std::optional<double>& gate = summary.gates[m];
    if (!gate || count(summary.failed, Verdict::valid) == 0) continue;
    text += show_range(m == 0 ? "ratio" : shape_column_names[2 * m - 2], {1e-300, *gate},
                       fmt::format("{0}, {0}", gmsh_amber), style);
  }
  return text;
}

/// Whether most of the elements have an edge that would be shorter than a few pixels.
bool too_fine_to_see(const Mesh& elements, double picture) {
  const CornerPlaces place_of(elements);
  const ElementIndexer indexer(elements.blocks);
  std::size_t fine = 0;
  for (std::size_t i = 0; i < indexer.size(); ++i) {
    const ElementPlace at = indexer.place(i);
    fine += std::ranges::any_of(edges(elements.blocks[at.block].type.shape),
                                [&](const Side& edge) {
                                  return length(place_of(at, edge.corners[0]) -
                                                place_of(at, edge.corners[1])) < picture / 150;
                                })
                ? 1
                : 0;
  }
  return 2 * fine > indexer.size();
}

/// Gmsh scales the picture about the middle of its own box, which also holds the model's points.
std::string zoom_to(const BoundingBox& part, double picture) {
  const Point at = 0.5 * (part.low + part.high);
  return fmt::format(R"(
General.RotationCenterGravity = 0;
General.RotationCenterX = {1}; General.RotationCenterY = {2}; General.RotationCenterZ = {3};
General.ScaleX = General.BoundingBoxSize / {0};
General.ScaleY = General.ScaleX; General.ScaleZ = General.ScaleX;
General.TranslationX = (General.MinX + General.MaxX) / 2 - General.RotationCenterX;
General.TranslationY = (General.MinY + General.MaxY) / 2 - General.RotationCenterY;
)",
                     picture, at[0], at[1], at[2]);
}

}  // namespace

std::string gmsh_options(const Step& tagged, const Summary& summary) {
  std::string text = fmt::format(
      "{}{}\nFor meshcheck_i In {{0 : PostProcessing.NbViews - 1}}\n  View[meshcheck_i].Visible = "
      "0;\nEndFor\n",
      gmsh_options_mark, show_mesh(summary));
  const bool failures = total(summary.failed) > 0;
  const bool flaws = !failures && summary.fit.fit == Fit::flawed;
  text += for_view("ratio", fmt::format("@.Visible = {:d}; @.Light = 0; @.SaturateValues = 1;\n"
                                        "@.RangeType = 2; @.CustomMin = 0; @.CustomMax = 1;\n"
                                        "@.ColormapNumber = 2; @.ColormapSwap = 1;",
                                        !failures && !flaws));
  const Mesh& mesh = tagged.file.mesh;
  if (flaws) {
    const double last_flaw = 1 + static_cast<int>(FindingKind::negative_radius);
    text += show_range("finding", {0.5, last_flaw + 0.5}, fmt::format("{0}, {0}", gmsh_amber), "");
  }
  if (!failures || tagged.tags.marked.empty()) return text;

  const Mesh failing = subset(mesh, tagged.tags.marked);
  const BoundingBox part = bounding_box(failing);
  const BoundingBox whole = bounding_box(mesh);
  const double size = length(whole.high - whole.low);
  const double picture = 2 * length(part.high - part.low);
  const bool zooms = picture > 0 && 1.5 * picture < size;
  // Boundary lowers the dimension of what is drawn, here to dots at the corners.
  const std::string style =
      too_fine_to_see(failing, zooms ? picture : size)
          ? fmt::format("@.Boundary = {}; @.PointSize = 7; @.PointType = 1;", mesh.dimension())
          : "";
  text += show_failures(summary, style);
  return zooms ? text + zoom_to(part, picture) : text;
}

}  // namespace meshcheck::report
