/** All that makes sound in a duct, surveyed for what it asks of the grid and of the step. */
import { bestBy, largest, range } from '../../algebra/collections';
import { scale, type Vec3 } from '../../geometry/vec3';
import { InputError } from '../../project/errors';
import { formatShort } from '../../project/format-number';
import type { SpatialValue } from '../../project/model';
import type { AcousticModel } from '../acoustics/model';
import type { Cause } from '../pulses/errors';
import { survey, type Surveyed } from '../pulses/survey';
import type { Signal } from '../waves/model';
import type { Box, Face } from './box';
import { featureOf, peakOn, placesIn, type Formula } from './features';
import { clamped, isInBox, placeAt, pointAt } from './frame';

/** A signal by place. It is zero beyond the box. */
export interface Spread {
  variesInSpace: boolean;
  /** Does once what does not depend on the time. */
  at(place: Vec3): (time: number) => number;
}

/** Of its peak, what a formula may have on a face where it should vanish. */
const MOST_LEFT = 0.01;
/** Of the search for where a signal is strong. */
const [PLACES, INSTANTS, TRACES] = [3000, 48, 16];

const percent = (share: number): string => `${formatShort(100 * share, 3)}%`;

export class Sources {
  readonly pressure?: Formula;
  readonly rate?: Formula;
  readonly volume?: Spread;
  readonly drives: (Spread & { face: Face })[];
  /** `flow` is the volume velocity, and `clearance` the distance from the open faces. */
  readonly points: { place: Vec3; clearance: number; flow: Signal }[];
  /** In rad/s: the highest that matters in the signals, and that of a sine whose third derivative is as large for its size. */
  readonly frequencies = { highest: 0, typical: 0 };
  /** In 1/m: of the initial state, which travels; and of the shapes of the sources, which the grid need only follow. */
  readonly wavenumbers = { initial: 0, shapes: 0 };
  /** The width of the narrowest of their peaks. */
  width = Infinity;
  /** The relative errors that no grid lessens. */
  readonly causes: Cause[] = [];
  readonly warnings: string[] = [];

  constructor(
    private readonly model: AcousticModel,
    private readonly box: Box,
    private readonly accuracy: number,
  ) {
    const { duct, pointSources } = model.physics;
    [this.pressure, this.rate] = [duct!.initial.pressure, duct!.initial.rate].map(
      (value) => value && this.initial(value),
    );
    this.volume = duct!.source && this.spread(duct!.source);
    this.drives = box.faces.flatMap((face) =>
      face.signals.map((signal) => ({ ...this.spread(signal, face), face })),
    );
    this.points = pointSources.map(({ place: own, at, signal }) => {
      const place = placeAt(box, at);
      const gaps = this.open.map(({ axis, end }) => Math.abs(place[axis] - end * box.lengths[axis]));
      const clearance = Math.min(...gaps);
      if (!isInBox(box, place) || clearance < 1e-6 * largest(box.lengths))
        throw new InputError(`${own}.at`, 'must be within the duct, and not on an open face');
      return { place: clamped(box, place), clearance, flow: this.fromRest(this.surveyed(signal!)) };
    });
    if (!this.pressure && !this.rate && !this.volume && !this.drives.length && !this.points.length)
      throw new InputError(
        'physics',
        'nothing excites the duct: give a face a velocity or a pressure, or give it a point source, a "source" or an "initial" state',
      );
  }

  private get open(): Face[] {
    return this.box.faces.filter(({ wall }) => wall === 'open');
  }

  private checkVanishing(place: string, { name, wall }: Face, share: number): void {
    if (share > MOST_LEFT)
      throw new InputError(
        place,
        `must vanish on the ${wall} face ${name}, but has ${percent(share)} of its peak there; move it away, or lengthen the duct`,
      );
    this.causes.push([share, `${place} does not quite vanish on the ${wall} face ${name}`]);
  }

