// Each rank cancels its own faces. Rank 0 gets the elements with an open face, cancels those faces
// again, and has exactly the loose faces of the whole mesh. It runs the geometry, and each rank
// then makes the passes over its own elements.
#include "app/mpi/divided_fit.hpp"

#include "app/mpi/excerpt.hpp"
#include "app/mpi/messages.hpp"
#include "app/mpi/open_faces.hpp"
#include "formats/report/model/fit.hpp"
#include "lib/fit/steps.hpp"
#include "lib/support/arithmetic.hpp"

namespace meshcheck::app::mpi {

template <>
struct Members<FitFinding> {
  static auto of(auto& finding) {
    auto& [kind, count, point, elements, boundary, failing_shells] = finding;
    return std::tie(kind, count, point, elements, boundary, failing_shells);
  }
};

template <>
struct Members<FitReport> {
  static auto of(auto& report) {
    auto& [fit, findings, joined] = report;
    return std::tie(fit, findings, joined);
  }
};

template <>
struct Members<fit::SkinReport> {
  static auto of(auto& skin) {
    auto& [report, frame, suspects, links, may_repeat, rim_is_known, one_body] = skin;
    return std::tie(report, frame, suspects, links, may_repeat, rim_is_known, one_body);
  }
};

template <>
struct Members<fit::Separation> {
  static auto of(auto& separation) {
    auto& [count, apart] = separation;
    return std::tie(count, apart);
  }
};

namespace {

/// What each rank tells all others about its share, and their sum.
struct Outline {
  fit::Validity validity{};
  std::size_t boundary = 0;
  std::size_t bodies = 0;
  double precision = 0;
  bool pieced = false;
  bool all_pieced = true;  ///< each share, taken for a file by itself
  bool shells = false;
  bool is_piece = false;
  bool hanging_nodes = false;
  bool rational = false;
  bool grouped = false;

  void add(const Outline& other) {
    std::ranges::transform(validity.counts, other.validity.counts, validity.counts.begin(),
                           std::plus{});
    validity.facing = other.validity.facing;
    validity.passed &= other.validity.passed;
    boundary += other.boundary;
    bodies += other.bodies;
    precision = std::max(precision, other.precision);
    pieced |= other.pieced;
    all_pieced &= other.all_pieced;
    shells |= other.shells;
    is_piece |= other.is_piece;
    hanging_nodes |= other.hanging_nodes;
    rational |= other.rational;
    grouped |= other.grouped;
  }
};

/// What goes to rank 0 with an element of the skin. Numbers are those of the whole mesh.
struct SkinElement {
  std::size_t index;
  std::size_t body;
  Verdict verdict;
  SideBits open_sides;
};

/// The indices from `first` up to `first + count`, counted from there.
void keep_range(std::vector<std::size_t>& indices, std::size_t first, std::size_t count) {
  std::erase_if(indices, [&](std::size_t index) { return index - first >= count; });
  for (std::size_t& index : indices) index -= first;
}

class DividedFit {
 public:
  DividedFit(const World& world, const MeshShare& share, std::size_t pieces, const Report& validity,
             Facing facing, Shortcuts shortcuts)
      : world_(world),
        share_(share),
        validity_(validity),
        in_pieces_(pieces > 0),
        shortcuts_(shortcuts),
        mesh_(fit::without_reversal(share.file.mesh, validity)),
        loose_(uncancelled_faces(mesh_, &bodies_, shortcuts)) {
    exchange_outlines(pieces, facing);
    if (whole_.rational && mesh_.weights.empty())
      mesh_.weights = Column<double>::repeat(1, mesh_.nodes.size());
    nodes_ = compare_nodes(world, mesh_, share.nodes, leads() && share.other_nodes);
  }

  /// Empty if shortcuts may have left one body as two. That takes four faces on one surface, and so
  /// a surface in space, an element that is not positive, or an overlap.
  std::optional<FitReport> check(const FitOptions& options) {
    fit::Separation separation;
    fit::SkinReport skin = check_skin(options, separation);
    if (shortcuts_ == Shortcuts::used && separation.count > 1 &&
        (skin.may_repeat || whole_.validity.facing == Facing::own_normal)) {
      return std::nullopt;
    }
    FitReport& report = skin.report;
    locate(skin);
    if (skin.may_repeat) find_duplicates(report.findings);
    broadcast(world_, 0, report);
    for (FitFinding& finding : report.findings) {
      keep_range(finding.elements, earlier_.validity.elements(), bodies_.size());
      for (auto* indices : {&finding.boundary, &finding.failing_shells})
        keep_range(*indices, earlier_.boundary, element_count(mesh_.boundary));
    }
    add_notes(std::move(separation), report.findings);
    fit::conclude(report);
    return std::move(report);
  }

