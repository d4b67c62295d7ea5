#include "lib/fit/proof/embedding.hpp"

#include <cmath>
#include <utility>

#include "lib/fit/geometry/ascending.hpp"
#include "lib/fit/geometry/certificates.hpp"
#include "lib/fit/geometry/contact.hpp"
#include "lib/fit/proof/sheets.hpp"
#include "lib/fit/side_by_side.hpp"
#include "lib/support/parallel.hpp"
#include "lib/support/vectors.hpp"

namespace meshcheck::fit {
namespace {

// The limits count tests, so the result is the same on any machine and number of threads.
/// Every face gets this many at first. Those that need more are taken again, a few at a time.
constexpr std::size_t quick_tests = 1 << 11;
constexpr std::size_t patient_tests = 1 << 19;
/// For all faces that are taken again, together with quick_tests for each face of the shell.
constexpr std::size_t all_patient_tests = 1 << 22;
constexpr std::size_t most_hard_faces = 1 << 13;
constexpr std::size_t impasses_per_face = 2;
constexpr std::size_t enough_impasses = 512;
/// Contact is looked for among this many neighbours before any of them is halved.
constexpr std::size_t neighbours_at_once = 64;

struct FaceResult {
  std::optional<Meeting> contact;
  std::vector<Meeting> impasses;
  std::size_t tests = 0;
  bool exhausted = false;
};

class ObstacleSearch {
 public:
  ObstacleSearch(const Shell& shell, Goal goal)
      : shell_(&shell),
        goal_(goal),
        normals_(shell.size()),
        tolerances_(shell.size()),
        views_(shell.size()),
        ranks_(shell.size()),
        parts_(shell.size()) {
    Buffer<Box> boxes(shell.size());
    parallel_for(shell.size(), 512, [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) {
        const Patch patch = shell.patch(i);
        const Box hull = hull_box(patch);
        boxes[i] = hull.widened(patch.error + shell.patches().widest_tolerance(hull));
        views_[i] = view_of(patch);
      }
    });
    side_by_side(
        shell.size(), [&] { sheets_ = proved_sheets(shell, views_, parts_); },
        [&] { tree_ = BoxTree(std::move(boxes)); });
    tree_.label(sheets_);
    for (std::uint32_t rank = 0; const std::uint32_t i : tree_.order()) ranks_[i] = rank++;
  }

  Obstacles run() {
    const std::vector<std::uint8_t> exposed = tree_.near_other_labels();
    std::vector<std::size_t> faces;  // the others are settled by their sheets
    for (std::size_t i = 0; i < exposed.size(); ++i) {
      if (exposed[i] != 0) faces.push_back(i);
    }
    parallel_for(faces.size(), 512, [&](std::size_t begin, std::size_t end) {
      for (std::size_t k = begin; k < end; ++k) {
        shell_->patches().prefetch_row(shell_->face(faces[std::min(k + 8, end - 1)]));
        const Patch patch = shell_->patch(faces[k]);
        tolerances_[faces[k]] = shell_->patches().tolerance(shell_->face(faces[k]), patch);
        normals_[faces[k]] = unit(mean_normal(patch));
      }
    });
    const std::vector<std::size_t> hard = sweep(faces, false);
    if (goal_ == Goal::contacts) return std::move(found_);
    sweep(hard, true);
    if (!has_enough()) check_nesting();
    return std::move(found_);
  }

 private:
  /// Impasses line the rim of every contact, and should not end the search for its faces.
  [[nodiscard]] bool has_enough() const {
    return found_.impasses.size() > enough_impasses + found_.contacts.size() ||
           !found_.nested.enclosed.empty();
  }

  void check_nesting() {
    if (shell_->patches().is_surface() || std::exchange(nesting_checked_, true)) return;
    found_.nested = nesting(
        parts_, [&] { return cycles(); }, [&](std::size_t i) { return shell_->patch(i); }, tree_);
  }

  /// An order of some faces in which each finds its neighbours still in the cache.
  [[nodiscard]] std::vector<std::uint32_t> by_place(std::span<const std::size_t> faces) const {
    std::vector<std::uint64_t> keys(faces.size());
    for (std::size_t k = 0; k < keys.size(); ++k) keys[k] = std::uint64_t{ranks_[faces[k]]} << 32;
    return ascending_order(keys);
  }

