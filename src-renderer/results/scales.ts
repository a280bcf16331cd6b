/** The colour scales of the pictures that are shown. */
import { largest } from '../../src-core/algebra/collections';
import { cross, norm, sub, type Vec3 } from '../../src-core/geometry/vec3';
import { FIELDS, type Project } from '../../src-core/physics/declarations';
import { magnitudes, type FieldGrid, type GridField } from '../../src-core/project/field-grid';
import type { Figure } from '../../src-core/project/schema/figure';
import { amplitudes } from '../../src-core/project/wave-look';
import { memoLast } from '../document/memo';
import { isBoundedSolid } from '../document/solids';
import { projectOf, type AppState } from '../document/store';
import { plumeBodies } from '../document/transport';
import {
  colourScale,
  levelsOf,
  overTime,
  type ColourScale,
  type FieldInfo,
  type Samples,
} from '../viewport/colour-scale';
import { figureOf } from './figure';
import type { Pictures } from './pictures';
import { showsTime } from './time';
import { infoOf, lookOf, picturesOf, shown, showsPulses, type Look } from './waves';

/** A range needs no more cells than this to be found. */
const MAX_SAMPLES = 20_000;

const [lengths, swings] = [0, 1].map(() => new WeakMap<GridField, Float64Array>());

/** NaN throughout for a field that the picture lacks. */
export function valuesOf(
  { fields, points }: Pick<FieldGrid, 'fields' | 'points'>,
  name: string,
): Float64Array {
  const field = fields.find((own) => own.name === name);
  if (!field) return new Float64Array(points.length / 3).fill(NaN);
  if (!lengths.has(field)) lengths.set(field, magnitudes(field));
  return lengths.get(field)!;
}

/** Of an instant of a wave, its amplitudes; of any other field, its values. */
export function extremesOf(grid: Pick<FieldGrid, 'fields' | 'points'>, name: string): Float64Array {
  const field = grid.fields.find((own) => own.name === name);
  if (!field?.quadrature) return valuesOf(grid, name);
  if (!swings.has(field)) swings.set(field, amplitudes(field));
  return swings.get(field)!;
}

/** The bodies that are `clear` are seen through. */
function partsOf(
  grid: FieldGrid,
  bodies: Project['bodies'],
  hidden: string[] | undefined,
  field: string,
  ...clear: number[]
) {
  const [conducting, count] = [valuesOf(grid, 'conductor'), grid.pointsPerCell];
  const isShown = (cell: number): boolean =>
    grid.cellBody[cell] >= 0 && !hidden?.includes(bodies[grid.cellBody[cell]]?.name);
  const cells = [...grid.cellBody.keys()].filter(isShown);
  const isConductor = (cell: number): boolean => conducting[grid.cells[count * cell]] > 0;
  // Free charge would drown the polarisation charge, and dielectrics would hide the conductors within them.
  const areSeenThrough = FIELDS[field]?.signed && cells.some(isConductor);
  const cornersOf = (isSolid: boolean): number[] =>
    cells
      .filter(
        (cell) =>
          ((!areSeenThrough || isConductor(cell)) && !clear.includes(grid.cellBody[cell])) === isSolid,
      )
      .flatMap((cell) => [...grid.cells.subarray(count * cell, count * (cell + 1))]);
  return { solid: cornersOf(true), faint: cornersOf(false) };
}

const splitSurface = memoLast(partsOf);
/** The bodies that would hide the slices within them. */
const hidingBodies = memoLast((project: Project): number[] =>
  project.space === '3d' && isBoundedSolid(project) ? [...project.bodies.keys()] : plumeBodies(project),
);

export function surfacePartsOf(state: AppState) {
  const [{ bodies, figure }, { surface, slices, isosurfaces }] = [projectOf(state), figureOf(state)];
  const clear = slices.length || isosurfaces ? hidingBodies(projectOf(state)) : [];
  return (
    state.pictures.surface &&
    splitSurface(state.pictures.surface, bodies, figure?.hidden, surface.field, ...clear)
  );
}

/** The extremes, and evenly chosen cells by their size. */
function samplesOf(
  grid: FieldGrid,
  cells: ArrayLike<number>,
  field: string,
  { values: found, weights }: Samples,
  weight: number,
): void {
  const [values, count] = [extremesOf(grid, field), grid.pointsPerCell];
  const at = (k: number): Vec3 => [
    grid.points[3 * cells[k]],
    grid.points[3 * cells[k] + 1],
    grid.points[3 * cells[k] + 2],
  ];
  const add = (value: number, size: number): void =>
    void (Number.isFinite(value) && [found.push(value), weights.push(size)]);
  // A log scale starts at the weakest value that is not the zero within a conductor.
  let [low, high, weakest] = [Infinity, -Infinity, Infinity];
  for (let k = 0; k < cells.length; k++) {
    if (values[cells[k]] < low) low = values[cells[k]];
    if (values[cells[k]] > high) high = values[cells[k]];
    if (values[cells[k]] && Math.abs(values[cells[k]]) < Math.abs(weakest)) weakest = values[cells[k]];
  }
  for (const extreme of [low, high, weakest]) add(extreme, 0);
  // The scale of an instant holds for every phase: a value swings both ways, and a length down to zero.
  const { quadrature, components } = grid.fields.find(({ name }) => name === field) ?? {};
  if (quadrature) add(components === 1 ? -high : 0, 0);
  for (let k = 0; k < cells.length && weight; k += count * Math.ceil(cells.length / count / MAX_SAMPLES)) {
    const side = sub(at(k + 1), at(k));
    add(values[cells[k]], norm(count === 2 ? side : cross(side, sub(at(k + 2), at(k)))));
  }
}

