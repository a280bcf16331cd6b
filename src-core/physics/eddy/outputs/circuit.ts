/** Loss, and the voltages of coils. */
import { largest, sum } from '../../../algebra/collections';
import { conjugate, modulus, over, type Complex } from '../../../algebra/complex';
import type { Resources } from '../../../algebra/resources';
import { inner } from '../../../algebra/vectors';
import { bodyIndex } from '../../selections';
import type { EddyOutput } from '../model';
import { impedanceMatrix, resistanceMatrix, type Layout } from '../system';
import { meanOf, type Gauge } from './context';

export const unitIn = ({ problem }: Layout, unit: string): string => (problem.isPlanar ? `${unit}/m` : unit);

/** By circuit, of the strands of these bodies. */
function strandResistances({ problem }: Layout, counts: (body: number) => boolean): number[] {
  return problem.model.physics.circuits.map(({ coils }) =>
    sum(coils.map(({ body }) => (counts(body) ? (problem.resistances.get(body) ?? 0) : 0))),
  );
}

export function lossGauge(layout: Layout, { on }: EddyOutput & { type: 'loss' }, { own }: Resources): Gauge {
  const { model, toEnergy, tolerance } = layout.problem;
  const chosen = new Set(on.map(({ body }) => bodyIndex(model.bodies, body)));
  const counts = (body: number): boolean => chosen.has(body);
  const [inCells, onSurfaces] = [own(resistanceMatrix(layout, counts)), own(impedanceMatrix(layout, counts))];
  // The real part of √(−iω).
  const [root, strands] = [Math.sqrt(Math.PI * (model.frequency ?? 0)), strandResistances(layout, counts)];
  // A round section of strands is a polygon.
  const floor = strands.some(Boolean) ? 10 * tolerance : 0;
  return (moment) => {
    const losses = moment.parts.map(
      ({ field, circulating, drives }) =>
        toEnergy *
          (inner(circulating, inCells.apply(circulating)) + root * inner(field, onSurfaces.apply(field))) +
        sum(strands.map((resistance, k) => resistance * drives[k] ** 2)),
    );
    const loss = meanOf(moment) * sum(losses);
    return {
      values: [loss],
      unit: unitIn(layout, 'W'),
      axes: [],
      naturalScale: loss,
      kind: 'integral',
      floor,
    };
  };
}

export function circuitGauge(layout: Layout, type: 'voltage' | 'impedance' | 'resistance'): Gauge {
  const { model, toEnergy, tolerance } = layout.problem;
  const strands = strandResistances(layout, () => true);
  const axes = [{ name: 'coil', labels: model.physics.circuits.map(({ name }) => name) }];
  const floor =
    layout.problem.sources.some(({ source }) => 'winding' in source) &&
    (type !== 'resistance' || strands.some(Boolean))
      ? 10 * tolerance
      : 0;
  return ({ parts, voltages }) => {
    const phasors = strands.map((resistance, k): Complex => {
      const [re, im = 0] = parts.map(
        ({ drives }, part) => toEnergy * voltages[part][k] + resistance * drives[k],
      );
      return conjugate(
        type === 'voltage' ? [re, im] : over([re, im], [parts[0].drives[k], parts[1].drives[k]]),
      );
    });
    const isComplex = parts.length > 1 && type !== 'resistance';
    const values = phasors.flatMap(([re, im]) => (isComplex ? [re, im + 0] : [re]));
    const naturalScale = type === 'resistance' ? 0 : largest(phasors.map(modulus));
    return {
      values,
      isComplex,
      unit: unitIn(layout, type === 'voltage' ? 'V' : 'Ω'),
      axes,
      naturalScale,
      kind: 'integral',
      floor,
    };
  };
}
