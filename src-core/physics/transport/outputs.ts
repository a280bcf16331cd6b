import { largest, sum } from '../../algebra/collections';
import { AXES, combination, dot, step, sub, type Vec3 } from '../../geometry/vec3';
import { ENCLOSED, spaceDimension } from '../../mesh/mesh';
import { InputError } from '../../project/errors';
import type { Selection } from '../../project/model';
import type { Evaluation } from '../physics';
import type { OutputContext } from '../scalar/outputs/context';
import { overCells, regionIntegrals } from '../scalar/outputs/integrals';
import { maximum } from '../scalar/outputs/maximum';
import { probe } from '../scalar/outputs/probe';
import { hasCells, metres } from '../scalar/problem';
import { valueAtPoint } from '../scalar/regions';
import { bodyIndex } from '../selections';
import { outflow, unitOfAmount } from './flow';
import type { TransportOutput } from './model';

function regionsNamed({ problem: { model, regions } }: OutputContext, on: readonly Selection[]): number[] {
  return [
    ...new Set(on.map(({ body }) => (body === 'background' ? ENCLOSED : bodyIndex(model.bodies, body)))),
  ].filter((region) => regions.has(region));
}

function integral(context: OutputContext, on: readonly Selection[] | undefined): Evaluation {
  const { problem, mesh, solution, field } = context;
  const regions = on
    ? regionsNamed(context, on)
    : [...problem.regions.keys()].filter((region) => region >= 0);
  const [parts, measure] = [
    regions.map((region) => regionIntegrals(context, region)),
    metres(problem) ** spaceDimension(mesh),
  ];
  const size = Math.max(field.voltageScale, largest(solution.potential.trace.values.map(Math.abs)));
  return {
    values: [measure * sum(parts.map((part) => part.integral))],
    unit: unitOfAmount(context),
    axes: [],
    naturalScale: measure * size * sum(parts.map(({ volume }) => volume)),
    kind: 'integral',
  };
}

/** Relative to the exact solution's own norm; where that is zero, the root mean square. */
function error(
  context: OutputContext,
  { exact, norm, on, place }: TransportOutput & { type: 'error' },
): Evaluation {
  const { scene, regions } = context.problem;
  const chosen = on
    ? regionsNamed(context, on)
    : [...regions.keys()].filter((region) => region >= 0 || region === ENCLOSED);
  const bare = chosen.map((region) => regions.get(region)!).find((region) => !hasCells(region));
  if (bare || !chosen.length)
    throw new InputError(
      place,
      `an error is taken over cells, and ${bare ? `${bare.label} has none` : 'there are none'}. Add an artificial boundary, or choose an interior with cells.`,
    );
  const valueAt = (point: Vec3): number => valueAtPoint(scene, exact, point);
  const slopeAt = (point: Vec3, reach: number): Vec3 => {
    const axes = AXES.slice(0, scene.dimension);
    return combination(
      axes,
      axes.map(
        (axis) => (valueAt(step(point, reach, axis)) - valueAt(step(point, -reach, axis))) / (2 * reach),
      ),
    );
  };
  let [wrong, whole, volume] = [0, 0, 0];
  overCells(context, chosen, ({ value, gradient }, point, weight, size) => {
    const [found, wanted]: Vec3[] =
      norm === 'H1'
        ? [gradient, slopeAt(point, 1e-4 * size)]
        : [
            [value, 0, 0],
            [valueAt(point), 0, 0],
          ];
    wrong += weight * dot(sub(found, wanted), sub(found, wanted));
    [whole, volume] = [whole + weight * dot(wanted, wanted), volume + weight];
  });
  return {
    values: [Math.sqrt(wrong / (whole || volume))],
    unit: '',
    axes: [],
    naturalScale: 1,
    kind: 'integral',
    isDiagnostic: true,
  };
}

/** Those that any solver of transport can give. */
export type PlainOutput = Exclude<TransportOutput, { type: 'balance' | 'logCoefficient' | 'loss' }>;

export function evaluate(context: OutputContext, output: PlainOutput): Evaluation {
  switch (output.type) {
    case 'probe':
      return probe(context, output);
    case 'maximum':
      return maximum(context, output);
    case 'valueAtInfinity':
      return {
        values: [context.solution.potential.atInfinity],
        unit: '',
        axes: [],
        naturalScale: context.field.voltageScale,
        kind: 'integral',
      };
    case 'flux':
    case 'heatFlow':
      return outflow(context, output.on);
    case 'integral':
      return integral(context, output.on);
    case 'error':
      return error(context, output);
  }
}