  private initial(value: SpatialValue): Formula {
    const { box } = this;
    const formula: Formula = (place) => (isInBox(box, place) ? value.at(...pointAt(box, place)) : 0);
    const { peak, wavenumber, width } = featureOf(box, formula);
    if (!peak) throw new InputError(value.place, 'is zero throughout the duct, or too narrow to be found');
    for (const face of box.faces)
      if (face.wall === 'open' || face.wall === 'soft')
        this.checkVanishing(value.place, face, peakOn(box, face, formula) / peak);
    this.wavenumbers.initial = Math.max(this.wavenumbers.initial, wavenumber);
    this.width = Math.min(this.width, width);
    return formula;
  }

  private surveyed(signal: Signal, places?: { point: Vec3; more?: Vec3 }[]): Surveyed {
    const [{ end }, { frequencies }] = [this.model.timing!, this];
    const found = survey(signal, { end, accuracy: this.accuracy, places });
    const spacing = 0.5 / found.resolved;
    const trace = range(Math.ceil(end / spacing) + 3).map((k) =>
      found.signal.at(k * spacing, ...found.places[0]),
    );
    const jerks = trace
      .slice(3)
      .map((value, k) => Math.abs(value - 3 * trace[k + 2] + 3 * trace[k + 1] - trace[k]));
    const typical = Math.cbrt(largest(jerks) / largest(trace.map(Math.abs))) / spacing || found.resolved;
    frequencies.highest = Math.max(frequencies.highest, found.resolved);
    frequencies.typical = Math.max(frequencies.typical, Math.min(found.resolved, typical));
    return found;
  }

  private fromRest({ signal, error, warnings }: Surveyed): Signal {
    this.causes.push([error, 'a source does not start from rest']);
    this.warnings.push(...warnings);
    return signal;
  }

  /** Of a face, or else S in the volume. S needs no easing in, since the first step takes its value at t = 0. */
  private spread(given: Signal, face?: Face): Spread {
    const [{ box }, { end }] = [this, this.model.timing!];
    const normal = face && scale(box.directions[face.axis], 2 * face.end - 1);
    const spreadOf = (signal: Signal): Spread => ({
      variesInSpace: signal.variesInSpace,
      at(place) {
        const point = pointAt(box, place);
        return isInBox(box, place) ? (time) => signal.at(time, point, normal) : () => 0;
      },
    });
    const { at } = spreadOf(given);
    const peakTime = (place: Vec3, count: number) => {
      const trace = at(place);
      const time = bestBy(
        range(count + 1).map((k) => (end * k) / count),
        (own) => Math.abs(trace(own)),
      )!;
      return { place, time, size: Math.abs(trace(time)) };
    };
    const all = placesIn(box, given.variesInSpace ? PLACES : 1, face).map((place) =>
      peakTime(place, INSTANTS),
    );
    const strongest = peakTime(bestBy(all, ({ size }) => size)!.place, 1024);
    const feature = featureOf(box, (place) => at(place)(strongest.time), face);
    const strong = all.filter(({ size }) => size > strongest.size / 20);
    const traced = [feature, ...strong.filter((_, k) => k % Math.ceil(strong.length / TRACES) === 0)];
    const found = this.surveyed(
      given,
      traced.map(({ place }) => ({ point: pointAt(box, place), more: normal })),
    );
    for (const open of this.open.filter(({ axis }) => axis !== face?.axis)) {
      const isOn = (place: Vec3): boolean =>
        Math.abs(place[open.axis] / box.lengths[open.axis] - open.end) < 1e-9;
      const sizes = all.flatMap(({ place, size }) => (isOn(place) ? [size, at(place)(strongest.time)] : []));
      this.checkVanishing(given.place, open, largest(sizes.map(Math.abs)) / feature.peak);
    }
    this.wavenumbers.shapes = Math.max(this.wavenumbers.shapes, feature.wavenumber);
    this.width = Math.min(this.width, feature.width);
    if (face) return spreadOf(this.fromRest(found));
    if (found.warnings.length)
      this.warnings.push(
        `${given.place}: at t = 0 the signal already has ${percent(found.error)} of its peak, so it is switched on with a jump. If it is meant as a whole pulse, delay it.`,
      );
    return spreadOf(given);
  }
}
