/** Where the error is: the difference between two solutions on refinements of one mesh, by element of that mesh. */
import { bestBy, groupBy, sum } from '../algebra/collections';
import { dot, norm, sub, unit, type Vec3 } from '../geometry/vec3';
import { longestEdge, type Mesh, type Simplex } from '../mesh/mesh';
import { centroid, SimplexMap } from '../mesh/simplex-map';
import { inRoot } from '../mesh/subdivision';
import type { Indicator, Residuals } from '../physics/physics';

export interface Level {
  mesh: Mesh;
  singular: ReadonlySet<number>;
  cases: Indicator[][];
}

/** Squared errors in the energy norm. Each load case counts alike. */
export interface ErrorMap extends Residuals {
  /** In the innermost layers at singular ridges, which more layers reduce and halving hardly does. */
  singular: number;
  /** In all elements at singular ridges, where halving gains less than elsewhere. */
  atRidges: number;
  /** Of each load case, before they were made to count alike. */
  totals: number[];
}

const NO_BULGES = new Map<number, Vec3>();

/** From coordinates in a root to those in one of its descendants. */
function fromRoot({ origin }: Simplex): (weights: readonly number[]) => number[] {
  const asPoint = ([, u, v = 0, w = 0]: readonly number[]): Vec3 => [u, v, w];
  const { corners } = origin!;
  const map = new SimplexMap({ points: corners.map(asPoint), bulges: NO_BULGES }, [...corners.keys()]);
  const { gradients } = map.differential(centroid(corners.length));
  const offsets = gradients.map((gradient) => dot(gradient, map.corners[0]));
  return (weights) => {
    const rest = gradients.map((gradient, k) => dot(gradient, asPoint(weights)) - offsets[k]);
    return [1 - sum(rest), ...rest];
  };
}

export interface ResidualMap extends Residuals, Pick<ErrorMap, 'totals'> {
  /** By output, what the elements add to its own error, where the physics tells that. */
  byOutput?: (ResidualMap | undefined)[];
}

/** Residual estimators on a level, as shares by element of the mesh that it has its origins in. */
export function residualMap(
  base: Mesh,
  { mesh, singular }: Omit<Level, 'cases'>,
  cases: Residuals[],
): ResidualMap {
  const byRoot = (on: 'facets' | 'cells', errors: Float64Array): Float64Array => {
    const sums = new Float64Array(base[on].length);
    for (const [root, members] of groupBy(mesh[on].keys(), (index) => mesh[on][index].origin!.root)) {
      // More layers reduce the error in the innermost, and halving hardly does.
      const isInnermost = (index: number): boolean =>
        members.length > 1 && mesh[on][index].corners.some((corner) => singular.has(corner));
      sums[root] = sum(members.map((index) => (isInnermost(index) ? 0 : errors[index])));
    }
    return sums;
  };
  const byCase = cases.map(({ facets, cells }) => ({
    facets: byRoot('facets', facets),
    cells: byRoot('cells', cells),
  }));
  const totals = byCase.map(({ facets, cells }) => sum(facets) + sum(cells));
  const loaded = [...totals.keys()].filter((k) => totals[k] > 0);
  const [facets, cells] = (['facets', 'cells'] as const).map((on) =>
    Float64Array.from(base[on], (_, index) =>
      sum(loaded.map((k) => byCase[k][on][index] / totals[k] / loaded.length)),
    ),
  );
  return { facets, cells, totals };
}

export function errorMap(base: Mesh, coarse: Level, fine: Level): ErrorMap {
  const byCase = fine.cases.map(() => ({
    facets: new Float64Array(base.facets.length),
    cells: new Float64Array(base.cells.length),
    singular: 0,
  }));
  for (const on of ['facets', 'cells'] as const) {
    const simplices = coarse.mesh[on];
    const siblings = groupBy(simplices.keys(), (index) => simplices[index].origin!.root);
    const inverses = simplices.map(fromRoot);
    const parts = fine.cases[0]?.flatMap((indicator, k) => (indicator.on === on ? [k] : [])) ?? [];
    const count = simplices[0]?.corners.length;
    const samples = simplices[0]?.corners.map((_, i) =>
      centroid(count).map((weight, k) => 0.55 * weight + (k === i ? 0.45 : 0)),
    );
    fine.mesh[on].forEach(({ corners, tag, origin }, index) => {
      const map = new SimplexMap(fine.mesh, corners);
      const { gradients, jacobian } = map.differential(centroid(count));
      const thickness = Math.min(
        longestEdge(fine.mesh, corners),
        ...gradients.map((gradient) => 1 / norm(gradient)),
      );
      for (const at of samples) {
        const target = inRoot(origin!.corners, at);
        const found = siblings
          .get(origin!.root)!
          .map((other) => ({ other, weights: inverses[other](target) }));
        const { other, weights } = bestBy(found, (candidate) => Math.min(...candidate.weights))!;
        const isSingular = simplices[other].corners.some((corner) => coarse.singular.has(corner));
        const shift =
          on === 'facets' && map.curved
            ? Math.abs(
                dot(
                  sub(map.at(at), new SimplexMap(coarse.mesh, simplices[other].corners).at(weights)),
                  unit(map.normal(at)),
                ),
              )
            : 0;
        byCase.forEach((errors, loadCase) => {
          for (const part of parts) {
            const { kind, valueAt, weightOf } = fine.cases[loadCase][part];
            const weight = weightOf(tag);
            if (!weight) continue;
            const value = valueAt(index, at);
            const difference = value - coarse.cases[loadCase][part].valueAt(other, weights);
            // An error that oscillates on the scale h has ‖e‖ₛ ≈ (h/4)⁻ˢ‖e‖.
            const scale =
              (thickness / 4) ** { flux: 1, field: 0, potential: on === 'facets' ? -1 : -2 }[kind];
            // Moving a surface changes the energy by the flux squared times the shift (Hadamard).
            const moved = kind === 'flux' ? (value ** 2 * shift) / 2 : 0;
            const error =
              (weight * (difference ** 2 * scale + moved) * Math.abs(jacobian)) /
              (count === 4 ? 24 : count === 3 ? 6 : 2);
            if (isSingular && siblings.get(origin!.root)!.length > 1) errors.singular += error;
            else errors[on][origin!.root] += error;
          }
        });
      }
    });
  }
  const totals = byCase.map(({ facets, cells, singular }) => sum(facets) + sum(cells) + singular);
  const shares = (pick: (errors: (typeof byCase)[number]) => number): number =>
    sum(byCase.map((errors, k) => (totals[k] > 0 ? pick(errors) / totals[k] / byCase.length : 0)));
  const [facets, cells] = (['facets', 'cells'] as const).map((on) =>
    Float64Array.from(base[on], (_, k) => shares((errors) => errors[on][k])),
  );
  const singular = shares((errors) => errors.singular);
  const atRidge = (own: Simplex[], errors: Float64Array): number =>
    sum(errors.filter((_, k) => own[k].corners.some((corner) => coarse.singular.has(corner))));
  return {
    facets,
    cells,
    singular,
    atRidges: singular + atRidge(base.facets, facets) + atRidge(base.cells, cells),
    totals,
  };
}
