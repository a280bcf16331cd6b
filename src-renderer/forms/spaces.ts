/** What forms offer in one space and not in another. */
import type { Project } from '../../src-core/physics/declarations';
import {
  LINE_CONDITIONS,
  LINE_OUTPUTS,
  LINE_PHYSICS,
  NOT_ON_A_LINE,
  type LinePhysicsName,
} from '../../src-core/physics/line/model';
import { TREE_CONDITIONS, TREE_OUTPUTS } from '../../src-core/physics/tree/resolve';
import { isOneOf } from '../../src-core/project/method';
import { itemNamed } from '../document/items';
import type { Path } from '../document/paths';
import type { Node } from './schema';

/** A material from the library brings these along, and steady conduction reads none of them. */
const IDLE_IN_A_WALL = ['density', 'specificHeat', 'conductivity', 'permeability'];
const FROM_THE_SECTION = ['secondMoment', 'fibreDistance', 'bendingStiffness'];
/** A conductor of a wall counts per m², and one of a cylinder per m. */
const CHARGE_UNITS = { plane: 'C/m²', cylindrical: 'C/m', spherical: 'C' };

export const spaceHasPhysics = (space: Project['space'], physics: string): boolean =>
  space === 'line' ? isOneOf(physics, ...LINE_PHYSICS) : physics !== 'beam';

/** Of a condition or an output. */
export function spaceHasType({ space, physics }: Pick<Project, 'space' | 'physics'>, type: string): boolean {
  if (space === 'tree') return [...TREE_CONDITIONS, ...TREE_OUTPUTS].includes(type);
  const name = physics.type as LinePhysicsName;
  return space !== 'line' || [LINE_CONDITIONS, LINE_OUTPUTS].some((types) => types[name]?.includes(type));
}

export const unitOnLine = ({ space, radial }: Project, unit: string): string =>
  space === 'line' && unit === 'C' ? CHARGE_UNITS[radial ?? 'plane'] : unit;

const hasTerms = ({ materials = {}, bodies }: Project): boolean =>
  [...Object.values(materials), ...bodies.map(({ material }) => material)].some(
    (own) => typeof own === 'object' && own.terms,
  );

function keysOffTheLine(project: Project, path: Path, values: Record<string, unknown>): readonly string[] {
  if (path[0] === 'materials' ? path.length === 2 : path.at(-1) === 'material')
    return [
      ...NOT_ON_A_LINE.material,
      ...(project.physics.type === 'heat' ? ['velocity'] : []),
      ...(project.radial ? ['terms'] : []),
      ...(values.section ? FROM_THE_SECTION : []),
    ];
  if (path[0] === 'outputs') return ['part', 'species'];
  if (path[0] !== 'physics') return ['rotate'];
  if (path[1] !== 'conditions') return NOT_ON_A_LINE[path[1] === 'background' ? 'background' : 'physics'];
  const isOnFace = [values.on ?? []].flat().some((text) => itemNamed(project, text as string)?.face);
  return ['species', ...(hasTerms(project) ? [] : ['derivative']), ...(isOnFace ? ['at'] : [])];
}

/** Of the object at a path, which holds `values`. One that is given shows even so, to be removed. */
export function spaceHasKey(
  project: Project,
  path: Path,
  values: Record<string, unknown>,
  key: string,
  { onlyIn = project.space }: Node,
): boolean {
  const isLine = project.space === 'line';
  if (isLine && project.physics.type === 'heat' && IDLE_IN_A_WALL.includes(key)) return false;
  if (values[key] !== undefined) return true;
  return onlyIn === project.space && !(isLine && keysOffTheLine(project, path, values).includes(key));
}
