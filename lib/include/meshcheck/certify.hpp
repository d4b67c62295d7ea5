// Proves the sign of det J on every element of a mesh.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string_view>
#include <vector>

#include "meshcheck/interval.hpp"
#include "meshcheck/mesh.hpp"

namespace meshcheck {

/// What was proved, rounding included. The numbers are those written to VTK and Gmsh files.
enum class Verdict : std::uint8_t {
  valid = 0,       ///< det J > 0 on the whole closed element
  degenerate = 1,  ///< none of the others: det J reaches zero, or see Report::undecided
  reversed = 2,    ///< det J < 0 on the whole element
  invalid = 3      ///< det J < 0 at the witness, and the element is not reversed
};

[[nodiscard]] std::string_view name(Verdict verdict);

enum class Method : std::uint8_t {
  automatic,  ///< the cheapest sound test that settles each element
  boxes,      ///< bounding boxes alone
  bernstein,  ///< Bernstein coefficients alone
  exact       ///< integers alone; only for certify(), and for bases with rational nodes
};

/// How bounding boxes are tightened.
enum class Refinement : std::uint8_t { adaptive, subdivide, control_nodes };

inline constexpr int max_control_nodes = 400;

/// How polynomials are bounded.
struct BoundingOptions {
  Method method = Method::automatic;
  Refinement refinement = Refinement::adaptive;
  int control_nodes = 0;  ///< per axis, 2 to max_control_nodes; 0 chooses by the degree
};

/// Which elements are measured, beyond getting a verdict.
enum class Detail : std::uint8_t {
  worst,    ///< enough of the failing ones to find the CertifyOptions::listed worst
  failing,  ///< every failing one
  all
};

/// The side from which a 2D element is seen.
enum class Facing : std::uint8_t {
  automatic,   ///< plus_z if the mesh lies in a plane z = constant, else own_normal
  plus_z,      ///< as projected on the x-y plane, whatever its z
  own_normal,  ///< along the integral of x_u x x_v over the element
  plus_x,      ///< this and the next: as projected on the y-z plane
  minus_x,
  plus_y,  ///< this and the next: as projected on the x-z plane
  minus_y
};

struct CertifyOptions {
  Detail detail = Detail::failing;
  bool keep_passing = true;  ///< with Detail::all: whether Report::measured has passing elements
  std::size_t listed = 10;   ///< the length of Report::worst
  double tolerance = 1e-3;   ///< the width of measured brackets, as a share of max |det J|
  std::optional<double> min_ratio{};  ///< also fail elements not proved to reach this ratio
  bool allow_reversed = false;        ///< but not those in Report::tangled
  bool allow_degenerate = false;
  Facing facing = Facing::automatic;
  BoundingOptions bounding{};
  /// Told how many more elements are done, from any thread. An exception from it ends the run.
  std::function<void(std::size_t)> progress{};
  /// Fill in Measurement::quality. Either gate below does that too.
  bool quality = false;
  /// Also fail elements that are not proved to reach these; see Quality.
  std::optional<double> min_scaled_jacobian{};
  std::optional<double> min_isotropy{};
  bool find_least_ratio = false;  ///< fill in Report::least_ratio
};

/// The least of each shape measure on one element, in brackets as wide as the tolerance. Both are 1
/// on the ideal element, and exactly 0 on one that is not valid.
struct Quality {
  Interval scaled_jacobian{};  ///< Gmsh's IGE
  Interval isotropy{};         ///< Gmsh's ICN
  double volume = 0;           ///< or area; not negative, and not a proved figure
};

/// The range of det J on one element, against the unit reference cell.
struct Measurement {
  std::size_t index;  ///< see ElementIndexer
  Interval min;
  Interval max;
  /// min det J / max |det J|, within twice the tolerance. Its sign agrees with the verdict.
  double ratio;
  Point witness;      ///< a reference point where det J is at most min.upper
  Quality quality{};  ///< zeros unless it was asked for
};

/// How low the ratio goes among the valid elements of a mesh.
struct LeastRatio {
  double bound = 0;  ///< no such element has a lower ratio
  /// The index of one that was measured for this bound, and whose ratio is within twice the
  /// tolerance of it. Always given for a bound below 1/2; a higher one may be only a bound.
  std::optional<std::size_t> element{};
};

/// The same on any number of threads.
struct Report {
  Buffer<Verdict> verdicts;             ///< by element index
  std::array<std::size_t, 4> counts{};  ///< by Verdict
  std::vector<std::size_t> failing;     ///< element indices, ascending
  Buffer<Measurement> measured;         ///< ascending by index; see Detail
  /// The gravest verdicts first, then the least ratios and the deepest folds. Reversed elements
  /// that are not tangled are the first failing ones to be left out. With Detail::all, passing
  /// elements follow the failing ones.
  std::vector<Measurement> worst;
  /// Measured elements whose brackets the work limit or rounding left wider than the tolerance.
  std::size_t loose = 0;
  Facing facing = Facing::automatic;  ///< the one used; `automatic` for a 3D mesh
  /// The reversed elements that lie on the same side of a face as the element that shares it, and
  /// so overlap it however they are numbered. Ascending. They always fail.
  std::vector<std::size_t> tangled{};
  /// The degenerate elements on which det J is not proved to reach zero either. Ascending.
  std::vector<std::size_t> undecided{};
  /// If it was asked for, no element fails, and some are valid.
  std::optional<LeastRatio> least_ratio{};

  [[nodiscard]] bool passed() const { return failing.empty(); }
  [[nodiscard]] std::size_t count(Verdict verdict) const {
    return counts[static_cast<std::size_t>(verdict)];
  }
};

/// Checks every element of mesh.blocks, on all threads of the current oneTBB arena.
/// Throws std::invalid_argument if there is none, or one of a type that cannot be checked.
[[nodiscard]] Report certify(const Mesh& mesh, const CertifyOptions& options = {});

}  // namespace meshcheck
