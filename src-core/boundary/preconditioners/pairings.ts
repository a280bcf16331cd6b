/** Continuous functions that pair stably with the fluxes, one for each (Steinbach and Wendland 1998). */
import { range } from '../../algebra/collections';
import { Triplets } from '../../algebra/triplets';
import { inner } from '../../algebra/vectors';
import type { PanelSpace } from '../../native/addon';
import type { Calderon } from '../calderon';
import { asCurls, curlFunctions, lagrangeFunctions, type Panel } from '../panels';
import type { SurfaceSpace } from '../surface-integrals';

export interface Pairing {
  /** The partners' surface curls. */
  curls: PanelSpace;
  /** ⟨flux k, partner j⟩ at row j. */
  mixedMass: Triplets;
  /** Between the partners. */
  mass: Triplets;
}

/** For each segment, the ones before and after it; nothing unless all make simple closed curves. */
function neighboursOf(panels: readonly Panel[]): [number, number][] | undefined {
  const [starting, ending] = [0, 1].map((end) => new Map(panels.map(({ corners }, k) => [corners[end], k])));
  const isClosed = panels.every(
    ({ corners: [from, to], twoSided }) => !twoSided && ending.has(from) && starting.has(to),
  );
  if (!isClosed || starting.size < panels.length) return undefined;
  return panels.map(({ corners: [from, to] }) => [ending.get(from)!, starting.get(to)!]);
}

/** Constants on closed curves pair with splines, and linear functions with themselves if they are continuous. */
export function hasPairing(panels: readonly Panel[], flux: SurfaceSpace): boolean {
  if (flux.degree === 0) return panels[0].corners.length === 2 && neighboursOf(panels) !== undefined;
  return (
    flux.degree === 1 &&
    !panels.some(({ twoSided }) => twoSided) &&
    flux.size === new Set(panels.flatMap(({ corners }) => corners)).size
  );
}

/** Of the quadratic Bernstein polynomials on the unit interval, times 30. */
const BERNSTEIN_MASS = [
  [6, 3, 1],
  [3, 4, 3],
  [1, 3, 6],
];

/** Quadratic B-splines in the arc length, each centred on a segment. */
function splinePairing({ geometry, panels, fluxAreas }: Calderon): Pairing {
  const [lengths, mixedMass, mass] = [fluxAreas(), new Triplets(), new Triplets()];
  const [dofs, slopes]: number[][] = [[], []];
  neighboursOf(panels)!.forEach(([before, after], k) => {
    const [start, end] = [before, after].map((other) => lengths[other] / (lengths[other] + lengths[k]));
    // The three splines that reach the segment, in the Bernstein basis.
    const splines = [
      { dof: before, shape: [1 - start, 0, 0] },
      { dof: k, shape: [start, 1, end] },
      { dof: after, shape: [0, 0, 1 - end] },
    ];
    for (const { dof, shape } of splines) {
      dofs.push(dof);
      slopes.push(2 * (shape[1] - shape[0]), 2 * (shape[2] - shape[1]));
      mixedMass.add(dof, k, (lengths[k] * (shape[0] + shape[1] + shape[2])) / 3);
      for (const other of splines)
        for (const i of range(3))
          mass.add(dof, other.dof, (lengths[k] * shape[i] * inner(BERNSTEIN_MASS[i], other.shape)) / 30);
    }
  });
  const functions = asCurls(lagrangeFunctions(geometry, panels, 1), Float64Array.from(slopes));
  return { curls: { functions, dofs: Int32Array.from(dofs), size: panels.length }, mixedMass, mass };
}

/** Needs `hasPairing`. */
export function pairingOf(operators: Calderon): Pairing {
  const { geometry, panels, flux, integrals } = operators;
  if (flux.degree === 0) return splinePairing(operators);
  const mass = integrals.mass(flux, flux);
  return { curls: { ...flux, functions: curlFunctions(geometry, panels, 1) }, mixedMass: mass, mass };
}
