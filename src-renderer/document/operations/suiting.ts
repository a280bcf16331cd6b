/** Fits a model of waves to its new study: what only the other one has is set aside or changed, and it gets outputs. */
import { largest } from '../../../src-core/algebra/collections';
import { centerOf, cornersOf, diagonalOf, type Bounds } from '../../../src-core/geometry/bounds';
import { heightOver } from '../../../src-core/geometry/mirrors';
import { AXES, dot, scale, step, sub, unit } from '../../../src-core/geometry/vec3';
import { AIR } from '../../../src-core/physics/acoustics/declaration';
import {
  backgroundOf,
  declarationOf,
  resolveGeometry,
  type Project,
} from '../../../src-core/physics/declarations';
import { suitsStudy } from '../../../src-core/physics/presentation';
import { VACUUM_PERMEABILITY, SPEED_OF_LIGHT } from '../../../src-core/project/constants';
import { quoted, unlessRefused } from '../../../src-core/project/errors';
import type { Formula } from '../../../src-core/project/expressions/evaluator';
import { formatWithUnit } from '../../../src-core/project/format-number';
import { dimensionOf } from '../../../src-core/project/model';
import { labelOf, mapFormulas, projectNode } from '../../forms/schema';
import { itemNamed } from '../items';
import { hasExterior, isDuct, objectionToValue, situationOf } from '../methods';
import { valueAt, type Path } from '../paths';
import { isParts, signalsOf, type Signal } from '../signals';
import { isTransient } from '../time';
import { valuesOf } from '../validity';
import { hasPulses, sourcesOf, spanOf, studyFrequencies } from '../waves';
import { added, aside, changed, type Changes } from './changes';
import { freeName, tidy } from './formulas';
import { atFrequency } from './study';

/** How far beyond the model the first probe is, in its diagonals. */
const PROBE_GAP = 0.25;

const wordsOf = (key: string): string => labelOf(key).toLowerCase();

/** A value that is complex at every frequency has no form in time. */
export function suitKeys(changes: Changes, path: Path, owner: string, keys?: readonly string[]): void {
  const { project } = changes;
  for (const [key, value] of Object.entries(valueAt(project, path) ?? {})) {
    const what = `the ${key === 'value' ? 'impedance' : key === 'initial' ? 'initial state' : wordsOf(key)}${owner}`;
    if (keys && !keys.includes(key)) continue;
    if (!suitsStudy(project, key)) changes.set([...path, key], undefined, aside(what));
    else if (hasPulses(project) && isParts(value as Signal))
      changes.set([...path, key], value.re, aside(`the imaginary part of ${what}`));
  }
}

function suitMaterials(changes: Changes): void {
  const { project } = changes;
  const keys = Object.keys(declarationOf(project).material);
  project.bodies.forEach(({ name, material }, k) => {
    const isNamed = typeof material === 'string';
    if (material === undefined) return;
    const path = isNamed ? ['materials', material] : ['bodies', k, 'material'];
    suitKeys(changes, path, ` of ${quoted(isNamed ? material : name)}`, keys);
  });
}

/** ρc of a body's fluid, or of the background if that is not one number. It takes up a plane wave that meets it squarely. */
function matchedImpedance(project: Project, body: string | undefined): number {
  const { material } = project.bodies.find(({ name }) => name === body) ?? {};
  const own = typeof material === 'string' ? project.materials?.[material] : material;
  const of = (fluid: unknown) =>
    unlessRefused(() => {
      const { density = AIR.density, soundSpeed = AIR.soundSpeed } = fluid as Record<string, Formula>;
      const values = valuesOf(project);
      return values && values.positive(density, '', 'density') * values.positive(soundSpeed, '', 'speed');
    });
  const ofBackground = of(backgroundOf(project)) ?? AIR.density * AIR.soundSpeed;
  return Number(((own && of(own)) || ofBackground).toPrecision(5));
}

/** A duct is filled and has no exterior without saying so, but at a frequency it has to. */
function suitDuct(changes: Changes, before: Project): void {
  const { project } = changes;
  if (!isDuct(before)) return;
  const told = changed('the duct to a filled body with no exterior');
  changes.set(['physics', 'exterior'], false, told);
  project.bodies.forEach(({ material = 'background' }, k) =>
    changes.set(['bodies', k, 'material'], material, told),
  );
}

