/** Fits a model of heat or transport to its new study, static or transient. */
import { bestBy } from '../../../src-core/algebra/collections';
import type { Bounds } from '../../../src-core/geometry/bounds';
import { ZERO } from '../../../src-core/geometry/vec3';
import type { Project } from '../../../src-core/physics/declarations';
import { library } from '../../../src-core/physics/heat/library';
import { quoted, unlessRefused } from '../../../src-core/project/errors';
import type { Formula } from '../../../src-core/project/expressions/evaluator';
import { quantityWithUnit } from '../../../src-core/project/expressions/units';
import { formatWithUnit } from '../../../src-core/project/format-number';
import { isOneOf } from '../../../src-core/project/method';
import { branchOf, placesOf, projectNode, resolved, type Node } from '../../forms/schema';
import { valueAt, type Path } from '../paths';
import { usesTime } from '../signals';
import { isTransient, timingOf } from '../time';
import { fieldOf, materialPathOf, ROOM_TEMPERATURE, speciesNames, timeScaleOf } from '../transport';
import { valuesOf } from '../validity';
import { added, changed, type Changes } from './changes';
import { roundSize, tidy } from './formulas';
import { typedWithUnit } from './study';
import { suitKeys, suitMethods } from './suiting';

/** Of a model that has no bodies yet, in s. */
const USUAL_END = 10;

export const fittingEnd = (project: Project, bounds: Bounds | undefined): string =>
  typedWithUnit(roundSize(timeScaleOf(project, bounds)?.seconds ?? USUAL_END), 's');

/** Those that bodies have, each with its name or that of its body. */
function materialsOf(project: Project): { path: Path; name: string }[] {
  return project.bodies.flatMap((body) => {
    const path = materialPathOf(project, body);
    return path ? { path, name: typeof body.material === 'string' ? body.material : body.name } : [];
  });
}

/** From the library's material of that name, or else from the one that conducts most alike. */
function addCapacities(changes: Changes): void {
  const { project } = changes;
  for (const { path, name } of project.physics.type === 'heat' ? materialsOf(project) : []) {
    const own = (key: string): unknown => valueAt(changes.draft, [...path, key]);
    if (own('thermalConductivity') === undefined || !(isTransient(project) || own('velocity'))) continue;
    const [formula] = [own('thermalConductivity')].flat(2) as Formula[];
    const conductivity = fieldOf(project, formula, 'thermalConductivity')(ZERO) || 1;
    const like = bestBy(library, (entry) =>
      entry.name === name
        ? 1
        : -Math.abs(Math.log((valueAt(entry.properties, ['thermalConductivity']) as number) / conductivity)),
    )!;
    const whose = like.name === name ? quoted(name) : `${like.name.toLowerCase()} to ${quoted(name)}`;
    for (const [key, words] of Object.entries({ density: 'density', specificHeat: 'specific heat' }))
      if (own(key) === undefined)
        changes.set([...path, key], valueAt(like.properties, [key]), added(`the ${words} of ${whose}`));
  }
}

function addInitialTemperature(changes: Changes): void {
  const { physics } = changes.project;
  if (physics.type !== 'heat' || physics.initial !== undefined) return;
  const far = physics.background?.temperature;
  const told = added(
    far === undefined
      ? `an initial temperature of ${ROOM_TEMPERATURE} K`
      : "the background's temperature as the initial one",
  );
  changes.set(['physics', 'initial'], far ?? ROOM_TEMPERATURE, told);
}

const mayUseTime = (node: Node): boolean =>
  isOneOf(resolved(node).variables, 'space', 'time') || !!resolved(node).anyOf?.some(mayUseTime);

function textsIn(value: unknown, path: Path): { path: Path; text: string }[] {
  if (Array.isArray(value)) return value.flatMap((own, k) => textsIn(own, [...path, k]));
  return typeof value === 'string' ? [{ path, text: value }] : [];
}

/** t counts as seconds where a formula's units allow, and else as a bare number. */
function fixTime(changes: Changes, time: number): void {
  const { project } = changes;
  const told = changed(`“t” in formulas to ${formatWithUnit(time, 's', 7)}`);
  for (const place of placesOf(projectNode(), project, mayUseTime, [])) {
    const { unit = '', moreVariables = [] } = branchOf(place.node, place.value);
    const [quantity, more] = [quantityWithUnit(unit), [...moreVariables, ...speciesNames(project)]];
    for (const { path, text } of textsIn(place.value, place.path).filter((own) => usesTime(own.text))) {
      const [inSeconds, bare] = [`(${time} s)`, String(time)].map((t) => text.replace(/(?<![\w.])t\b/g, t));
      const isSound = unlessRefused(() => valuesOf(project)?.spatial(inSeconds, '', quantity, more));
      changes.set(path, isSound ? inSeconds : bare, told);
    }
  }
}

/** What the study has no use for is set aside, and what it needs is added. `before` has the study that the project had. */
export function suitEvolution(changes: Changes, before: Project): void {
  const { project } = changes;
  suitKeys(changes, ['physics'], '');
  for (const name of Object.keys(project.materials ?? {}))
    suitKeys(changes, ['materials', name], ` of ${quoted(name)}`);
  project.bodies.forEach(({ name, material }, k) => {
    if (typeof material === 'object') suitKeys(changes, ['bodies', k, 'material'], ` of ${quoted(name)}`);
  });
  speciesNames(project).forEach((name, k) =>
    suitKeys(changes, ['physics', 'species', k], ` of ${quoted(name)}`),
  );
  addCapacities(changes);
  if (isTransient(project)) addInitialTemperature(changes);
  else if (isTransient(before) && !Object.hasOwn(project.parameters ?? {}, 't'))
    fixTime(changes, tidy(timingOf(before)?.end ?? 0));
  suitMethods(changes);
}
