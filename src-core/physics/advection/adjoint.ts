/**
 * What a flow carries to an output comes along a narrow path, which the adjoint solution z shows. The output's error is
 * about Σ ηζ, with η the residuals and ζ what the mesh misses of z (Becker and Rannacher 2001). It only marks cells, so
 * an output's load need only have the right shape.
 */
import { lazy, range, sum } from '../../algebra/collections';
import { addProduct, placeOf } from '../../algebra/pattern';
import { withResources } from '../../algebra/resources';
import { addScaled } from '../../algebra/vectors';
import { speciesSolver } from '../../coupling/species/solver';
import type { SpeciesSystem } from '../../coupling/species/system';
import { distance, norm, step, sub, ZERO, type Vec3 } from '../../geometry/vec3';
import { BACKGROUND, ENCLOSED } from '../../mesh/mesh';
import { centroid } from '../../mesh/simplex-map';
import { gradientAt } from '../../spaces/broken-function';
import { shapeValues } from '../../spaces/lagrange';
import { meanCoefficient } from '../../volume/medium';
import type { Evaluation, Residuals } from '../physics';
import type { Field } from '../scalar/field';
import { shapeOf } from '../scalar/residuals/shape';
import { bodyIndex, selector } from '../selections';
import type { TransportOutput } from '../transport/model';
import type { Equations } from './equations';
import type { Estimator } from './estimator';
import { cellAround, contextOf, type Snapshot } from './moment';
import { upwindedIn } from './smearing';
import type { Flank, Space } from './space';
import { faceOf } from './surfaces';
import type { Terms } from './terms';

/** ζ of one species, in the energy norm. Upwinding misses the whole slope of z, and the rest only its changes. */
export interface Influence extends Residuals {
  upwinding: Float64Array;
}

const MOST_POINTS = 200;

/** The exterior's block is all but symmetric, and so is the mass of the reactions. */
function transposed(system: SpeciesSystem): SpeciesSystem {
  const { starts, columns } = system.pattern;
  const twins = new Int32Array(columns.length);
  for (let row = 0; row < system.size; row++)
    for (let k = starts[row]; k < starts[row + 1]; k++) twins[k] = placeOf(system.pattern, columns[k], row);
  const turned = (values: Float64Array): Float64Array => values.map((_, k) => values[twins[k]]);
  return {
    ...system,
    species: system.species.map((block) => ({
      ...block,
      matrix: turned(block.matrix),
      meanFlow: () => turned(block.meanFlow()),
    })),
    reactions: system.reactions.map(({ row, column, weights }) => ({ row: column, column: row, weights })),
  };
}

function onFlanks(
  space: Space,
  flanks: Flank[],
  densityAt: (middle: Vec3, size: number) => number,
): Float64Array {
  const load = new Float64Array(space.dofOf.length);
  for (const { facet, slots } of flanks) {
    const { map, measure, thickness } = shapeOf(space.mesh, space.mesh.facets[facet].corners);
    const amount = measure * densityAt(map.at(centroid(space.mesh.dimension)), thickness);
    for (const slot of slots) load[slot] += amount / slots.length;
  }
  return load;
}

const exteriorFlanks = (space: Space): Flank[] =>
  space.flanks.flat().filter(({ region }) => region === BACKGROUND);

/** A point outside sees the surfaces about as a double layer does. */
function atPoints(space: Space, field: Field, points: readonly Vec3[]): Float64Array {
  const [load, outside] = [new Float64Array(space.dofOf.length), lazy(() => exteriorFlanks(space))];
  for (const point of points.filter((_, k) => k % Math.ceil(points.length / MOST_POINTS) === 0)) {
    const location = cellAround(field, point);
    if (location) {
      shapeValues(space.degree, location.weights).forEach(
        (shape, k) => (load[space.cellSlots[location.index * space.count + k]] += shape),
      );
      continue;
    }
    const seen = onFlanks(
      space,
      outside(),
      (middle, size) => (distance(middle, point) + size) ** -space.mesh.dimension,
    );
    addScaled(load, 1 / (sum(seen) || 1), seen);
  }
  return load;
}

/** By slot: the load of z, and the surfaces on which it is 1 where u is given. */
function loadOf(
  { space, stated: { model } }: Terms,
  field: Field,
  output: TransportOutput,
  { focus }: Evaluation,
): { load: Float64Array; flanks?: Flank[] } {
  if (focus) return { load: atPoints(space, field, focus) };
  if (output.type === 'flux' || output.type === 'heatFlow') {
    const isChosen = selector(model.bodies, output.on);
    const flanks = space.flanks.flat().filter((flank) => isChosen(faceOf(space, flank)));
    return { load: onFlanks(space, flanks, () => 1), flanks };
  }
  if (output.type === 'valueAtInfinity' || output.type === 'logCoefficient')
    return { load: onFlanks(space, exteriorFlanks(space), () => 1) };
  const named =
    output.type === 'integral'
      ? output.on?.map(({ body }) => (body === 'background' ? ENCLOSED : bodyIndex(model.bodies, body)))
      : undefined;
  return { load: space.load((region) => ((named?.includes(region) ?? region >= 0) ? () => 1 : undefined)) };
}