  /// Returns the faces that were too hard, unless `patient`.
  std::vector<std::size_t> sweep(std::span<const std::size_t> faces, bool patient) {
    std::vector<std::size_t> hard;
    std::size_t tests = 0;
    const std::size_t limit = all_patient_tests + quick_tests * shell_->size();
    for (std::size_t done = 0; done < faces.size() && !has_enough();) {
      const std::size_t batch = patient ? 8 : std::clamp<std::size_t>(done, 256, 4096);
      std::vector<FaceResult> results(std::min(batch, faces.size() - done));
      const bool last_chance =
          tests > limit || !found_.impasses.empty() || !found_.contacts.empty();
      const std::size_t budget =
          patient && !last_chance ? patient_tests + shell_->size() : quick_tests;
      const std::vector<std::uint32_t> order = by_place(faces.subspan(done, results.size()));
      parallel_for(results.size(), patient ? 1 : 32, [&](std::size_t begin, std::size_t end) {
        for (const std::size_t k : std::span(order).subspan(begin, end - begin))
          results[k] = examine(faces[done + k], budget);
      });
      for (const FaceResult& result : results) {
        const std::size_t face = faces[done++];
        tests += result.tests;
        if (result.contact) {
          found_.contacts.push_back(*result.contact);
        } else if (result.exhausted && !patient) {
          hard.push_back(face);
          continue;
        }
        found_.impasses.insert(found_.impasses.end(), result.impasses.begin(),
                               result.impasses.end());
      }
      if (hard.size() <= enough_impasses) continue;
      if (goal_ == Goal::contacts) break;
      check_nesting();  // early: bodies within bodies are hard, and a ray shows them at once
      if (hard.size() > most_hard_faces) {
        found_.impasses.push_back({hard.front(), hard.front(), {{0.5, 0.5}, {0.5, 0.5}}});
        return {};
      }
    }
    return hard;
  }

  /// Checks a face against itself and those after it, and for contact with any.
  [[nodiscard]] FaceResult examine(std::size_t i, std::size_t budget) const {
    FaceResult result;
    PairProver prover(budget);
    std::optional<Piece> own;
    std::array<std::uint32_t, neighbours_at_once> found{};
    std::size_t count = 0;
    const auto go_on = [&] {
      return !result.contact && result.impasses.size() < impasses_per_face && !prover.exhausted();
    };
    const auto flush = [&] {
      if (!own) own = shell_->piece(i);
      const std::span near(found.data(), std::exchange(count, 0));
      for (const std::uint32_t j : near) look_for_contact(i, *own, j, prover, result);
      for (const std::uint32_t j : near) {
        if (goal_ == Goal::proof && j > i && go_on()) separate(i, *own, j, prover, result);
      }
    };
    tree_.search(tree_.box(i), sheets_[i], [&](std::uint32_t j) {
      shell_->prefetch(j);
      if (j != i) found[count++] = j;
      if (count == neighbours_at_once) flush();
      return go_on();
    });
    if (count > 0) flush();
    if (goal_ == Goal::proof && views_[i] == 0 && go_on()) {
      if (const auto impasse = prover.simple(own ? *own : shell_->piece(i), resolution(i, i)))
        result.impasses.push_back({i, i, *impasse});
    }
    result.tests = prover.tests();
    result.exhausted = prover.exhausted();
    if (result.exhausted && result.impasses.empty())
      result.impasses.push_back({i, i, {{0.5, 0.5}, {0.5, 0.5}}});
    return result;
  }

  [[nodiscard]] double tolerance(std::size_t i, std::size_t j) const {
    return std::min(tolerances_[i], tolerances_[j]);
  }
  [[nodiscard]] double resolution(std::size_t i, std::size_t j) const {
    return std::min(tolerance(i, j), 1e-6 * tree_.box(i).extent()) / 16;
  }

