/** What each output of a duct reads at an instant. */
import { largest } from '../../algebra/collections';
import { distance, type Vec3 } from '../../geometry/vec3';
import { InputError, quoted } from '../../project/errors';
import { formatPoint } from '../../project/format-number';
import { AXIS_NAMES } from '../../project/model';
import type { AcousticModel } from '../acoustics/model';
import { FIELDS } from '../declarations';
import type { Axis } from '../physics';
import type { Maximum, Probe } from '../scalar/resolve';
import type { WaveOutput } from '../waves/model';
import { selectedFaces, type Face } from './box';
import { energyOn } from './energy';
import { fieldAt } from './field';
import { clamped, isInBox, moved, placeAt } from './frame';
import type { Grid } from './grid';
import type { Duct, March, Report } from './march';

export interface Gauge {
  unit: string;
  /** Those after the time. */
  axes: Axis[];
  /** What it comes to in a wave of this pressure. */
  scaleFor(pressure: number): number;
  on(march: March): (report: Report) => readonly number[];
}

/** Of the peaks among the nodes, the highest few are followed between them, by halving a step this often. */
const [CANDIDATES, HALVINGS] = [6, 14];

function peakOnFace(grid: Grid, face: Face, duct: Duct, sizeAt: (place: Vec3) => number): number {
  const nodes = grid.nodes(face);
  const sizes = new Map(Array.from(nodes, (index) => [index, sizeAt(grid.placeOf(index))]));
  const along = [...grid.axes.keys()].filter((axis) => axis !== face.axis);
  const isPeak = (index: number, size: number): boolean =>
    along.every((axis) =>
      [-1, 1].every((sign) => size >= (sizes.get(index + sign * grid.strides[axis]) ?? 0)),
    );
  const peaks = [...sizes].filter(([index, size]) => isPeak(index, size)).sort((a, b) => b[1] - a[1]);
  return largest(
    peaks.slice(0, CANDIDATES).map(([index, size]) => {
      let [place, best] = [grid.placeOf(index), size];
      for (let round = 1; round <= 2 * HALVINGS; round++)
        for (const axis of along)
          for (const sign of [-1, 1]) {
            const shift = (sign * grid.axes[axis].spacing) / 2 ** Math.ceil(round / 2);
            const tried = clamped(duct.box, moved(place, axis, place[axis] + shift));
            const own = sizeAt(tried);
            if (own > best) [place, best] = [tried, own];
          }
      return best;
    }),
    0,
  );
}

function maximumOf(
  model: AcousticModel,
  duct: Duct,
  { field, on, place }: Maximum,
): Pick<Gauge, 'axes' | 'on'> {
  const { box, sources } = duct;
  if (on?.some(({ body }) => body === 'background'))
    throw new InputError(`${place}.on`, "this maximum is sought on the duct's faces; use a probe within it");
  const chosen = on?.flatMap((selection) => selectedFaces(model, selection));
  const faces = box.faces.filter((_, k) => chosen?.includes(k) ?? true);
  for (const { axis, end, name } of faces)
    if (sources.points.some((source) => Math.abs(source.place[axis] / box.lengths[axis] - end) < 1e-6))
      throw new InputError(place, `is infinite, since a point source lies on ${name}`);
  return {
    axes: [],
    on:
      ({ grid }) =>
      (report) => {
        const sizeAt = (own: Vec3): number => Math.hypot(...fieldAt(field, box, grid, report, own));
        return [largest(faces.map((face) => peakOnFace(grid, face, duct, sizeAt)))];
      },
  };
}

function probeOf(
  { space, bodies }: AcousticModel,
  { box, sources }: Duct,
  probe: Probe,
): Pick<Gauge, 'axes' | 'on'> {
  const dimension = box.lengths.length;
  if (probe.part !== 'total')
    throw new InputError(`${probe.place}.part`, 'a duct has no incident wave, and so only a total field');
  if (probe.side !== undefined && probe.side !== bodies[0].name)
    throw new InputError(`${probe.place}.side`, `can only be ${quoted(bodies[0].name)}, the duct`);
  const labels = probe.points.map((point) => formatPoint(point.slice(0, dimension)));
  const places = probe.points.map((point, k) => {
    const [place, own] = [placeAt(box, point), `${probe.place}.points[${k}]`];
    if (!isInBox(box, place)) throw new InputError(own, `${labels[k]} is outside the duct`);
    if (sources.points.some((source) => distance(source.place, place) < 1e-6 * largest(box.lengths)))
      throw new InputError(own, `${labels[k]} is on a point source, where the field is infinite`);
    return clamped(box, place);
  });
  const components = probe.field === 'pressure' ? [] : [{ name: 'component', labels: AXIS_NAMES[space] }];
  return {
    axes: [{ name: 'point', labels }, ...components],
    on:
      ({ grid }) =>
      (report) =>
        places.flatMap((place) => fieldAt(probe.field, box, grid, report, place).slice(0, dimension)),
  };
}

/** Refuses an output that the duct cannot give. */
export function gaugeOf(model: AcousticModel, duct: Duct, output: WaveOutput): Gauge {
  const { box, sources, plan } = duct;
  const isPressure = 'field' in output && output.field === 'pressure';
  if (sources.rate && !isPressure)
    throw new InputError(
      output.place,
      'needs the particle velocity at t = 0, which physics.initial.rate does not tell; start from a pressure alone, or drive a face',
    );
  const impedance = box.density * plan.speed.fastest;
  if (output.type === 'probe' || output.type === 'maximum')
    return {
      ...(output.type === 'probe' ? probeOf(model, duct, output) : maximumOf(model, duct, output)),
      unit: FIELDS[output.field].unit,
      scaleFor: (pressure) => pressure / (isPressure ? 1 : impedance),
    };
  if (output.type === 'energy' && sources.points.length)
    throw new InputError(
      output.place,
      `is infinite at a point source, such as ${model.physics.pointSources[0].place}`,
    );
  if (output.type !== 'energy' && box.faces.every(({ wall }) => wall !== 'open'))
    throw new InputError(output.place, 'no wave leaves a duct without an open face');
  const volume = box.lengths.reduce((product, length) => product * length);
  return {
    unit: box.lengths.length === 2 ? 'J/m' : 'J',
    axes: [],
    scaleFor: (pressure) => (volume * pressure ** 2) / (impedance * plan.speed.fastest),
    on({ grid, speeds }) {
      if (output.type !== 'energy') return ({ radiated }) => [radiated];
      const energyOf = energyOn(box, grid, speeds);
      return (report) => [energyOf(report)];
    },
  };
}
