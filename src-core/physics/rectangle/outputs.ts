/** The outputs of transport, where the polynomial gives them better than the cells that it is drawn on. */
import { bestBy, groupBy, lazy } from '../../algebra/collections';
import { norm, type Vec3 } from '../../geometry/vec3';
import { seriesIntegral } from '../../line/chebyshev/series';
import type { SquareSystem } from '../../line/chebyshev/square/galerkin';
import { inflowsOf } from '../../line/chebyshev/square/inflows';
import { alongBoth } from '../../line/chebyshev/square/tables';
import { tidyPoint } from '../../meshing/scene';
import { fluxIn } from '../../volume/medium';
import type { Evaluation } from '../physics';
import { readerFor, type OutputContext } from '../scalar/outputs/context';
import { metres } from '../scalar/problem';
import type { Maximum } from '../scalar/resolve';
import { scopeOf } from '../selections';
import { outflow, type Inflow } from '../transport/flow';
import { evaluate, type PlainOutput } from '../transport/outputs';
import { fromSquare, sideOfFacet, toSquare } from './frame';

/** Of the places near the peak that the cells suggest, so many are climbed from. */
const STARTS = 60;
const MOVES = [
  [1, 0],
  [-1, 0],
  [0, 1],
  [0, -1],
  [1, 1],
  [1, -1],
  [-1, 1],
  [-1, -1],
];
const MOST_MOVES = 300;

/** A pattern search on the polynomial, since a peak lies between the points of any lattice. */
function climbed(context: OutputContext, output: Maximum): Evaluation {
  const [{ problem, mesh, field }, found] = [context, evaluate(context, output)];
  const [polynomial, reader, [medium]] = [
    field.polynomial!,
    readerFor(context, output.field),
    problem.regions.values(),
  ];
  const { volumes, isSelected } = scopeOf(problem.model.bodies, problem.regions.keys(), output.on);
  const { frame } = polynomial;
  const sides = new Set(
    mesh.facets.flatMap(({ tag }, facet) =>
      isSelected(mesh.faces[tag]) ? sideOfFacet(frame, mesh, facet) : [],
    ),
  );
  const isAllowed = (place: number[]): boolean =>
    volumes.size > 0 || [...sides].some((side) => Math.abs(place[side >> 1] - (side % 2 ? 1 : -1)) < 1e-12);
  const heightAt = (place: number[]): { place: number[]; point: Vec3; height: number } => {
    const point = fromSquare(frame, place[0], place[1]);
    const { value, gradient } = polynomial.read(point);
    // A coefficient need not be defined on the edge.
    const inside = fromSquare(frame, (1 - 1e-13) * place[0], (1 - 1e-13) * place[1]);
    const read = reader.read({ value, gradient, flux: fluxIn(medium, inside, value, gradient) });
    return { place, point, height: reader.of === 'value' ? read[0] : norm(read) };
  };
  const peaks = found.focus!.slice(0, STARTS).map((start) => {
    let best = heightAt(toSquare(frame, start));
    for (let [reach, moves] = [8 / mesh.facets.length, 0]; reach > 1e-9 && moves < MOST_MOVES; moves++) {
      const around = MOVES.map((move) =>
        best.place.map((own, k) => Math.min(Math.max(own + reach * move[k], -1), 1)),
      );
      const next = bestBy([best, ...around.filter(isAllowed).map(heightAt)], ({ height }) => height)!;
      if (next === best) reach /= 2;
      best = next;
    }
    return best;
  });
  const { height, point } = bestBy(peaks, (peak) => peak.height)!;
  return { ...found, values: [height], location: tidyPoint(problem.scene, point) };
}

/** Each side's, in equal parts among its facets. */
function inflowsOn({ problem, mesh, field }: OutputContext, totals: readonly number[]): Inflow[] {
  const [region] = problem.regions.keys();
  return [
    ...groupBy(mesh.facets.keys(), (facet) => sideOfFacet(field.polynomial!.frame, mesh, facet)),
  ].flatMap(([side, facets]) =>
    facets.map((facet) => ({ facet, region, flows: [totals[side] / facets.length], area: 0, isGiven: true })),
  );
}

function integralOf({ problem, field }: OutputContext): number {
  const { rows, coefficients, frame } = field.data.polynomial!;
  const integrated = (series: Float64Array): Float64Array => Float64Array.of(seriesIntegral(series));
  return (
    metres(problem) ** 2 *
    frame.reaches[0] *
    frame.reaches[1] *
    alongBoth(coefficients, rows, integrated, integrated)[0]
  );
}

export function outputsOf(
  context: OutputContext,
  outputs: readonly PlainOutput[],
  system: SquareSystem,
  table: Float64Array,
): Evaluation[] {
  const inflows = lazy(() => inflowsOn(context, inflowsOf(system, table)));
  return outputs.map((output): Evaluation => {
    if (output.type === 'maximum') return climbed(context, output);
    if (output.type === 'flux' || output.type === 'heatFlow') return outflow(context, output.on, inflows());
    const found = evaluate(context, output);
    // A selection without the rectangle has nothing to integrate over.
    return output.type === 'integral' && found.naturalScale
      ? { ...found, values: [integralOf(context)] }
      : found;
  });
}