export interface Contours {
  field: string;
  levels: number[];
  ofMagnitude: boolean;
}

type Colouring = NonNullable<Figure['surface']>;

/** The pictures that a scale is made for: those that are shown, or of a transient study those of its survey. */
type Instants = readonly Pick<Pictures, 'surface' | 'slices' | 'detail'>[];

const alone = memoLast(
  (surface: Pictures['surface'], slices: Pictures['slices'], detail: Pictures['detail']): Instants =>
    surface ? [{ surface, slices, detail }] : [],
);

const surveyed = memoLast((survey: Pictures['survey'], look: Look): Instants =>
  (survey ?? []).map(({ surface, slices }) => ({
    surface: shown(surface, look),
    slices: slices.map((own) => ({ ...own, grid: shown(own.grid, look) })),
  })),
);

function instantsOf(state: AppState): Instants {
  if (showsTime(state)) return surveyed(state.pictures.survey, lookOf(state));
  const { surface, slices, detail } = picturesOf(state);
  return alone(surface, slices, detail);
}

/** A pulse swings both ways, if not at the instants that were looked at. */
function aboutZero({ values, weights }: Samples): Samples {
  const peak = largest(values.map(Math.abs), 0);
  return { values: [...values, -peak, peak], weights: [...weights, 0, 0] };
}

const scaleOver = (
  all: Samples[],
  info: FieldInfo,
  settings: Colouring | undefined,
  isPulse: boolean,
): ColourScale =>
  colourScale(info, settings ?? {}, isPulse && info.signed ? aboutZero(overTime(all)) : overTime(all));

const surfaceScale = memoLast(
  (
    instants: Instants,
    bodies: Project['bodies'],
    hidden: string[] | undefined,
    field: string,
    info: FieldInfo,
    settings: Colouring | undefined,
    isPulse: boolean,
  ) => {
    if (!instants.length || field === 'none') return undefined;
    const { solid } = partsOf(instants[0].surface!, bodies, hidden, field);
    const all = instants.map(({ surface }) => {
      const samples = { values: [], weights: [] };
      samplesOf(surface!, solid, field, samples, 1);
      return samples;
    });
    return scaleOver(all, info, settings, isPulse);
  },
);

/** A slice may miss a thin conductor, so the surfaces count too. Near them a singular field is strongest, so they set its typical peak, unless the slices lead. */
const spaceScale = memoLast(
  (instants: Instants, field: string, info: FieldInfo, settings: Colouring | undefined, isPulse: boolean) => {
    if (!instants.length || field === 'none') return undefined;
    const all = instants.map(({ surface, slices, detail }) => {
      const samples = { values: [], weights: [] };
      const slicesLead = !!info.slicesLead && !!slices?.length;
      samplesOf(surface!, surface!.cells, field, samples, Number(!slicesLead));
      const isSurfaceBlank = slicesLead || !samples.values.length;
      for (const { grid } of [...(slices ?? []), ...(detail ? [detail] : [])])
        samplesOf(grid, grid.cells, field, samples, Number(isSurfaceBlank));
      return samples;
    });
    return scaleOver(all, info, settings, isPulse);
  },
);

const evenLevels = memoLast((instants: Instants, field: string, info: FieldInfo, count: number): number[] => {
  const samples = { values: [], weights: [] };
  for (const { grid } of instants.flatMap(({ slices }) => slices ?? []))
    samplesOf(grid, grid.cells, field, samples, 0);
  return levelsOf(colourScale({ ...info, singular: false }, {}, samples), count);
});

/** Those of another field than the coloured one span its values on the slices, and so stay put as the view moves. */
export function contoursOf(state: AppState, scale: ColourScale): Contours {
  const { contours, space, contourField: field = space.field } = figureOf(state);
  return field === space.field
    ? { field, levels: levelsOf(scale, contours), ofMagnitude: scale.log }
    : {
        field,
        levels: evenLevels(instantsOf(state), field, infoOf(state, field), contours),
        ofMagnitude: false,
      };
}

/** Surfaces and slices that show one field share one scale. */
export function scalesOf(state: AppState): { surface?: ColourScale; space?: ColourScale } {
  const [instants, figure, { bodies, figure: own }] = [instantsOf(state), figureOf(state), projectOf(state)];
  const isUsed =
    figure.slices.length > 0 || figure.isosurfaces > 0 || figure.surface.field === figure.space.field;
  const space = isUsed
    ? spaceScale(
        instants,
        figure.space.field,
        infoOf(state, figure.space.field),
        own?.space,
        showsPulses(state),
      )
    : undefined;
  if (figure.surface.field === figure.space.field) return { surface: space, space };
  return {
    space,
    surface: surfaceScale(
      instants,
      bodies,
      own?.hidden,
      figure.surface.field,
      infoOf(state, figure.surface.field),
      own?.surface,
      showsPulses(state),
    ),
  };
}