/** A power law leaves the impedance that it has at its reference field, and an open end that of its fluid. */
function suitConditions(changes: Changes): void {
  const { project } = changes;
  for (const [k, condition] of [...(project.physics.conditions ?? []).entries()].toReversed()) {
    const [path, on] = [['physics', 'conditions', k], quoted([condition.on].flat().join(' + '))];
    if (condition.type === 'impedance') suitKeys(changes, path, ` on ${on}`);
    if (suitsStudy(project, condition.type)) continue;
    if (condition.type === 'powerLaw') {
      const value = condition.impedance ?? Math.round(VACUUM_PERMEABILITY * SPEED_OF_LIGHT);
      const told = changed(`the power law on ${on} to an impedance`);
      changes.set(path, { type: 'impedance', on: condition.on, value }, told);
    } else if (condition.type === 'open') {
      const value = matchedImpedance(project, itemNamed(project, [condition.on].flat()[0])?.body);
      const told = changed(`the open end ${on} to an impedance, which takes up only a plane wave in full`);
      changes.set(path, { type: 'impedance', on: condition.on, value }, told);
    } else changes.set(path, undefined, aside(`the ${wordsOf(condition.type)} condition on ${on}`));
  }
}

/** What acted within the model is set aside. If that was all, it gets a plane wave, or a duct a wall that vibrates. */
function suitSources(changes: Changes, before: Project): void {
  const { project } = changes;
  const hadOwn = Object.keys(before.physics).some((key) => !suitsStudy(project, key));
  const { conditions = [] } = project.physics;
  const isDriven =
    sourcesOf(project).planeWave ||
    signalsOf(project).some(({ signal }) => signal) ||
    conditions.some(({ type }) => type === 'voltageGap');
  if (!hadOwn || isDriven || !project.bodies.length) return;
  if (!isDuct(before)) {
    const background = {
      ...backgroundOf(project),
      planeWave: { direction: [0, 0, 1], polarization: [1, 0, 0] },
    };
    return changes.set(
      ['physics', 'background'],
      background,
      added('a plane wave, since no source was left'),
    );
  }
  const on = ['xmin', 'xmax', 'ymin', 'ymax']
    .map((face) => `${project.bodies[0].name}.${face}`)
    .find((face) => !conditions.some((condition) => [condition.on].flat().includes(face)));
  const told = added(`a velocity on ${quoted(on ?? '')}, since no source was left`);
  if (on)
    changes.set(['physics', 'conditions', conditions.length], { type: 'velocity', on, value: 0.01 }, told);
}

function differences(before: unknown, after: unknown, path: Path): Path[] {
  if (typeof before !== 'object' || !before) return before === after ? [] : [path];
  return Object.entries(before).flatMap(([name, own]) => {
    const key = Array.isArray(before) ? Number(name) : name;
    return differences(own, valueAt(after, [key]), [...path, key]);
  });
}

function fixFrequency(changes: Changes, frequency: number): void {
  const [before, after] = [changes.project, changes.project];
  mapFormulas(projectNode(), after, (text) => atFrequency(text, frequency));
  for (const path of differences(before, after, []))
    changes.set(
      path,
      valueAt(after, path),
      changed(`“frequency” in formulas to ${formatWithUnit(frequency, 'Hz', 7)}`),
    );
}

/** The interior goes first, since the other settings may suit the one that takes its place. */
export function suitMethods(changes: Changes): void {
  const { method, bodies } = changes.project;
  const paths = [
    ...bodies.flatMap((body, k) => (body.method?.interior ? [['bodies', k, 'method', 'interior']] : [])),
    ...[...new Set(['interior', ...Object.keys(method ?? {})])].map((key) => ['method', key]),
  ];
  for (const path of paths) {
    const { project } = changes;
    const value = valueAt(project, path);
    if (value !== undefined && objectionToValue(project, path, value))
      changes.set(path, undefined, aside(`the method's ${wordsOf(String(path.at(-1)))}`));
  }
}