  void separate(std::size_t i, const Piece& a, std::size_t j, PairProver& prover,
                FaceResult& result) const {
    const Piece b = shell_->piece(j);
    const std::optional<Impasse> impasse = prover.apart(a, b, resolution(i, j));
    if (!impasse) return;
    const auto touches = [&](const Piece& one, const Param& at, const Piece& other) {
      return lies_on_near(one.patch, at, other.patch, tolerance(i, j), Contact::face_to_face);
    };
    if (!shell_->patches().is_surface() &&
        (touches(a, impasse->on_a, b) || touches(b, impasse->on_b, a))) {
      result.contact = {i, j, *impasse};
    } else {
      result.impasses.push_back({i, j, *impasse});
    }
  }

  void look_for_contact(std::size_t i, const Piece& a, std::size_t j, PairProver& prover,
                        FaceResult& result) const {
    prover.spend();
    const bool surface = shell_->patches().is_surface();
    if (!surface && (result.contact || dot(normals_[i], normals_[j]) > -0.2)) return;
    const Piece b = shell_->piece(j);
    const double within = tolerance(i, j);
    if (!shell_->share_a_vertex(i, j) && plane_parts(a.patch, b.patch, within)) return;

    const Contact how = surface ? Contact::any_way : Contact::face_to_face;
    const auto meeting = [&](const Patch& of_a, const Patch& of_b) -> std::optional<Meeting> {
      if (const auto at = lies_on(of_a, b.patch, within, how))
        return Meeting{i, j, {*at, project(evaluate(of_a, *at).position, b.patch).at}};
      if (const auto at = lies_on(of_b, a.patch, within, how))
        return Meeting{i, j, {project(evaluate(of_b, *at).position, a.patch).at, *at}};
      return std::nullopt;
    };
    if (const std::optional<Meeting> area = meeting(a.patch, b.patch)) {
      // The faces of a sliver are this close too, with the element itself between them.
      if (shell_->face(i).element == shell_->face(j).element &&
          !PairProver(quick_tests).apart(a, b, resolution(i, j))) {
        return;
      }
      // Surfaces have no outside to touch with: unless a gap is proved, they overlap.
      if (!surface || !PairProver(quick_tests).apart(a, b, resolution(i, j))) {
        result.contact = area;
      } else if (result.impasses.size() < impasses_per_face) {
        result.impasses.push_back(*area);
      }
    } else if (surface && !result.contact) {
      result.contact = rim_contact(i, a.patch, j, b.patch);
      if (const auto back = result.contact ? std::nullopt : rim_contact(j, b.patch, i, a.patch))
        result.contact = {i, j, {back->place.on_b, back->place.on_a}};
    }
  }

  /// Where a free rim of surface element i runs along element j.
  [[nodiscard]] std::optional<Meeting> rim_contact(std::size_t i, const Patch& a, std::size_t j,
                                                   const Patch& b) const {
    for (int r = 0; r < 4; ++r) {
      if (!shell_->is_free(4 * i + r)) continue;
      const Patch curve = rim(a, r);
      if (const auto at = lies_on(curve, b, tolerance(i, j), Contact::any_way)) {
        const Point point = evaluate(curve, *at).position;
        return Meeting{i, j, {project(point, a).at, project(point, b).at}};
      }
    }
    return std::nullopt;
  }

  /// A part is closed already if each of its rims is opposed by another.
  [[nodiscard]] DisjointSets cycles() const {
    if (shell_->is_all_opposed()) return parts_;
    DisjointSets sets(shell_->size());
    for (std::size_t slot = 0; slot < 4 * shell_->size(); ++slot)
      sets.unite(slot / 4, shell_->vertex(slot) / 4);
    return sets;
  }

  const Shell* shell_;
  Goal goal_;
  // Both only of the faces that may meet those of other sheets.
  Buffer<Point> normals_;
  Buffer<double> tolerances_;
  std::vector<View> views_;
  Buffer<std::uint32_t> ranks_;  // in the order of the tree
  DisjointSets parts_;           // of faces whose outer sides run into each other
  std::vector<std::uint32_t> sheets_;
  BoxTree tree_;
  Obstacles found_;
  bool nesting_checked_ = false;
};

}  // namespace

Obstacles find_obstacles(const Shell& shell, Goal goal) {
  return ObstacleSearch(shell, goal).run();
}

}  // namespace meshcheck::fit