 private:
  [[nodiscard]] bool leads() const { return world_.rank() == 0; }

  void exchange_outlines(std::size_t pieces, Facing facing) {
    const Outline own{.validity = {facing, validity_.counts, validity_.passed()},
                      .boundary = element_count(mesh_.boundary),
                      .bodies = fit::body_sizes(bodies_).size(),
                      .precision = mesh_.precision,
                      .pieced = pieces > 1 || mesh_.pieced,
                      .all_pieced = mesh_.blocks.empty() || report::is_pieced(share_.file),
                      .shells = mesh_.shells,
                      .is_piece = pieces <= 1 && share_.file.is_piece,
                      .hanging_nodes = mesh_.hanging_nodes,
                      .rational = !mesh_.weights.empty(),
                      .grouped = fit::has_groups(mesh_)};
    const std::vector<Outline> outlines = exchange(world_, own);
    for (int rank = 0; rank < world_.size(); ++rank) {
      if (rank == world_.rank()) earlier_ = whole_;
      whole_.add(outlines[rank]);
    }
  }

  [[nodiscard]] std::vector<SkinElement> own_skin() const {
    const std::vector<SideBits> open = open_sides(mesh_, loose_, nodes_.shared);
    std::vector<SkinElement> skin;
    const std::size_t first = earlier_.validity.elements();
    std::size_t element = 0;
    for (const Block& block : mesh_.blocks) {
      // Boundary elements are matched by vertex numbers, of which the nodes tell nothing.
      const bool all = whole_.validity.facing == Facing::own_normal || !block.vertices.empty();
      for (std::size_t row = 0; row < block.size(); ++row, ++element) {
        if (open[element] == 0 && row > 0 && !all) continue;
        skin.push_back({first + element, earlier_.bodies + bodies_[element],
                        validity_.verdicts[element], open[element]});
      }
    }
    return skin;
  }

  /// Only rank 0 gets the findings, whose indices are those of the whole mesh.
  fit::SkinReport check_skin(const FitOptions& options, fit::Separation& separation) const {
    std::vector<SkinElement> elements = own_skin();
    std::vector<std::size_t> chosen(elements.size());
    for (std::size_t i = 0; i < chosen.size(); ++i)
      chosen[i] = elements[i].index - earlier_.validity.elements();
    Mesh mesh = gather_excerpt(world_, mesh_, share_.nodes, chosen);
    elements = gather(world_, std::move(elements));
    const std::vector<std::size_t> sizes = gather(world_, fit::body_sizes(bodies_));

    fit::SkinReport skin;
    if (leads()) {
      DisjointSets linked(sizes.size());
      skin = examine(std::move(mesh), elements, options, linked);
      if (skin.rim_is_known) separation = fit::separate(sizes, linked);
    }
    fit::Findings findings = std::exchange(skin.report.findings, {});
    broadcast(world_, 0, skin);
    broadcast(world_, 0, separation);
    skin.report.findings = std::move(findings);
    return skin;
  }

  /// Also links the ranks' bodies.
  fit::SkinReport examine(Mesh mesh, std::span<const SkinElement> elements, FitOptions options,
                          DisjointSets& linked) const {
    mesh.precision = whole_.precision;
    // Where no share's cells have a point in common, the skin is the whole mesh.
    mesh.pieced =
        whole_.pieced ||
        (whole_.all_pieced && report::is_pieced({.mesh = mesh, .format = share_.file.format}));
    mesh.shells = whole_.shells;
    mesh.hanging_nodes = whole_.hanging_nodes;
    options = report::fit_options(share_.file, options);
    options.piece = whole_.is_piece;

    std::vector<std::uint32_t> bodies;
    std::vector<Face> loose = uncancelled_faces(mesh, &bodies, Shortcuts::unused);
    std::erase_if(loose, [&](Face face) {
      return (elements[face.element].open_sides >> face.side & 1) == 0;
    });
    std::vector<std::size_t> firsts;
    std::vector<Verdict> verdicts;
    for (std::size_t i = 0; i < elements.size(); ++i) {
      if (bodies[i] == firsts.size()) firsts.push_back(elements[i].body);
      linked.unite(firsts[bodies[i]], elements[i].body);
      verdicts.push_back(elements[i].verdict);
    }

    fit::SkinReport skin =
        fit::check_skin({std::move(mesh), verdicts, std::move(loose)}, whole_.validity, options);
    for (const auto& [a, b] : std::exchange(skin.links, {}))
      linked.unite(elements[a.element].body, elements[b.element].body);
    for (FitFinding& finding : skin.report.findings) {
      for (std::size_t& element : finding.elements) element = elements[element].index;
    }
    return skin;
  }

