// det J of an element that is affine but for a trace, as most of a mesher's simplices are.
// Part of kernel.cpp, which includes it once for each instruction set.

HWY_BEFORE_NAMESPACE();
namespace meshcheck::HWY_NAMESPACE {

/// det J lies between these everywhere. They are NaN if the element is out of range.
struct Brackets {
  V lower;
  V upper;
};

// Let E hold the edges from the first corner, and let no node be further than d_c in component c
// from where the affine map with matrix E puts it. J is linear in the nodes, so its row c is within
//   e_c = gain d_c + rounding extent_c
// of that of E, everywhere; see StraightPlan. The entries of both are then at most
// S_c = extent_c + e_c, and each of the dim! terms of det J is within the sum over c of
// e_c times the other S of that of det E.
template <int dim>
HWY_INLINE Brackets bracket_straight(const BatchPlan& batch_plan, const Nodes& nodes) {
  const StraightPlan& plan = batch_plan.straight;
  Square edges;
  V error[dim];
  V size[dim];
  for (int c = 0; c < dim; ++c) {
    const Vectors x = nodes.offsets.from(c * batch_plan.nodes);
    for (int a = 0; a < dim; ++a) edges[c][a] = x[plan.corners[a]];
    V distance = hn::Zero(tag);
    for (const auto& [node, place] : plan.others) {
      V rest = x[node];
      for (int a = 0; a < dim; ++a) rest = hn::NegMulAdd(splat(place[a]), edges[c][a], rest);
      distance = hn::Max(distance, hn::Abs(rest));
    }
    error[c] = hn::MulAdd(splat(plan.gain), distance, splat(plan.rounding) * nodes.extent[c]);
    size[c] = nodes.extent[c] + error[c];
  }
  V sum = hn::MulAdd(error[0], size[1], error[1] * size[0]);
  if constexpr (dim == 3) sum = hn::MulAdd(sum, size[2], error[2] * size[0] * size[1]);
  const V radius = sum * splat(inflate(dim == 3 ? 6 : 2));
  const V det = checked_determinant<dim>(edges)[0];
  return {det - radius, det + radius};
}

template <int dim>
HWY_NOINLINE void straight(const BatchInput& batch, BatchBrackets& out) {
  const Brackets found = bracket_straight<dim>(*batch.plan, gather_nodes(batch));
  hn::StoreU(found.lower, tag, out.lower.data());
  hn::StoreU(found.upper, tag, out.upper.data());
}

}  // namespace meshcheck::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
