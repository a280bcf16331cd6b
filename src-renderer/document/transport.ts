/** What the window can tell about heat and transport, also while the rest of the project is faulty. */
import { largest, range, smallest } from '../../src-core/algebra/collections';
import { centerOf, cornersOf, extentOf, isEmpty, type Bounds } from '../../src-core/geometry/bounds';
import { lerp, norm, ZERO, type Vec3 } from '../../src-core/geometry/vec3';
import type { Project } from '../../src-core/physics/declarations';
import { POTENTIAL } from '../../src-core/physics/potential-flow/declaration';
import { METRES_PER_UNIT, STEFAN_BOLTZMANN } from '../../src-core/project/constants';
import { unlessRefused } from '../../src-core/project/errors';
import type { Formula } from '../../src-core/project/expressions/evaluator';
import type { Quantity } from '../../src-core/project/expressions/units';
import { dimensionOf } from '../../src-core/project/model';
import { memoLast } from './memo';
import { valueAt, type Path } from './paths';
import { isTransient, timingOf } from './time';
import { valuesOf } from './validity';

type Body = Project['bodies'][number];
type Field = (point: Vec3) => number;

export const ROOM_TEMPERATURE = 293.15;
/** Upwinded volumes are of first order, so with a flow each further digit takes a hundred times the cells or more. */
export const QUICK_ACCURACY = 0.01;

/** Whether it is heat or transport, which may have a flow and time. */
export const isCarried = ({ physics }: Pick<Project, 'physics'>): boolean =>
  physics.type === 'heat' || physics.type === 'transport';

/** Whether all its formulas that vary in space may use the time. */
export const hasClock = (project: Pick<Project, 'physics' | 'study'>): boolean =>
  isCarried(project) && isTransient(project);

export const isTightForTransport = ({ physics, accuracy }: Project): boolean =>
  physics.type === 'transport' && typeof accuracy === 'number' && accuracy < QUICK_ACCURACY;

export const speciesNames = memoLast(({ physics }: Project): string[] =>
  physics.type === 'transport' ? (physics.species ?? []).map(({ name }) => name) : [],
);

/** Nothing for a body that has no properties. */
export function materialPathOf(project: Project, { name, material }: Body): Path | undefined {
  const path =
    typeof material === 'string'
      ? ['materials', material]
      : ['bodies', project.bodies.findIndex((body) => body.name === name), 'material'];
  return valueAt(project, path) ? path : undefined;
}

function propertyOf(project: Project, body: Body, key: string): unknown {
  const path = materialPathOf(project, body);
  return path && valueAt(project, [...path, key]);
}

/** Whether the potential flow fills it. */
export const isFluid = (project: Project, body: Body): boolean =>
  isCarried(project) && propertyOf(project, body, 'velocity') === POTENTIAL;

/** In 3D, the places of the bodies that hold a plume, which their surfaces would hide. */
export function plumeBodies(project: Project): number[] {
  if (project.space !== '3d' || !isCarried(project)) return [];
  const holdAll =
    project.physics.type === 'transport' && (isTransient(project) || speciesNames(project).length > 0);
  return project.bodies.flatMap((body, k) =>
    (holdAll ? materialPathOf(project, body) : propertyOf(project, body, 'velocity')) ? k : [],
  );
}

/** Half way through the study, at room temperature and with u = 1. It is NaN where the formula is faulty. */
export function fieldOf(project: Project, formula: Formula, quantity: Quantity): Field {
  const value = unlessRefused(() =>
    valuesOf(project)?.ofSpaceAndTime(formula, '', quantity, ['T', 'u', 'gradient']),
  );
  const state = [ROOM_TEMPERATURE, 1, 1, (timingOf(project)?.end ?? 0) / 2];
  return (point) => unlessRefused(() => value?.at(...point, state)) ?? NaN;
}

/** In m/s, if it is typed. */
export function velocityOf(project: Project, body: Body): ((point: Vec3) => Vec3) | undefined {
  const formulas = isCarried(project) && propertyOf(project, body, 'velocity');
  if (!Array.isArray(formulas)) return undefined;
  const components = (formulas as Formula[]).map((formula) => fieldOf(project, formula, 'speed'));
  return (point) => {
    const [x, y, z] = range(3).map((axis) => components[axis]?.(point) || 0);
    return [x, y, z];
  };
}

