// Panels for the native wave kernels, and the Bessel functions of their exact answers.
import { range } from '../../src-core/algebra/collections';
import {
  expI,
  minus,
  over,
  plus,
  reciprocal,
  squareRoot,
  times,
  timesI,
} from '../../src-core/algebra/complex';
import { AXES, combination, midpoint, scale, unit } from '../../src-core/geometry/vec3';
import { nodeCount, nodePositions } from '../../src-core/spaces/lagrange';

/** A body is a list of panels, each a map from barycentric coordinates. */
export function sphereOf(halvings, { isFlat = false, octants = range(8) } = {}) {
  let triangles = octants.map((octant) => {
    const signs = [1, 2, 4].map((bit) => (octant & bit ? -1 : 1));
    const corners = AXES.map((axis, k) => scale(axis, signs[k]));
    return signs[0] * signs[1] * signs[2] > 0 ? corners : corners.toReversed();
  });
  for (let k = 0; k < halvings; k++)
    triangles = triangles.flatMap(([a, b, c]) => {
      const [p, q, r] = [midpoint(a, b), midpoint(b, c), midpoint(c, a)].map(unit);
      return [
        [a, p, r],
        [p, b, q],
        [r, q, c],
        [p, q, r],
      ];
    });
  const panels = triangles.map(
    (corners) => (at) => (isFlat ? combination(corners, at) : unit(combination(corners, at))),
  );
  return { dimension: 3, panels };
}

/** The unit circle, or the half that is revolved into the unit sphere. */
export function circleOf(count, revolved = false) {
  const point = (share) => {
    const angle = revolved ? Math.PI * share : 2 * Math.PI * (share % 1);
    return [Math.sin(angle), -Math.cos(angle), 0];
  };
  return {
    dimension: 2,
    revolved,
    panels: range(count).map(
      (k) =>
        ([, t]) =>
          point((k + t) / count),
    ),
  };
}

/** The Lagrange functions, or with `field` the one function that has its components at each point. */
export function functionsOn({ dimension, revolved = false, panels }, degree, field?, more = {}) {
  const nodes = Float64Array.from(
    panels.flatMap((map) => nodePositions(dimension, 4).flatMap((at) => map(at))),
  );
  const values =
    field && panels.map((map) => nodePositions(dimension, degree).map((at) => field(map(at), map, at)));
  const channels = values ? values[0][0].length : 1;
  const coefficients =
    values &&
    Float64Array.from(values.flatMap((own) => range(channels).flatMap((k) => own.map((value) => value[k]))));
  return {
    dimension,
    revolved,
    mapDegree: 4,
    nodes,
    degree,
    referenceMeasure: false,
    channels,
    coefficients,
    mirrors: [],
    ...more,
  };
}

/** With one unknown in all. */
export function oneFunction(body, field, more = {}, degree = 4) {
  return {
    functions: functionsOn(body, degree, field, more),
    dofs: new Int32Array(body.panels.length),
    size: 1,
  };
}

/** With an unknown for each function on each panel. */
export function brokenSpace(body, degree, field?, more = {}) {
  const size = body.panels.length * (field ? 1 : nodeCount(body.dimension, degree));
  return { functions: functionsOn(body, degree, field, more), dofs: Int32Array.from(range(size)), size };
}

/** Σ z^(2m + n)·first·Π ratio(m). */
function series(z, first, ratio) {
  let [term, total] = [first, first];
  for (let m = 1; m < 80; m++) total = plus(total, (term = times(times(term, times(z, z)), ratio(m))));
  return total;
}

/** Jₙ and Hₙ⁽¹⁾, for n = 0 or 1; the latter by Hankel's integral over exp(−s²). */
export function cylindrical(n, z) {
  const j = series(z, n ? times(z, 0.5) : [1, 0], (m) => -0.25 / (m * (m + n)));
  let integral = [0, 0];
  // With s = exp(t), the trapezoidal rule resolves the branch point near a small z too.
  for (let t = -30; t < 2.5; t += 1 / 32) {
    const s = Math.exp(t);
    const root = squareRoot(plus([1, 0], over([0, (s * s) / 2], z)));
    integral = plus(
      integral,
      times(n ? times(root, 2 * s * s) : reciprocal(root), (s * Math.exp(-s * s)) / 16),
    );
  }
  const wave = over(expI(minus(z, [(Math.PI * (2 * n + 1)) / 4, 0])), squareRoot(z));
  return { j, h: times(times(wave, integral), Math.SQRT2 / Math.PI) };
}

/** j₁ and h₁⁽¹⁾, with their derivatives. */
export function spherical(z) {
  const j = series(z, times(z, 1 / 3), (m) => -0.5 / (m * (2 * m + 3)));
  const j0 = series(z, [1, 0], (m) => -0.5 / (m * (2 * m + 1)));
  const h0 = over(expI(z), timesI(z));
  const h = times(h0, minus(reciprocal(z), [0, 1]));
  return { j, h, dj: minus(j0, over(times(j, 2), z)), dh: minus(h0, over(times(h, 2), z)) };
}