/** Beside the model: upstream, where a plane wave's echo comes back, or else on the side of the first axis. */
function probePoint(project: Project, bounds: Bounds | undefined): number[] | undefined {
  const [span, { planeWave }] = [spanOf(project, bounds), sourcesOf(project)];
  if (!span) return undefined;
  const ground = unlessRefused(() => resolveGeometry(project).groundPlane);
  const away = planeWave ? scale(planeWave.direction, -1) : ground ? unit(ground.normal) : AXES[0];
  const [middle, gap] = [centerOf(span), PROBE_GAP * diagonalOf(span)];
  const beside = step(middle, gap + largest(cornersOf(span).map((own) => dot(sub(own, middle), away))), away);
  const point = ground
    ? step(beside, Math.max(0, gap - heightOver(ground, beside)), unit(ground.normal))
    : beside;
  const spacing = 10 ** Math.floor(Math.log10(gap / 2));
  return point
    .slice(0, dimensionOf(project.space))
    .map((coordinate) => tidy(spacing * Math.round(coordinate / spacing)) + 0);
}

/** Those that the model can tell: a point source has no finite energy, and a conductivity mixes the field's with heat. */
function energiesOf(project: Project): string[] {
  if (sourcesOf(project).points.length) return [];
  const isLossy = project.bodies.some(({ material }) =>
    valueAt(typeof material === 'string' ? project.materials?.[material] : material, ['conductivity']),
  );
  return [
    ...(situationOf(project)?.zones.length && !isLossy ? ['energy'] : []),
    ...(hasExterior(project) ? ['radiatedEnergy'] : []),
  ];
}

function firstOutputs(project: Project, bounds: Bounds | undefined) {
  const { roles, firstOutput } = declarationOf(project);
  const has = (...types: string[]) => project.outputs?.some(({ type }) => types.includes(type));
  const [isOpen, peak] = [hasExterior(project), { name: 'peak', type: 'maximum', field: roles.value }];
  if (!isTransient(project)) return project.outputs?.length ? [] : [isOpen ? firstOutput : peak];
  const point = isOpen && !has('probe') && probePoint(project, bounds);
  return [
    ...(point ? [{ name: 'probe', type: 'probe', field: roles.value, points: [point] }] : []),
    ...(has('energy', 'radiatedEnergy') ? [] : energiesOf(project).map((type) => ({ name: type, type }))),
  ];
}

/** A level gives way to the field that it is the level of. */
function suitOutputs(changes: Changes): void {
  const { project } = changes;
  for (const [k, output] of [...(project.outputs ?? []).entries()].toReversed()) {
    if (!suitsStudy(project, output.type))
      changes.set(['outputs', k], undefined, aside(`the output ${quoted(output.name)}`));
    else if ('field' in output && !suitsStudy(project, output.field)) {
      const field = declarationOf(project).roles.value;
      const told = changed(`the output ${quoted(output.name)} to the ${wordsOf(field)}`);
      changes.set(['outputs', k, 'field'], field, told);
    }
  }
}

/** The ends of a level's scale would mean nothing for the field that takes its place. */
function suitFigure(changes: Changes): void {
  const { project } = changes;
  const { figure = {} } = project;
  for (const key of ['space', 'surface'] as const) {
    const field = figure[key]?.field;
    if (field && !suitsStudy(project, field))
      changes.set(['figure', key], undefined, aside(`the picture of the ${wordsOf(field)}`));
  }
  figure.plots?.forEach(({ name, field }, k) => {
    const { value } = declarationOf(project).roles;
    if (!suitsStudy(project, field))
      changes.set(
        ['figure', 'plots', k, 'field'],
        value,
        changed(`the plot ${quoted(name)} to the ${wordsOf(value)}`),
      );
  });
}

/** `before` is the project with the study that it had. */
export function suitStudy(changes: Changes, before: Project, bounds: Bounds | undefined): void {
  const frequency = isTransient(before) ? undefined : studyFrequencies(before)?.[0];
  const [hasRestored, { draft }] = [changes.made.some(({ isRestored }) => isRestored), changes];
  suitKeys(changes, ['physics'], '');
  suitDuct(changes, before);
  suitMaterials(changes);
  suitConditions(changes);
  suitSources(changes, before);
  suitOutputs(changes);
  suitFigure(changes);
  if (frequency) fixFrequency(changes, tidy(frequency));
  suitMethods(changes);
  if (hasRestored && draft.outputs?.length) return;
  for (const output of firstOutputs(changes.project, bounds)) {
    const name = freeName(output.name, draft.outputs?.map((own) => own.name) ?? [], true);
    const told = added(`the output ${quoted(name)}`);
    changes.set(['outputs', draft.outputs?.length ?? 0], { ...output, name }, told);
  }
}
