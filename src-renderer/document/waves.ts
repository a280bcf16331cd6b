/** What the window can tell about a project's waves, also while the rest of it is faulty. */
import { bestBy, largest, smallest } from '../../src-core/algebra/collections';
import {
  boundsOf,
  centerOf,
  cornersOf,
  diagonalOf,
  isEmpty,
  unionOf,
  type Bounds,
} from '../../src-core/geometry/bounds';
import { distance, dot, unit, type Vec3 } from '../../src-core/geometry/vec3';
import { AIR } from '../../src-core/physics/acoustics/declaration';
import { backgroundOf, studiesOf, type Project } from '../../src-core/physics/declarations';
import { isWavePhysics } from '../../src-core/physics/waves/model';
import { METRES_PER_UNIT, SPEED_OF_LIGHT } from '../../src-core/project/constants';
import { unlessRefused } from '../../src-core/project/errors';
import type { Formula } from '../../src-core/project/expressions/evaluator';
import { frequenciesOf } from '../../src-core/project/resolve/model';
import { memoLast } from './memo';
import { isTransient } from './time';
import { valuesOf } from './validity';

export const hasWaves = ({ physics }: Pick<Project, 'physics'>): boolean => isWavePhysics(physics.type);

export const hasPulses = (project: Pick<Project, 'physics' | 'study'>): boolean =>
  hasWaves(project) && isTransient(project);

/** Whether its fields are phasors. */
export const isHarmonic = (project: Pick<Project, 'physics' | 'study'>): boolean =>
  hasWaves(project) ? !isTransient(project) : project.study?.type === 'frequency' && hasFrames(project);

/** Whether it stores a field for each frequency or time. */
export const hasFrames = ({ physics }: Pick<Project, 'physics'>): boolean =>
  !studiesOf(physics.type).includes('static');

/** In Hz; nothing for a static study, or a faulty one. */
export const studyFrequencies = memoLast((project: Project) => unlessRefused(() => frequenciesOf(project)));

export const hasLogarithmicRange = ({ study }: Pick<Project, 'study'>): boolean =>
  study?.type === 'frequency' && study.range?.spacing === 'logarithmic';

/** In the background at the first frequency, in m/s. */
export function waveSpeedOf(project: Project): number | undefined {
  const [{ physics }, values] = [project, valuesOf(project)];
  return unlessRefused(() => {
    if (!values) return undefined;
    if (physics.type === 'acoustics')
      return values.positive(physics.background?.soundSpeed ?? AIR.soundSpeed, '', 'speed');
    if (physics.type !== 'electromagnetics') return undefined;
    const { permittivity = 1, permeability = 1 } = physics.background ?? {};
    return SPEED_OF_LIGHT / Math.sqrt(values.positive(permittivity, '') * values.positive(permeability, ''));
  });
}

export interface Sources {
  planeWave?: { direction: Vec3; polarization?: Vec3 };
  /** A dipole has a direction. */
  points: { at: Vec3; direction?: Vec3 }[];
}

interface SourcesInput {
  planeWave?: { direction: Formula[]; polarization?: Formula[] };
  pointSources?: { at: Formula[]; direction?: undefined }[];
  dipoles?: { at: Formula[]; direction: Formula[] }[];
}

/** Those that are faulty are left out. */
export const sourcesOf = memoLast((project: Project): Sources => {
  const values = valuesOf(project);
  if (!values || !hasWaves(project)) return { points: [] };
  const { planeWave, pointSources = [], dipoles = [] } = backgroundOf(project) as SourcesInput;
  const along = (formulas: Formula[] | undefined, dimension?: number) =>
    formulas && unlessRefused(() => unit(values.direction(formulas, '', 'number', dimension)));
  const direction = along(planeWave?.direction);
  return {
    planeWave: direction && { direction, polarization: along(planeWave!.polarization, 3) },
    points: [...pointSources, ...dipoles].flatMap((source) => {
      const at = unlessRefused(() => values.vector(source.at, '', 'length'));
      return at ? [{ at, direction: along(source.direction) }] : [];
    }),
  };
});

/** The axis nearest to the electric field of the first source. */
export const drivenAxisOf = memoLast((project: Project): 'x' | 'y' | 'z' | undefined => {
  const [{ physics }, values, { planeWave, points }] = [project, valuesOf(project), sourcesOf(project)];
  if (physics.type !== 'electromagnetics' || !values) return undefined;
  const gap = physics.conditions?.find((condition) => condition.type === 'voltageGap');
  const direction =
    planeWave?.polarization ??
    points[0]?.direction ??
    (gap && unlessRefused(() => values.direction(gap.direction, '')));
  const sizes =
    direction?.map(Math.abs) ??
    (physics.currentDensity ?? physics.initial?.electricField)?.map((own) => Number(own !== 0));
  return sizes && bestBy(['x', 'y', 'z'] as const, (axis) => sizes['xyz'.indexOf(axis)]);
});

/** What the bodies, with these `bounds`, and the point sources take up. */
export function spanOf(project: Project, bounds: Bounds | undefined): Bounds | undefined {
  const points = sourcesOf(project).points.map(({ at }) => at);
  return bounds && !isEmpty(bounds) ? unionOf([bounds, boundsOf(points)]) : undefined;
}

const secondsOver = (project: Project, length: number): number =>
  (length * METRES_PER_UNIT[project.lengthUnit ?? 'm']) / (waveSpeedOf(project) ?? Infinity);

/** What a wave in the background takes over the model's diagonal, in s. */
export function crossingTimeOf(project: Project, bounds: Bounds | undefined): number | undefined {
  const span = spanOf(project, bounds);
  return (span && secondsOver(project, diagonalOf(span))) || undefined;
}

/** What it takes more, to reach the furthest probe too. */
export function probeDelayOf(project: Project, bounds: Bounds | undefined): number {
  const [span, values] = [spanOf(project, bounds), valuesOf(project)];
  if (!span || !values) return 0;
  const points = (project.outputs ?? []).flatMap((output) =>
    output.type === 'probe' && 'points' in output
      ? (unlessRefused(() => output.points!.map((point) => values.vector(point, '', 'length'))) ?? [])
      : [],
  );
  return secondsOver(
    project,
    largest(
      points.map((point) => distance(point, centerOf(span)) - diagonalOf(span) / 2),
      0,
    ),
  );
}

/** By how much the plane wave reaches the `bounds` before the origin, in s. */
export function leadOf(project: Project, bounds: Bounds | undefined): number {
  const { planeWave } = sourcesOf(project);
  if (!planeWave || !bounds || isEmpty(bounds)) return 0;
  return -secondsOver(project, smallest(cornersOf(bounds).map((own) => dot(own, planeWave.direction))));
}
