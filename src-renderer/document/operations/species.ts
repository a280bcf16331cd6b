/** Rates, conditions, outputs and the figure name species, and so must follow the table. */
import type { Project } from '../../../src-core/physics/declarations';
import { checkSpeciesName } from '../../../src-core/physics/species/resolve';
import { InputError, quoted, refusalOf } from '../../../src-core/project/errors';
import { setAt, valueAt, type Path } from '../paths';
import { freeName, withWordReplaced } from './formulas';

const LETTERS = [...'ABCDFGHJKLMNPQRSVW'];

const tableOf = ({ physics }: Project) => (physics.type === 'transport' && physics.species) || [];

const check = (project: Project, name: string): void =>
  checkSpeciesName(name, '', Object.keys(project.parameters ?? {}));

/** The first takes the place of u. */
export function addSpecies(project: Project): void {
  const table = tableOf(project);
  const taken = [...table.map(({ name }) => name), ...Object.keys(project.parameters ?? {})];
  const name =
    LETTERS.find((own) => !taken.includes(own) && !refusalOf(() => check(project, own))) ??
    freeName('S', taken);
  setAt(project, ['physics', 'species'], [...table, { name }]);
}

/** Of what names a species; within a list, the last comes first. */
function ownersOf(project: Project, name: string): Path[] {
  const entries = (path: Path): Path[] =>
    ((valueAt(project, path) ?? []) as unknown[]).map((_, k) => [...path, k]).reverse();
  return [...entries(['physics', 'conditions']), ...entries(['outputs']), ['figure'], ['comparison']].filter(
    (path) => valueAt(project, [...path, 'species']) === name,
  );
}

function replaceInRates(project: Project, from: string, to: string): void {
  for (const own of tableOf(project))
    if (typeof own.rate === 'string') own.rate = withWordReplaced(own.rate, from, to);
}

export function renameSpecies(project: Project, index: number, to: string): void {
  const table = tableOf(project);
  const from = table[index].name;
  check(project, to);
  if (table.some(({ name }) => name === to)) throw new InputError('', `The name ${quoted(to)} is taken.`);
  for (const path of ownersOf(project, from)) setAt(project, [...path, 'species'], to);
  replaceInRates(project, from, to);
  table[index].name = to;
}

/** It is 0 in the other rates, and its conditions and outputs go with it. The last one leaves its own to u. */
export function removeSpecies(project: Project, index: number): void {
  const table = tableOf(project);
  const [{ name }, isLast] = [table[index], table.length === 1];
  for (const path of ownersOf(project, name))
    setAt(project, isLast || path.length === 1 ? [...path, 'species'] : path, undefined);
  replaceInRates(project, name, '0');
  setAt(project, ['physics', 'species', ...(isLast ? [] : [index])], undefined);
}
