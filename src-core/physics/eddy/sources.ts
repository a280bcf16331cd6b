/** The fields that stranded coils and the applied field give in empty space, in teslas for a unit of their amplitude. */
import { remembered } from '../../algebra/collections';
import { scaleAt, fieldOfWinding, potentialOfWinding, type Winding } from '../../boundary/windings';
import { ofStraightWinding } from '../../boundary/straight-windings';
import { Section } from '../../boundary/winding-section';
import type { Sides } from '../../geometry/legs';
import { AXES, cross, scale, step, ZERO, type Vec3 } from '../../geometry/vec3';

/** Plain data. `drive` is the place of its amplitude among the signals. */
export type Source = { drive: number; strength: number } & (
  { winding: Winding; body: number } | { axis: number }
);

export const sectionOf = ([{ sides, close }]: Winding): Sides => close?.sides ?? sides;

export function unitField(source: Source, point: Vec3, isPlanar: boolean): Vec3 {
  if ('axis' in source) return AXES[source.axis];
  return isPlanar
    ? ofStraightWinding(sectionOf(source.winding), point).field
    : fieldOfWinding(source.winding, point);
}

/** A field's vector potential, which in the plane is along z. */
export function unitPotential(source: Source, point: Vec3, isPlanar: boolean): Vec3 {
  if ('axis' in source) return scale(cross(AXES[source.axis], point), isPlanar ? 1 : 0.5);
  return isPlanar
    ? ofStraightWinding(sectionOf(source.winding), point).potential
    : potentialOfWinding(source.winding, point);
}

/** The length over which its field varies at a point. */
export function scaleOfSource(source: Source, point: Vec3, isPlanar: boolean): number {
  if ('axis' in source) return Infinity;
  if (!isPlanar) return scaleAt(source.winding, point);
  const section = Section.of(source.winding[0].sides);
  return section.distanceTo(point[0], point[1]) + 0.05 * Math.sqrt(section.area);
}

/** For each source. */
const MOST_REMEMBERED = 150_000;
const fields = new WeakMap<Source, Map<string, Vec3>>();

/** The instants of a run are read at the same points, and a winding's field costs more than all the rest. */
function rememberedField(source: Source, point: Vec3, isPlanar: boolean): Vec3 {
  if ('axis' in source) return unitField(source, point, isPlanar);
  const known = remembered(fields, source, () => new Map<string, Vec3>());
  if (known.size > MOST_REMEMBERED) known.clear();
  return remembered(known, point.join(), () => unitField(source, point, isPlanar));
}

/** For each list of amplitudes, the field of all the sources. */
export function sourceFields(
  sources: readonly Source[],
  amplitudes: readonly (readonly number[])[],
  point: Vec3,
  isPlanar: boolean,
): Vec3[] {
  const units = sources.map((source) => rememberedField(source, point, isPlanar));
  return amplitudes.map((own) =>
    sources.reduce((total, { drive, strength }, k) => step(total, strength * own[drive], units[k]), ZERO),
  );
}
