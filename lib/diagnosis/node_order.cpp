#include "lib/diagnosis/node_order.hpp"

#include <algorithm>

#include "lib/element/shape_functions.hpp"
#include "lib/mesh/subset.hpp"
#include "lib/support/parallel.hpp"
#include "lib/support/vectors.hpp"
#include "lib/validity/certifier.hpp"

namespace meshcheck {
namespace {

/// Samples det J at the corners and the middles of the sides. Most wrong orders fail at one of
/// the first samples, which is far cheaper than a proof.
class SignScreen {
 public:
  SignScreen() = default;
  explicit SignScreen(const ElementType& type) : solid_(dimension(type.shape) == 3) {
    const ShapeTable table = tabulate(
        type, reference_nodes(element_type(type.shape, std::min(order(type), 2))), Gradients::yes);
    for (std::size_t i = 0; i < table.gradients.size(); ++i) {
      if (i % table.nodes == 0) samples_.emplace_back();
      if (table.gradients[i] != Point{})
        samples_.back().push_back({i % table.nodes, table.gradients[i]});
    }
  }

  /// `likely` is the sample to try first, and becomes the one that fails: a wrong order tends to
  /// fail at the same one in every element.
  [[nodiscard]] bool may_be_valid(const Mesh& mesh, const Connectivity& nodes, std::size_t row,
                                  std::size_t& likely) const {
    const Point origin = mesh.nodes[nodes(row, 0)];
    for (std::size_t tried = 0; tried < samples_.size(); ++tried) {
      Columns j{Point{}, Point{}, Point{0, 0, solid_ ? 0.0 : 1.0}};
      for (const auto& [node, gradient] : samples_[likely]) {
        const Point offset = mesh.nodes[nodes(row, node)] - origin;
        for (std::size_t axis = 0; axis < 3; ++axis) j[axis] += gradient[axis] * offset;
      }
      if (determinant(j) < 0) return false;
      if (++likely == samples_.size()) likely = 0;
    }
    return true;
  }

 private:
  struct Term {
    std::size_t node;
    Point gradient;
  };

  bool solid_ = false;
  std::vector<std::vector<Term>> samples_;
};

/// What can be prepared for all blocks of one type.
struct Trials {
  std::vector<NodeOrder> orders;
  SignScreen screen;
};

/// The candidate rows of a block, read in another order, that are proved valid.
std::vector<std::size_t> valid_rows(const Mesh& mesh, const Block& block,
                                    std::span<const std::size_t> candidates,
                                    const SignScreen& screen, Facing facing) {
  const bool sampled = mesh.weights.empty() && facing != Facing::own_normal;
  Buffer<bool> plausible(candidates.size());
  parallel_for(candidates.size(), 1 << 9, [&](std::size_t begin, std::size_t end) {
    std::size_t likely = 0;
    for (std::size_t i = begin; i < end; ++i)
      plausible[i] = !sampled || screen.may_be_valid(mesh, block.nodes, candidates[i], likely);
  });
  std::vector<std::size_t> rows;
  for (std::size_t i = 0; i < candidates.size(); ++i) {
    if (plausible[i]) rows.push_back(candidates[i]);
  }
  if (rows.empty()) return rows;

  const Buffer<Verdict> verdicts = verdicts_of(
      {.nodes = mesh.nodes, .weights = mesh.weights, .blocks = {subset(block, rows)}}, facing);
  std::vector<std::size_t> valid;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (verdicts[i] == Verdict::valid) valid.push_back(rows[i]);
  }
  return valid;
}

}  // namespace

Buffer<Verdict> verdicts_of(const Mesh& mesh, Facing facing) {
  return certify(mesh, {.detail = Detail::worst, .listed = 0, .facing = facing}, FacePool{})
      .verdicts;
}

std::map<std::pair<std::string, ElementType>, std::size_t> count_reordered(
    const Mesh& failing, const std::vector<bool>& suspect, Facing facing,
    const NodeOrders& orders) {
  std::map<std::pair<std::string, ElementType>, std::size_t> counts;
  std::map<ElementType, Trials> prepared;
  std::size_t element = 0;
  for (const Block& block : failing.blocks) {
    std::vector<std::size_t> candidates;
    for (std::size_t row = 0; row < block.size(); ++row) {
      if (suspect[element++]) candidates.push_back(row);
    }
    if (candidates.empty()) continue;
    const auto [at, is_new] = prepared.try_emplace(block.type);
    Trials& trials = at->second;
    if (is_new && block.type.basis != Basis::bspline) trials.orders = orders(block.type);
    if (is_new && !trials.orders.empty()) trials.screen = SignScreen(block.type);

    std::map<std::string, std::vector<bool>> mended;
    for (const NodeOrder& other : trials.orders) {
      Block reread = block;
      reread.nodes = block.nodes.select(other.nodes);
      for (const std::size_t row : valid_rows(failing, reread, candidates, trials.screen, facing)) {
        mended.try_emplace(other.name, block.size()).first->second[row] = true;
      }
    }
    for (const auto& [name, rows] : mended) {
      counts[{name, block.type}] += std::count(rows.begin(), rows.end(), true);
    }
  }
  return counts;
}

}  // namespace meshcheck
