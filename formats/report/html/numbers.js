// Numbers as text, by the terminal's rules: a loose bound is never shown as a value.

const withMinus = (text) => text.replace(/^-/, "−");
const whole = (count) => count.toLocaleString("en");

function figure(x, digits = 3) {
  if (x === null) return "?";
  const plain = x === 0 || (Math.abs(x) >= 1e-4 && Math.abs(x) < 1e5);
  return withMinus(plain ? String(Number(x.toPrecision(digits))) : x.toExponential(digits - 1));
}

const tuple = (values) => `(${values.map((x) => figure(x, 5)).join(", ")})`;

/** Rounded outwards, so that it still holds. */
function bracket([lower, upper]) {
  const rounded = (x, round) => {
    const unit = 10 ** (Math.floor(Math.log10(Math.abs(x))) - 2);
    return figure(unit > 0 && Number.isFinite(unit) ? round(x / unit) * unit : x);
  };
  return `[${rounded(lower, Math.floor)}, ${rounded(upper, Math.ceil)}]`;
}

/** A value if the bracket pins it down to a percent, and else the bracket. */
function extremum([lower, upper]) {
  return upper - lower <= 0.01 * Math.abs(upper) ? figure(upper) : bracket([lower, upper]);
}

/** With as many decimals as the brackets justify. */
function ratioText({ min, max, ratio }) {
  const width = Math.max(min[1] - min[0], max[1] - max[0]) / Math.max(-min[0], max[1]);
  const decimals = [3, 2, 1].find((count) => ratio === 0 || width <= 1.01 * 10 ** -count);
  return decimals && ratio !== null ? withMinus(ratio.toFixed(decimals)) : "?";
}

/** The ratio, continued below -1 for an invalid element as min det J / max det J. */
function depth({ verdict, ratio, min, max }) {
  if (VERDICTS[verdict] !== "invalid" || ratio > -1) return ratio;
  return max[0] > 0 ? Math.min(-1, min[1] / max[0]) : -Infinity;
}

function depthText(row) {
  if (VERDICTS[row.verdict] !== "invalid") return "";
  return depth(row) <= -1000 ? `< ${figure(-1000)}` : figure(depth(row), 2);
}