  void locate(fit::SkinReport& skin) const {
    std::vector<fit::Holders> all(skin.suspects.size());
    collect(world_,
            std::pair(earlier_.validity.elements(),
                      fit::find_holders(mesh_, skin.frame, skin.suspects)),
            [&](const auto& found) {
              for (std::size_t i = 0; i < all.size(); ++i)
                all[i].append(found.second[i], found.first);
            });
    fit::file_overlap(skin.suspects, all, skin.report.findings);
  }

  /// An element's repeat is on the same rank, or else other ranks have all of its nodes.
  void find_duplicates(fit::Findings& findings) const {
    fit::Findings own;
    fit::find_duplicates(mesh_, own);
    std::vector<std::size_t> chosen;
    std::size_t element = 0;
    for (const Block& block : mesh_.blocks) {
      for (std::size_t row = 0; row < block.size(); ++row, ++element) {
        std::size_t k = 0;
        while (k < block.nodes.nodes_per_element() && nodes_.shared[block.nodes(row, k)]) ++k;
        if (k == block.nodes.nodes_per_element() ||
            (!own.empty() && std::ranges::binary_search(own[0].elements, element))) {
          chosen.push_back(element);
        }
      }
    }
    const Mesh bare{.nodes = mesh_.nodes, .blocks = mesh_.blocks};
    const Mesh candidates = gather_excerpt(world_, bare, share_.nodes, chosen);
    for (std::size_t& index : chosen) index += earlier_.validity.elements();
    const std::vector<std::size_t> indices = gather(world_, std::move(chosen));

    fit::Findings found;
    fit::find_duplicates(candidates, found);
    for (FitFinding& finding : found) {
      for (std::size_t& index : finding.elements) index = indices[index];
      findings.push_back(std::move(finding));
    }
  }

  /// Those that each rank finds in its own share. Their point is the first rank's.
  void add_notes(fit::Separation separation, fit::Findings& findings) const {
    fit::Findings own;
    if (separation.count > 1) {
      separation.apart.erase(
          separation.apart.begin(),
          separation.apart.begin() + static_cast<std::ptrdiff_t>(earlier_.bodies));
      fit::find_separate_bodies(mesh_, bodies_, separation, own);
    }
    if (whole_.grouped) fit::find_ungrouped(mesh_, own);
    if (in_pieces_) {
      fit::find_unused_nodes(mesh_, nodes_in_use(mesh_), own);
    } else if (leads() && share_.other_nodes) {  // no rank may have read them
      const auto [count, first] = share_.other_nodes(nodes_.anywhere);
      fit::file({FindingKind::unused_nodes, count, first}, own);
    }

    fit::Findings unlisted;
    for (const FitFinding& each : own) unlisted.push_back({each.kind, each.count, each.point});
    for (const fit::Findings& of_rank : mpi::exchange(world_, unlisted)) {
      for (const FitFinding& each : of_rank) {
        const auto known = std::ranges::find(findings, each.kind, &FitFinding::kind);
        if (known == findings.end()) {
          findings.push_back(each);
        } else if (each.kind != FindingKind::disconnected) {
          known->count += each.count;
        }
      }
    }
    for (FitFinding& each : own)
      std::ranges::find(findings, each.kind, &FitFinding::kind)->elements =
          std::move(each.elements);
  }

  const World& world_;
  const MeshShare& share_;
  const Report& validity_;
  bool in_pieces_;  // else in ranges
  Shortcuts shortcuts_;
  Mesh mesh_;
  std::vector<std::uint32_t> bodies_;  // by element
  std::vector<Face> loose_;
  Outline earlier_;  // the sum over the lower ranks
  Outline whole_;
  NodeUse nodes_;
};

}  // namespace

FitReport check_divided_fit(const World& world, const MeshShare& share, std::size_t pieces,
                            const Report& validity, Facing facing, const FitOptions& options) {
  const StandardArithmetic arithmetic;
  const auto check = [&](Shortcuts shortcuts) {
    return DividedFit(world, share, pieces, validity, facing, shortcuts).check(options);
  };
  std::optional<FitReport> report = check(Shortcuts::used);
  return report ? *std::move(report) : check(Shortcuts::unused).value();
}

}  // namespace meshcheck::app::mpi
