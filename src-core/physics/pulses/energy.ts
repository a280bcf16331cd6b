/** Energies from the power that crosses the surfaces: the pressure times the velocity, or E × H (Poynting 1884). */
import { largest, range } from '../../algebra/collections';
import { addScaled } from '../../algebra/vectors';
import { scale } from '../../geometry/vec3';
import { BACKGROUND, ringLength, SIDES, spaceDimension, type Face, type Side } from '../../mesh/mesh';
import { SimplexMap } from '../../mesh/simplex-map';
import { InputError, quoted } from '../../project/errors';
import type { OutputRequest } from '../../project/model';
import { simplexRule } from '../../spaces/quadrature';
import { timeAxis } from '../over-time';
import type { Evaluation } from '../physics';
import type { StoredWave, WaveReader } from '../waves/solver';
import type { PulseModel } from './plane-wave';

export type EnergyOutput = OutputRequest & { type: 'energy' | 'radiatedEnergy' };

export const isEnergy = <Output extends { type: string }>(output: Output): output is Output & EnergyOutput =>
  output.type === 'energy' || output.type === 'radiatedEnergy';

/** The surfaces tell all only where nothing within them gives or takes energy. */
export function checkEnergies({ outputs, physics, bodies }: PulseModel, regions: readonly number[]): void {
  const [source] = physics.type === 'acoustics' ? physics.pointSources : physics.dipoles;
  const lossy = bodies.find(
    ({ material }, k) =>
      regions.includes(k) &&
      typeof material === 'object' &&
      'conductivity' in material &&
      material.conductivity.constant !== 0,
  );
  for (const { type, place } of outputs.filter(isEnergy)) {
    if (source) throw new InputError(place, `is infinite at a point source, such as ${source.place}`);
    if (type !== 'energy') continue;
    if (regions.every((region) => region === BACKGROUND))
      throw new InputError(
        place,
        'counts the field in solved bodies and within the artificial boundary, and there are none; "radiatedEnergy" tells what leaves',
      );
    if (lossy)
      throw new InputError(
        place,
        `cannot tell the field in ${quoted(lossy.name)} from the heat of its conductivity`,
      );
  }
}

/** The sides of a face into which the power that counts flows. */
function sidesOf(face: Face, type: EnergyOutput['type'], regions: readonly number[]): Side[] {
  return SIDES.filter(
    (side) =>
      !face.onAxis &&
      regions.includes(face[side]) &&
      (face[side] === BACKGROUND) === (type === 'radiatedEnergy'),
  );
}

/** By the cubics through four values each. They are zero before the first, and `values` goes one beyond the last time. */
function integralsOf(values: readonly number[], spacing: number, times: readonly number[]): number[] {
  const partOf = (k: number, x: number): number => {
    const [a, b, c, d] = [values[k - 1] ?? 0, values[k], values[k + 1], values[k + 2]];
    const cubic = [b, c - a / 3 - b / 2 - d / 6, (a + c) / 2 - b, (d - a) / 6 + (b - c) / 2];
    return (
      spacing * cubic.reduce((total, factor, power) => total + (factor * x ** (power + 1)) / (power + 1), 0)
    );
  };
  const sums = [0];
  for (let k = 0; k + 2 < values.length; k++) sums.push(sums[k] + partOf(k, 1));
  return times.map((time) => {
    const k = Math.min(values.length - 3, Math.floor(time / spacing));
    return sums[k] + partOf(k, time / spacing - k);
  });
}

/** Between the instants at which the power is taken, in radians of the highest frequency. */
const SPACING = 0.7;

export function energyOutput(
  stored: StoredWave,
  { type }: EnergyOutput,
  { times, order, highest }: { times: number[]; order: number; highest: number },
  readerAt: (time: number) => WaveReader,
): Evaluation {
  const { mesh, regions, scaling, metresPerUnit, physics } = stored;
  const area = (scaling.size * metresPerUnit) ** (spaceDimension(mesh) - 1);
  const samples = mesh.facets.flatMap(({ corners, tag }, index) => {
    const map = new SimplexMap(mesh, corners);
    return sidesOf(mesh.faces[tag], type, regions).flatMap((side) =>
      simplexRule(corners.length, order).map(({ at, weight }) => {
        const point = map.at(at);
        const measure = (side === 'front' ? 1 : -1) * weight * area * ringLength(mesh, point);
        return { index, side, weights: at, point, inward: scale(map.normal(at), measure) };
      }),
    );
  });
  const points = samples.map(({ point }) => point);
  const powerAt = (time: number): number => {
    const reader = readerAt(time);
    const [first, second] = (
      physics === 'acoustics' ? ['pressure', 'particleVelocity'] : ['electricField', 'magneticField']
    ).map((name) => {
      const total = reader.onFacets(name, samples).re;
      return type === 'energy' ? total : addScaled(total, -1, reader.incident(name, points).re);
    });
    let power = 0;
    samples.forEach(({ inward }, k) => {
      for (let axis = 0; axis < 3; axis++) {
        const [next, last] = [3 * k + ((axis + 1) % 3), 3 * k + ((axis + 2) % 3)];
        power +=
          inward[axis] *
          (physics === 'acoustics'
            ? first[k] * second[3 * k + axis]
            : first[next] * second[last] - first[last] * second[next]);
      }
    });
    return power;
  };
  const count = Math.ceil((times.at(-1)! * highest) / SPACING) + 16;
  const spacing = times.at(-1)! / count || 1 / highest;
  const powers = range(count + 2).map((k) => k && powerAt(k * spacing));
  const all = integralsOf(
    powers,
    spacing,
    range(count + 1).map((k) => k * spacing),
  );
  return {
    values: integralsOf(powers, spacing, times),
    unit: spaceDimension(mesh) === 2 ? 'J/m' : 'J',
    axes: [timeAxis(times)],
    naturalScale: largest(all.map(Math.abs)),
    kind: 'value',
  };
}
