// Stretching a thin element across, so that it and its surroundings can be seen.

const THIN = 6;          // an element that is this many times as long as it is wide
const SHOWN_ASPECT = 2.5;

const spread = (values) => Math.max(...values) - Math.min(...values);
const inner = (a, b) => a.reduce((sum, x, i) => sum + x * b[i], 0);

/** Orthonormal axes along which some points around 0 spread less and less, by Jacobi's rotations. */
function principalAxes(points, dimension) {
  const axes = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
  const pairs = dimension === 2 ? [[0, 1]] : range(8).flatMap(() => [[0, 1], [0, 2], [1, 2]]);
  for (const [i, j] of pairs) {
    const [a, b] = [axes[i], axes[j]];
    const [s, t] = [a, b].map((axis) => points.map((x) => dot(axis, x)));
    const angle = Math.atan2(2 * inner(s, t), inner(s, s) - inner(t, t)) / 2;
    axes[i] = a.map((x, c) => Math.cos(angle) * x + Math.sin(angle) * b[c]);
    axes[j] = b.map((x, c) => Math.cos(angle) * x - Math.sin(angle) * a[c]);
  }
  return axes;
}

/** The combination of some functions that is nearest to `target` at the points, by Gram-Schmidt. */
function leastSquares(functions, target, points) {
  const done = [];  // orthogonal combinations: their values at the points, and their weights
  const project = (values, weights) => done.reduce(([v, w], [u, m]) => {
    const share = inner(v, u) / inner(u, u) || 0;
    return [v.map((x, i) => x - share * u[i]), w.map((x, i) => x - share * m[i])];
  }, [values, weights]);
  functions.forEach((f, k) => done.push(project(points.map(f), functions.map((_, i) => Number(i === k)))));
  const [, weights] = project(points.map(target), functions.map(() => 0));
  return (x) => -inner(weights, functions.map((f) => f(x)));
}

/**
 * A map that keeps orientation and gives the points of an element a fair width, with its greatest
 * `factor`. Where the element is thinner than it is bent, the map also takes the bend out.
 */
function widening(points, element, planar) {
  const centre = range(3).map((c) => points.reduce((sum, x) => sum + x[c], 0) / points.length);
  const around = points.map((x) => subtract(x, centre));
  const axes = principalAxes(around, planar ? 2 : 3);
  if (!planar && !element.solid) axes[1] = normalised(cross(element.normal, axes[0]));
  const coordinates = axes.slice(0, element.solid ? 3 : 2).map((axis) => (x) => dot(axis, x));
  const extents = coordinates.map((along) => spread(around.map(along)));

  const long = coordinates.filter((_, k) => THIN * extents[k] > extents[0]);
  const quadratics = [() => 1, ...long, ...long.flatMap((s, i) => long.slice(i).map((t) => (x) => s(x) * t(x)))];
  const stretches = coordinates.flatMap((height, k) => {
    if (long.includes(height) || !(extents[k] > 1e-9 * extents[0])) return [];
    const bend = leastSquares(quadratics, height, around);
    const thickness = spread(around.map((x) => height(x) - bend(x)));
    const unbent = 3 * thickness < extents[k] && thickness > 1e-9 * extents[0];
    const factor = extents[0] / SHOWN_ASPECT / (unbent ? thickness : extents[k]);
    return [{ axis: axes[k], factor, unbent, shift: (x) => factor * (height(x) - (unbent ? bend(x) : 0)) - height(x) }];
  });
  return {
    factor: Math.max(1, ...stretches.map((stretch) => stretch.factor)),
    unbent: stretches.some((stretch) => stretch.unbent),
    map: (x) => stretches.reduce((moved, { axis, shift }) => {
      const by = shift(subtract(x, centre));
      return moved.map((value, c) => value + by * axis[c]);
    }, x),
  };
}
