/** Trees of tubes, and their exact answers. These share no code with the solver: they climb from a deep generation in frequency. */
import { range, remembered } from '../../src-core/algebra/collections';
import { exponential, minus, over, plus, times } from '../../src-core/algebra/complex';

export const childrenOf = (lengths, areas) =>
  lengths.map((lengthRatio, k) => ({ lengthRatio, areaRatio: areas[k] }));

export const treeShape = (length, radius, children, depth) => ({
  type: 'tree',
  length,
  radius,
  children,
  depth,
});

export const treeProject = (
  shape,
  conditions,
  outputs,
  study,
  { physics = {}, body = {}, ...more } = {},
) => ({
  format: 'outfield',
  version: 1,
  space: 'tree',
  bodies: [{ name: 'tree', shape, ...body }],
  physics: { type: 'acoustics', conditions, ...physics },
  study: { type: 'transient', ...study },
  outputs,
  ...more,
});

const ONE = [1, 0];
const coshAndSinh = (z) =>
  [plus, minus].map((join) => times(join(exponential(z), exponential(times(z, -1))), 0.5));

/** At s/c: the pressure and ρc times the velocity at points [branch, distance], for a pressure of 1 at the root. */
export function treeTransfer({ length, children }, tips, rate, points) {
  const known = new Map();
  const loadOf = (powers) =>
    children
      .map(({ areaRatio }, k) => times(admittanceOf(powers.with(k, powers[k] + 1)), areaRatio))
      .reduce(plus);
  const sizeOf = (powers) =>
    powers.reduce((size, power, k) => size * children[k].lengthRatio ** power, length);
  const [ease, volume] = [-1, 1].map((power) =>
    children.reduce((total, { lengthRatio, areaRatio }) => total + areaRatio * lengthRatio ** power, 0),
  );
  // A tiny tree is a resistance to a steady flow, or a closed volume.
  const admittanceOf = (powers) =>
    remembered(known, powers.join(), () => {
      const z = times(rate, sizeOf(powers));
      if (Math.hypot(...z) < 1e-4)
        return tips === 'soft' ? over([1 - 1 / ease, 0], z) : times(z, 1 / (1 - volume));
      const [[cosh, sinh], load] = [coshAndSinh(z), loadOf(powers)];
      return over(plus(times(load, cosh), sinh), plus(cosh, times(load, sinh)));
    });
  const within = (powers, distance) => {
    const [[cosh, sinh], own] = [coshAndSinh(times(rate, distance)), admittanceOf(powers)];
    return [minus(cosh, times(own, sinh)), minus(times(own, cosh), sinh)];
  };
  return points.map(([branch, distance]) => {
    let [powers, pressure] = [children.map(() => 0), ONE];
    for (const digit of String(branch).slice(1)) {
      pressure = times(pressure, within(powers, sizeOf(powers))[0]);
      powers = powers.with(Number(digit) - 1, powers[Number(digit) - 1] + 1);
    }
    return within(powers, distance).map((factor) => times(factor, pressure));
  });
}

/** By ct, the answers to exp(−((ct − centre)/width)²) of what gives a list of factors for each s/c. */
export function gaussianAnswers({ centre, width }, instants, factorsAt) {
  const period = 4 * instants.at(-1);
  const [damping, spacing] = [20 / period, (2 * Math.PI) / period];
  const terms = range(Math.ceil(12 / width / spacing)).map((n) => {
    const s = [damping, (n + 0.5) * spacing];
    const pulse = exponential(minus(times(times(s, s), width ** 2 / 4), times(s, centre)));
    return { s, factors: factorsAt(s).map((own) => times(own, pulse)) };
  });
  return instants.map((time) =>
    terms[0].factors.map(
      (_, k) =>
        ((spacing * width) / Math.sqrt(Math.PI)) *
        terms.reduce((total, { s, factors }) => total + times(factors[k], exponential(times(s, time)))[0], 0),
    ),
  );
}
