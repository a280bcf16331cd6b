/**
 * Upwinding spreads a thin layer over a width that halving hardly lessens, so that two meshes may agree on a wrong value
 * in it. A probe is in doubt by as much as u departs from a straight line over that width.
 */
import { largest, range, sum } from '../../algebra/collections';
import { withResources } from '../../algebra/resources';
import { AXES, combination, cross, dot, norm, step, sub, unit, type Vec3 } from '../../geometry/vec3';
import { EDGES, longestEdge } from '../../mesh/mesh';
import { centroid } from '../../mesh/simplex-map';
import { gradientAt, valueAt } from '../../spaces/broken-function';
import { meanCoefficient } from '../../volume/medium';
import { relativeDifference } from '../difference';
import type { Evaluation } from '../physics';
import type { Field } from '../scalar/field';
import { shapeOf, towards } from '../scalar/residuals/shape';
import type { Equations } from './equations';
import { cellAround, contextOf, type Snapshot } from './moment';
import type { Terms } from './terms';

/** In a model that is about 1 across. */
const WIDEST = 0.15;
/** A doubt under this is less than a smeared layer leaves. */
const SLIGHT = 0.1;
/** Times these, the even and the odd departure are about the error at the top of a smeared plume, and within a front. */
const WEIGHTS = { even: 0.75, odd: 4 };
/** Of a cell: how far upwinding shifts a value along the flow, which varies from node to node and so may escape halving. */
const LAG = 0.4;

/** From 0 where a cell's faces are centred to 1 where one takes the upstream value alone. */
export function upwindedIn({ space, matrices }: Terms, cell: number): number {
  const [{ shares }, { length }] = [matrices().convection, EDGES[space.mesh.dimension + 1]];
  let most = 0;
  for (let k = 0; shares && k < length; k++)
    most = Math.max(most, Math.abs(2 * shares[cell * length + k] - 1));
  return most;
}

/** Of the diffusion ε that upwinding adds across the flow, by slot. */
interface Smear {
  /** ε, summed over the time for which it has acted: half the variance of the smear. */
  spread: Float64Array;
  /** Likewise ε|∇u|² and α|∇u|², with the slope across the flow. They tell which of the two has shaped u. */
  added: Float64Array;
  own: Float64Array;
}

/** The sources that the flow sums into those. An edge conducts |share − ½| of its face's flux. */
function smearSources(terms: Terms, { data: { potential } }: Field): Smear {
  const [{ space, flow, problem }, { shares }] = [terms, terms.matrices().convection];
  const { mesh, cellSlots, count } = space;
  const [spread, added, own] = range(3).map(() => new Float64Array(space.dofOf.length));
  const [middle, edges] = [centroid(count), EDGES[count]];
  mesh.cells.forEach(({ corners, tag }, cell) => {
    if (!shares || !flow.fills(tag)) return;
    const { map, dualsAt, measure } = shapeOf(mesh, corners);
    const velocity = flow.inCell(cell, middle, map.at(middle));
    const across = (vector: Vec3): number => (norm(cross(vector, velocity)) / (norm(velocity) || 1)) ** 2;
    const rates = corners.map((_, corner) => dot(velocity, towards(corner, dualsAt(middle))));
    const conducted = edges.map(
      ([from, to], k) =>
        Math.abs((shares[cell * edges.length + k] - 0.5) * (rates[to] - rates[from])) *
        across(sub(map.corners[to], map.corners[from])),
    );
    const ε = sum(conducted) / (count * (mesh.dimension - 1));
    const α = meanCoefficient(problem.regions.get(tag)!.coefficient(map.at(middle)), mesh.dimension);
    const [part, slope] = [
      measure / (mesh.dimension === 2 ? 6 : 24),
      across(gradientAt(potential.cells, cell, map, middle)),
    ];
    for (const slot of cellSlots.subarray(cell * count, (cell + 1) * count)) {
      spread[slot] += part * ε;
      added[slot] += part * ε * slope;
      own[slot] += part * α * slope;
    }
  });
  return { spread, added, own };
}

function directionsAcross(along: Vec3, dimension: number): Vec3[] {
  const first = unit(cross(along, AXES[dimension === 2 || Math.abs(along[2]) < 0.7 ? 2 : 0]));
  if (dimension === 2) return [first];
  const axes = [first, cross(along, first)];
  return range(4).map((k) => combination(axes, [Math.cos((k * Math.PI) / 4), Math.sin((k * Math.PI) / 4)]));
}