/** Those of the potential flow and of the species' drifts, and then of the materials. */
function speedsAt(project: Project, point: Vec3): number[] {
  const [flow, species = []] = ['flow', 'species'].map((key) => valueAt(project.physics, [key])) as [
    unknown,
    object[]?,
  ];
  const given = [
    valueAt(flow, ['stream']),
    ...((valueAt(flow, ['conditions']) ?? []) as object[]).map((own) => valueAt(own, ['speed'])),
    ...species.map((own) => valueAt(own, ['velocity'])),
  ];
  return [
    ...given.map((own) =>
      Math.hypot(...([own ?? []].flat() as Formula[]).map((part) => fieldOf(project, part, 'speed')(point))),
    ),
    ...project.bodies.map((body) => norm(velocityOf(project, body)?.(point) ?? ZERO)),
  ];
}

/** The largest heat transfer coefficient of convection and radiation, unless a surface is held at a temperature. */
function coolingOf(project: Project, point: Vec3): number | undefined {
  const conditions = project.physics.type === 'heat' ? (project.physics.conditions ?? []) : [];
  if (conditions.some(({ type }) => type === 'temperature')) return undefined;
  const coefficients = conditions.flatMap((own) =>
    own.type === 'convection'
      ? fieldOf(project, own.coefficient, 'heatTransfer')(point)
      : own.type === 'radiation'
        ? 4 * STEFAN_BOLTZMANN * ROOM_TEMPERATURE ** 3 * fieldOf(project, own.emissivity, 'number')(point)
        : [],
  );
  return largest(coefficients, 0) || undefined;
}

export interface TimeScale {
  seconds: number;
  /** What takes that long, as the start of a sentence. */
  of: string;
}

/**
 * With L the length of the `bounds`: the shorter of L/|b| for the fastest flow, and L²ρc/4k for the slowest material. A
 * model that only its surroundings cool takes ρcd/4h more, with d its thickness.
 */
export function timeScaleOf(project: Project, bounds: Bounds | undefined): TimeScale | undefined {
  if (!isCarried(project) || !bounds || isEmpty(bounds)) return undefined;
  const metres = METRES_PER_UNIT[project.lengthUnit ?? 'm'];
  const extent = extentOf(bounds)
    .slice(0, dimensionOf(project.space))
    .map((own) => own * metres);
  const [length, middle, isHeat] = [largest(extent), centerOf(bounds), project.physics.type === 'heat'];
  const points = [middle, ...cornersOf(bounds).map((corner) => lerp(middle, corner, 0.5))];
  const cooling = coolingOf(project, middle);
  const settling = project.bodies.flatMap((body) => {
    const read = (key: string, quantity: Quantity, usual = NaN): number =>
      fieldOf(project, ([propertyOf(project, body, key) ?? usual].flat(2) as Formula[])[0], quantity)(middle);
    if (!materialPathOf(project, body)) return [];
    if (!isHeat) return length ** 2 / (4 * read('diffusion', 'number', 1));
    const resistance =
      length ** 2 / read('thermalConductivity', 'thermalConductivity') +
      (cooling ? smallest(extent) / cooling : 0);
    return (read('density', 'density') * read('specificHeat', 'specificHeat') * resistance) / 4;
  });
  const isUsable = (value: number): boolean => value > 0 && Number.isFinite(value);
  const slowest = largest(settling.filter(isUsable), 0) || Infinity;
  const crossing = length / largest(points.flatMap((point) => speedsAt(project, point)).filter(isUsable), 0);
  const scale =
    crossing < slowest
      ? { seconds: crossing, of: 'The flow crosses the model' }
      : {
          seconds: slowest,
          of: cooling
            ? 'The temperature settles'
            : `${isHeat ? 'Heat' : 'Diffusion'} spreads through the model`,
        };
  return isUsable(scale.seconds) ? scale : undefined;
}
