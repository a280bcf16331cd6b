/** Which methods the open model allows. */
import { resolveGeometry, type Project } from '../../src-core/physics/declarations';
import { familiesOf, hasSetting, type Setting } from '../../src-core/physics/method-families';
import { objectionsTo } from '../../src-core/physics/scalar/objections';
import { attempt, InputError, unlessRefused } from '../../src-core/project/errors';
import type { Interior, MethodChoice } from '../../src-core/project/method';
import { resolveMethod } from '../../src-core/project/resolve/method';
import type { MethodInput } from '../../src-core/project/schema/method';
import { placeOf } from '../../src-core/project/schema/validate';
import { memoLast } from './memo';
import { copyOf, setAt, type Path } from './paths';
import { valuesOf } from './validity';

/** Nothing while the drawing is faulty. */
export const situationOf = memoLast((project: Project) =>
  unlessRefused(() => resolveGeometry(project).situation()),
);

export const hasExterior = (project: Project): boolean => situationOf(project)?.hasExterior ?? true;

/** Whether it is a box of fluid, which then needs no material and has no exterior. */
export const isDuct = (project: Project): boolean =>
  situationOf(project)?.pulses?.needs === 'finite-difference';

/** Why a whole method cannot be used, if it cannot. */
export function objectionToMethod(project: Project, input: MethodInput): string | undefined {
  const situation = situationOf(project);
  const method = situation && attempt(() => resolveMethod(input, valuesOf(project)!));
  return method instanceof InputError ? method.reason : method && objectionsTo(method, situation!)[0]?.reason;
}

/** Whether any model of this physics, space and study could have a setting; with a `value`, could have that. */
export const offersSetting = (project: Project, setting: Setting, value?: unknown): boolean =>
  hasSetting(familiesOf(project, situationOf(project)), setting, value);

/** For waves in time, the interior tells what kind of model it is, such as a duct. */
function situationWith(project: Project, path: Path, value: unknown) {
  if (path.at(-1) !== 'interior' || !situationOf(project)?.pulses) return situationOf(project);
  const changed = copyOf(project);
  setAt(changed, path, value);
  return unlessRefused(() => resolveGeometry(changed).situation());
}

/** Why the setting at a path, of the study's method or of a body's, cannot have this value. Others are not asked. */
export function objectionToValue(
  project: Project,
  path: Path,
  value: unknown,
  beside: MethodChoice = {},
): string | undefined {
  const situation = path.at(-2) === 'method' ? situationWith(project, path, value) : undefined;
  const method = situation && unlessRefused(() => resolveMethod(project.method, valuesOf(project)!));
  if (!method) return undefined;
  const zones = situation.zones.map((zone) =>
    zone.body === path[1] ? { ...zone, interior: value as Interior } : zone,
  );
  const objections =
    path[0] === 'bodies'
      ? objectionsTo(method, { ...situation, zones })
      : objectionsTo({ ...method, ...beside, [path[1]]: value }, situation);
  return objections.find(({ place }) => place === placeOf(path))?.reason.replace(`"${value}" `, '');
}