/** The places that it reads across the flow are added to `consulted`. */
function doubtAt(
  terms: Terms,
  field: Field,
  { extent, ...smear }: Smear & { extent: number },
  point: Vec3,
  consulted: Vec3[],
): number {
  const [{ mesh, cellSlots, count }, location] = [terms.space, cellAround(field, point)];
  if (!location || !terms.flow.fills(mesh.cells[location.index].tag)) return 0;
  const [{ corners, tag }, cell] = [mesh.cells[location.index], location.index];
  const velocity = terms.flow.inCell(cell, location.weights, point);
  if (!norm(velocity)) return 0;
  const along = unit(velocity);
  /** Not a number beyond the body. */
  const read = (from: Vec3, distance: number, direction: Vec3): number => {
    const found = field.cellAt(tag, step(from, distance, direction));
    return found ? valueAt(field.data.potential.cells, found.index, found.weights) : NaN;
  };
  const bend = (a: number, b: number, c: number): number => Math.abs(a - 2 * b + c);

  // A layer that the flow runs into is squeezed into the last cell.
  const [here, before, earlier] = [0, 1, 2].map((k) => read(point, -k * longestEdge(mesh, corners), along));
  const doubts = [Math.min(1, 2 * upwindedIn(terms, cell)) * bend(here, before, earlier)];

  // One that runs along it is sought upstream, clear of the former. Where α outweighs ε, halving shows the error.
  const [spread, added, own] = [smear.spread, smear.added, smear.own].map((values) =>
    largest(range(count).map((k) => Math.abs(values[cellSlots[cell * count + k]]))),
  );
  const [reach, weight] = [Math.min(WIDEST, 2 * Math.sqrt(spread)), added && Math.min(1, added / own) ** 2];
  const centre = step(point, -reach, along);
  for (const direction of directionsAcross(along, mesh.dimension)) {
    const offsets = [-1, -0.5, 0, 0.5, 1].map((share) => share * reach);
    const values = offsets.map((offset) => read(centre, offset, direction));
    const [a, b, c, d, e] = values;
    for (const offset of offsets.filter((_, k) => Number.isFinite(values[k])))
      consulted.push(step(centre, offset, direction));
    const whole = (WEIGHTS.even * bend(a, c, e)) / 2 + WEIGHTS.odd * Math.abs((e - a) / 2 - (d - b));
    if (Number.isFinite(whole)) doubts.push(weight * whole);
    else doubts.push(...[bend(a, b, c), bend(c, d, e)].map((part) => weight * WEIGHTS.odd * part));
  }
  // The differences magnify ordinary errors tenfold. Those are small beside the range of u, as a layer is not.
  const doubt = largest(doubts.filter(Number.isFinite), 0);
  const lag = LAG * upwindedIn(terms, cell) * Math.abs(here - before) || 0;
  return Math.max(lag, doubt && doubt * Math.min(1, doubt / (SLIGHT * extent)));
}

/** Gives the probes of u, in a steady flow, the error that halving may not show. */
export function withSmearing(
  equations: Equations,
  snapshots: readonly Snapshot[],
  evaluations: Evaluation[],
): Evaluation[] {
  const { terms, space, options } = equations;
  const { outputs, accuracy = 1 } = terms[0].stated.model;
  const isDoubtful = (k: number): boolean => outputs[k].type === 'probe' && evaluations[k].kind === 'value';
  if (!outputs.some((_, k) => isDoubtful(k)) || !terms.some((own) => own.matrices().convection.isUpwinded))
    return evaluations;
  const { system, solver } = equations.latest(snapshots.map(({ values }) => values));
  return withResources(({ own }) => {
    const fields = terms.map(({ problem }, s) => own(contextOf(space, problem, snapshots[s], options).field));
    const sources = terms.map((species, s) => smearSources(species, fields[s]));
    const [spread, added, physical] = (['spread', 'added', 'own'] as const).map((key) =>
      equations.spread(
        solver.solve(system, equations.gathered(sources.map((source) => source[key])), 1e-4).solution,
      ),
    );
    const smears = terms.map((_, s) => ({
      spread: spread[s],
      added: added[s],
      own: physical[s],
      extent: fields[s].voltageScale,
    }));
    return evaluations.map((evaluation, k) => {
      if (!isDoubtful(k)) return evaluation;
      const [{ species, perEntry }, points, consulted] = [outputs[k], evaluation.focus!, [] as Vec3[]];
      const doubts = (species === undefined ? [...terms.keys()] : [species]).flatMap((s) =>
        points.map((point) => doubtAt(terms[s], fields[s], smears[s], point, consulted)),
      );
      const shifted = evaluation.values.map((value, entry) => value + doubts[entry]);
      const unseen = relativeDifference(evaluation, shifted, perEntry);
      if (unseen < (outputs[k].accuracy ?? accuracy) || unseen > SLIGHT) return { ...evaluation, unseen };
      // A slight doubt may only be the error of the coarse cells beside the probe's path, so those count for half.
      const copies = range(Math.max(1, Math.round(consulted.length / points.length))).flatMap(() => points);
      return { ...evaluation, unseen, focus: [...copies, ...consulted] };
    });
  });
}
