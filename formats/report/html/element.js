// One curved element. Its map from the unit square or cube, collapsed as its shape needs, is given
// by its values on a grid of Chebyshev points.

const subtract = (a, b) => a.map((x, i) => x - b[i]);
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
const normalised = (a) => a.map((x) => x / (Math.hypot(...a) || 1));
const range = (n) => Array.from({ length: n }, (_, i) => i);
const chunks = (flat, size) => range(flat.length / size).map((i) => flat.slice(i * size, (i + 1) * size));

/** The centre and half-widths of the box around some points. */
function enclose(points) {
  const extreme = (pick) => points.reduce((a, b) => a.map((x, i) => pick(x, b[i])));
  const [low, high] = [extreme(Math.min), extreme(Math.max)];
  return { centre: low.map((x, i) => (x + high[i]) / 2), half: low.map((x, i) => (high[i] - x) / 2) };
}

/** The Lagrange basis of a degree at t, as [value, slope] pairs. */
function lagrange(degree, t) {
  const nodes = range(degree + 1).map((i) => (1 - Math.cos((Math.PI * i) / degree)) / 2);
  return nodes.map((own, i) => {
    let [value, slope] = [1, 0];
    nodes.forEach((other, k) => {
      if (k === i) return;
      slope = (slope * (t - other) + value) / (own - other);
      value *= (t - other) / (own - other);
    });
    return [value, slope];
  });
}

const COLLAPSE_DETERMINANT = {
  triangle: (b) => 1 - b,
  prism: (b) => 1 - b,
  tetrahedron: (b, c) => (1 - b) * (1 - c) ** 2,
  pyramid: (b, c) => (1 - c) ** 2,
};

class CurvedElement {
  constructor(row, mesh) {
    Object.assign(this, row.map);
    this.solid = mesh.dimension === 3;
    this.volumeUnit = mesh.unit ** mesh.dimension;
    this.collapse = COLLAPSE_DETERMINANT[row.shape] ?? (() => 1);
    this.normal = mesh.planar || this.solid ? [0, 0, 1] : this.meanNormal();
  }

  /** The place relative to the witness, and its derivatives along the cube's axes. */
  evaluate(cube) {
    const [us, vs, ws] = cube.map((t, axis) => (axis < 2 || this.solid ? lagrange(this.degree, t) : [[1, 0]]));
    const [x, xu, xv, xw] = range(4).map(() => [0, 0, 0]);
    let next = 0;
    for (const [w, dw] of ws) {
      for (const [v, dv] of vs) {
        for (const [u, du] of us) {
          for (let c = 0; c < 3; ++c) {
            const value = this.grid[next++];
            x[c] += u * v * w * value;
            xu[c] += du * v * w * value;
            xv[c] += u * dv * w * value;
            xw[c] += u * v * dw * value;
          }
        }
      }
    }
    return { x, xu, xv, xw };
  }

  meanNormal() {
    const normals = range(64).map((i) => {
      const { xu, xv } = this.evaluate([((i % 8) + 0.5) / 8, ((i >> 3) + 0.5) / 8, 0]);
      return cross(xu, xv);
    });
    return normalised(normals.reduce((a, b) => a.map((x, c) => x + b[c])));
  }

  detJ(cube) {
    const inside = cube.map((t) => Math.min(t, 0.999)); // a collapsed side would give 0 / 0
    const { xu, xv, xw } = this.evaluate(inside);
    const volume = dot(cross(xu, xv), this.solid ? xw : this.normal);
    return (volume * this.volumeUnit) / this.collapse(inside[1], inside[2]);
  }

  /** Polylines along the edges. In 2D they run once around the element. */
  edges(steps) {
    const square = [[0, 0], [1, 0], [1, 1], [0, 1]];
    const ring = (w) => square.map((from, i) => [[...from, w], [...square[(i + 1) % 4], w]]);
    const ends = this.solid ? [...ring(0), ...ring(1), ...square.map((at) => [[...at, 0], [...at, 1]])] : ring(0);
    const count = this.degree === 1 ? 1 : steps;
    return ends.map(([from, to]) =>
      range(count + 1).map((i) => this.evaluate(from.map((t, c) => t + ((to[c] - t) * i) / count)).x));
  }

  /** Small quadrilaterals over the surface, each with det J. A cut ends it at the witness. */
  tiles(cutAxis) {
    const spans = range(3).map((axis) => {
      const at = this.witness[axis];
      return axis !== cutAxis ? [0, 1] : at < 0.5 ? [at, 1] : [0, at];
    });
    if (!this.solid) return this.tileSide(spans, 2, 0, 72);
    return range(3).flatMap((axis) => spans[axis].flatMap((level) => this.tileSide(spans, axis, level, 24)));
  }

  tileSide(spans, axis, level, n) {
    const cube = (i, j) => spans.map(([from, to], c) =>
      c === axis ? level : from + ((to - from) * (c === (axis + 1) % 3 ? i : j)) / n);
    const samples = range(n + 1).map((j) =>
      range(n + 1).map((i) => ({ x: this.evaluate(cube(i, j)).x, det: this.detJ(cube(i, j)) })));
    return range(n * n).map((k) => {
      const [i, j] = [k % n, Math.floor(k / n)];
      const around = [samples[j][i], samples[j][i + 1], samples[j + 1][i + 1], samples[j + 1][i]];
      return { corners: around.map((at) => at.x), det: around.reduce((sum, at) => sum + at.det / 4, 0) };
    });
  }
}

const CURVE_BASES = new Map();

/** An edge as a polyline, from its numbers in the page's data. */
function edgeLine(numbers) {
  const [outline, normal, start] = [numbers[0] === 1, numbers.slice(1, 4), numbers.slice(4, 7)];
  const offsets = [[0, 0, 0], ...chunks(numbers.slice(7), 3)];
  const degree = offsets.length - 1;
  if (!CURVE_BASES.has(degree)) {
    const steps = degree === 1 ? 1 : 6 * Math.min(degree, 6);
    CURVE_BASES.set(degree, range(steps + 1).map((i) => lagrange(degree, i / steps)));
  }
  const points = CURVE_BASES.get(degree).map((basis) =>
    start.map((x, c) => offsets.reduce((sum, offset, i) => sum + basis[i][0] * offset[c], x)));
  return { outline, normal, points };
}