/** What the mesh misses of ∇z is its distance from the means at the vertices (Zienkiewicz and Zhu 1987). */
function influencesOf(terms: Terms, adjoints: (Float64Array | undefined)[]): (Influence | undefined)[] {
  const [{ mesh, degree, cellSlots }, { regions }] = [terms.space, terms.problem];
  const middle = centroid(mesh.dimension + 1);
  const shapes = mesh.cells.map(({ corners, tag }) => {
    const { map, measure } = shapeOf(mesh, corners);
    const α = meanCoefficient(regions.get(tag)!.coefficient(map.at(middle)), mesh.dimension);
    return { map, weight: Math.sqrt(α * measure) };
  });
  return adjoints.map((z) => {
    if (!z) return undefined;
    const values = Float64Array.from(cellSlots, (slot) => z[terms.space.dofOf[slot]]);
    const slopes = shapes.map(({ map }, cell) => gradientAt({ degree, values }, cell, map, middle));
    const means = mesh.points.map(() => ZERO);
    const [counts, steepest] = range(2).map(() => new Float64Array(mesh.points.length));
    mesh.cells.forEach(({ corners }, cell) => {
      for (const corner of corners) {
        means[corner] = step(means[corner], 1 / ++counts[corner], sub(slopes[cell], means[corner]));
        steepest[corner] = Math.max(steepest[corner], shapes[cell].weight * norm(slopes[cell]));
      }
    });
    return {
      cells: Float64Array.from(mesh.cells, ({ corners }, cell) => {
        const squares = corners.map((corner) => norm(sub(slopes[cell], means[corner])) ** 2);
        return shapes[cell].weight * Math.sqrt(sum(squares) / corners.length);
      }),
      upwinding: Float64Array.from(
        shapes,
        ({ weight }, cell) => upwindedIn(terms, cell) * weight * norm(slopes[cell]),
      ),
      facets: Float64Array.from(mesh.facets, ({ corners }) =>
        Math.max(...corners.map((corner) => steepest[corner])),
      ),
    };
  });
}

/** By output, then species. Nothing for an output whose adjoint is not found. */
export function influencesOn(
  equations: Equations,
  snapshots: readonly Snapshot[],
  evaluations: readonly Evaluation[],
): (Influence | undefined)[][] {
  const { terms, space, options, setting } = equations;
  const system = transposed(equations.latest(snapshots.map(({ values }) => values)).system);
  const adjoints = withResources(({ own }) => {
    const solver = own(
      speciesSolver(system, { ...setting.shared.method, solver: options.solver, admit: options.admit }),
    );
    const field = own(contextOf(space, terms[0].problem, snapshots[0], options).field);
    return terms[0].stated.model.outputs.map((output, k) => {
      if (evaluations[k].isDiagnostic) return undefined;
      const { load, flanks = [] } = loadOf(terms[0], field, output, evaluations[k]);
      const [rhs, given] = range(2).map(() => new Float64Array(terms.length * space.size));
      terms.forEach(({ fixed, surfaces }, s) => {
        if ((output.species ?? s) !== s) return;
        const [rows, ones] = [rhs, given].map((all) => all.subarray(s * space.size, (s + 1) * space.size));
        const dofs = flanks.flatMap(({ slots }) => [...slots].map((slot) => space.dofOf[slot]));
        const isHeld = dofs.length > 0 && dofs.every((dof) => surfaces.held[dof]);
        if (isHeld) for (const dof of dofs) ones[dof] = 1;
        else rows.set(space.folded(load));
        addProduct(rows, -1, system.pattern, system.species[s].matrix, ones);
        fixed.forEach((isFixed, dof) => isFixed && (rows[dof] = 0));
      });
      const { solution, converged } = solver.solve(system, rhs, 1e-4);
      return converged ? addScaled(solution, 1, given) : undefined;
    });
  });
  const bySpecies = terms.map((own, s) =>
    influencesOf(
      own,
      adjoints.map((z) => z?.subarray(s * space.size, (s + 1) * space.size)),
    ),
  );
  return adjoints.map((_, k) => bySpecies.map((own) => own[k]));
}

/** ηζ by element, over all species. */
export function weighted(
  estimators: readonly Estimator[],
  influences: readonly (Influence | undefined)[],
): Residuals {
  const [cells, facets] = [estimators[0].cells, estimators[0].facets].map(
    ({ length }) => new Float64Array(length),
  );
  estimators.forEach((squares, s) => {
    const ζ = influences[s];
    if (!ζ) return;
    squares.cells.forEach((square, k) => {
      const upwinded = squares.upwinding?.[k] ?? 0;
      cells[k] +=
        Math.sqrt(Math.max(0, square - upwinded)) * ζ.cells[k] + Math.sqrt(upwinded) * ζ.upwinding[k];
    });
    squares.facets.forEach((square, k) => (facets[k] += Math.sqrt(square) * ζ.facets[k]));
  });
  return { cells, facets };
}
