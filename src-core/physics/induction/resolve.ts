/** Parts a heat project with induction into its two models, with the checks that need no mesh. */
import { wordsOf } from '../../project/dependence';
import { attempt, InputError, quoted } from '../../project/errors';
import type { Evaluator } from '../../project/expressions/evaluator';
import { formatShort } from '../../project/format-number';
import type { LocalSize, Selection, SpatialValue } from '../../project/model';
import { splitSelection } from '../../project/resolve/model';
import { pathIn } from '../../project/resolve/shapes';
import { metalOf, resolveEddyCurrents, type EddyProject } from '../eddy/resolve';
import type { MaterialInput } from '../heat/declaration';
import type { HeatProject } from '../heat/resolve';
import type { InductionInput } from './declaration';
import type { Induction } from './model';

const PLACE = 'physics.induction';
const THERMAL = [
  'thermalConductivity',
  'specificHeat',
  'heatSource',
  'initialTemperature',
  'velocity',
] as const;

type Material = MaterialInput & { bh?: unknown };

function materialOf({ bodies, materials }: HeatProject, body: number): Material | undefined {
  const { material } = bodies[body];
  return typeof material === 'string' ? materials?.[material] : material;
}

function bodiesNamedBy({ bodies }: HeatProject, owners: readonly { on: string | string[] }[]): Set<number> {
  const names = bodies.map(({ name }) => name);
  const texts = owners.flatMap(({ on }) => on);
  return new Set(texts.map((text) => names.indexOf(splitSelection(text, names)?.body ?? '')));
}

/** `unsolved` have no temperature. Of those, no thermal condition names the `idle` ones, and the rest are obstacles. */
function rolesOf(project: HeatProject) {
  const { conditions = [], flow, induction } = project.physics;
  const [coils, others] = [true, false].map((isCoil) =>
    conditions.filter(({ type }) => (type === 'coil') === isCoil),
  );
  const [wound, named] = [coils, [...others, ...(flow?.conditions ?? [])]].map((own) =>
    bodiesNamedBy(project, own),
  );
  const unsolved = [...project.bodies.keys()].filter((body) => {
    const own = materialOf(project, body);
    if (!own) return wound.has(body) && project.bodies[body].material === undefined;
    const isElectric = wound.has(body) || (own.conductivity ?? own.permeability) !== undefined;
    return !!induction && isElectric && THERMAL.every((key) => own[key] === undefined);
  });
  return { wound, unsolved, idle: unsolved.filter((body) => !named.has(body)) };
}

/** The project as heat sees it: a body with no thermal material is made of the surroundings, or is an obstacle. */
export function thermalPart(project: HeatProject): HeatProject {
  const { unsolved, idle } = rolesOf(project);
  const isSurrounded = project.physics.background?.temperature !== undefined || !!project.artificialBoundary;
  const bodies = project.bodies.map((body, k) =>
    unsolved.includes(k)
      ? { ...body, material: isSurrounded && idle.includes(k) ? 'background' : undefined }
      : body,
  );
  return { ...project, bodies };
}

/** Without the sizes on bodies that a model does not mesh. */
export function sizesWithout(sizes: readonly LocalSize[], names: readonly string[]): LocalSize[] {
  return sizes.flatMap((size): LocalSize[] => {
    if (!('on' in size)) return [size];
    const on = size.on.filter(({ body }) => !names.includes(body));
    return on.length ? [{ ...size, on }] : [];
  });
}

export const idleNames = (project: HeatProject): string[] =>
  rolesOf(project).idle.map((body) => project.bodies[body].name);

function electricPart(input: Material, place: string, { parameters = {} }: HeatProject) {
  const { conductivity, permeability, bh } = input;
  if (bh !== undefined)
    throw new InputError(
      `${place}.bh`,
      'induction heating is linear, and cannot follow a B-H curve; give a "permeability" in its place',
    );
  for (const [key, formula] of Object.entries({ conductivity, permeability })) {
    const word = wordsOf(formula).find((own) => (own === 'T' || own === 't') && !(own in parameters));
    if (word)
      throw new InputError(
        `${place}.${key}`,
        `cannot follow the ${word === 'T' ? 'temperature' : 'time'}: the eddy currents are solved once, before the heat. Give its value at a typical temperature.`,
      );
  }
  return { conductivity, permeability };
}

/** Its lists leave out what is only thermal, and so number their entries in their own way. */
function eddyProject(project: HeatProject, { fluxDensity }: InductionInput, heated: string[]): EddyProject {
  const { physics, outputs = [], materials = {}, method } = project;
  const { wound } = rolesOf(project);
  const used = Object.entries(materials).filter(([name]) =>
    project.bodies.some(({ material }) => material === name),
  );
  const taken = outputs.map(({ name }) => name).join();
  return {
    ...project,
    materials: Object.fromEntries(
      used.map(([name, own]) => [name, electricPart(own, `materials.${name}`, project)]),
    ),
    bodies: project.bodies.map(({ material, ...body }, k) => ({
      ...body,
      method: undefined,
      material:
        typeof material === 'object'
          ? electricPart(material, `bodies[${k}].material`, project)
          : (material ?? (wound.has(k) ? undefined : 'background')),
    })),
    artificialBoundary: undefined,
    meshPatches: undefined,
    physics: {
      type: 'eddyCurrents',
      background: { fluxDensity },
      conditions: physics.conditions?.filter((condition) => condition.type === 'coil'),
    },
    study: { type: 'frequency' },
    method: { skin: method?.skin },
    outputs: [
      ...outputs.filter((output) => output.type === 'loss'),
      ...[heated, ...heated].map((on, k) => ({ name: `${taken} ${k}`, type: 'loss' as const, on })),
    ],
  };
}

/** A refusal of the eddy currents, with the places that its causes have in the project file. */
function inHeatProject({ physics, outputs = [] }: HeatProject, { place, reason }: InputError): InputError {
  const indexOf = (list: readonly { type: string }[], type: string, k: string): number =>
    [...list.keys()].filter((index) => list[index].type === type)[Number(k)];
  const moved = (text: string): string =>
    text
      .replace(/conditions\[(\d+)\]/g, (_, k) => `conditions[${indexOf(physics.conditions!, 'coil', k)}]`)
      .replace(/^outputs\[(\d+)\]/, (_, k) => `outputs[${indexOf(outputs, 'loss', k)}]`)
      .replace(/^physics(\.background|$)/, PLACE);
  return new InputError(moved(place), moved(reason));
}

function checkAbsent({ physics, outputs = [] }: HeatProject): undefined {
  const lists = { 'physics.conditions': physics.conditions ?? [], outputs };
  for (const [place, list] of Object.entries(lists)) {
    const k = list.findIndex(({ type }) => type === 'coil' || type === 'loss');
    if (k >= 0)
      throw new InputError(
        `${place}[${k}]`,
        `a ${list[k].type} needs induction heating: give "${PLACE}" a "frequency"`,
      );
  }
  return undefined;
}

function resolvePower({ power = 1 }: InductionInput, values: Evaluator, isTransient: boolean): SpatialValue {
  const place = `${PLACE}.power`;
  // Both refuse the coordinates.
  if (isTransient) values.ofTime(power, place, 'number');
  else values.number(power, place);
  if (isTransient) values.startClock();
  const own = values.spatial(power, place);
  const checked = (value: number): number => {
    if (value < 0) throw new InputError(place, `must not be negative, but is ${formatShort(value)}`);
    return value;
  };
  checked(own.constant ?? 0);
  return { ...own, at: () => checked(own.at(0, 0, 0)) };
}

function checkOutputs(project: HeatProject): void {
  const { idle } = rolesOf(project);
  project.outputs?.forEach((output, k) => {
    if (output.type === 'loss' || !('on' in output) || !output.on) return;
    const body = idle.find((own) => bodiesNamedBy(project, [{ on: output.on! }]).has(own));
    if (body !== undefined)
      throw new InputError(
        `outputs[${k}].on`,
        `${quoted(project.bodies[body].name)} has no thermal material, and so no temperature`,
      );
  });
}

/** It comes before all else that is resolved, since no formula of the eddy currents may read the clock. */
export function resolveInduction(project: HeatProject, values: Evaluator): Induction | undefined {
  const input = project.physics.induction;
  if (!input) return checkAbsent(project);
  const [{ wound, unsolved, idle }, names] = [rolesOf(project), project.bodies.map(({ name }) => name)];
  const frequency = values.positive(input.frequency, `${PLACE}.frequency`, 'frequency');
  const resolved = (heated: number[], part: Partial<EddyProject> = {}) => {
    const own = eddyProject(
      project,
      input,
      heated.map((body) => names[body]),
    );
    const model = attempt(() => resolveEddyCurrents({ ...own, ...part }, values));
    if (model instanceof InputError) throw inHeatProject(project, model);
    return model;
  };
  const noConductor = new InputError(
    'bodies',
    'induction has nothing to heat: give a body both a "conductivity" and a "thermalConductivity"',
  );
  if (!names.some((_, body) => materialOf(project, body)?.conductivity)) throw noConductor;
  const { bodies, situation } = resolved([], { outputs: [] });
  const conductors = [...bodies.keys()].filter((body) => metalOf(bodies[body])?.conductivity);
  const heated = conductors.filter((body) => !unsolved.includes(body));
  if (!heated.length) throw noConductor;
  checkOutputs(project);
  const solvedPath = [...wound].find((body) => !idle.includes(body) && pathIn(bodies[body].shape));
  if (solvedPath !== undefined)
    throw new InputError(
      bodies[solvedPath].place,
      `${quoted(names[solvedPath])} is a path, which can have no thermal material and no thermal condition`,
    );
  const eddy = resolved(heated);
  const isUnmeshed = (body: number): boolean => situation.zones.every((zone) => zone.body !== body);
  const onlyThermal = [...bodies.keys()].filter((body) => isUnmeshed(body) && !idle.includes(body));
  return {
    eddy: {
      ...eddy,
      frequency,
      bodies: eddy.bodies.map((body, k) =>
        onlyThermal.includes(k) ? { ...body, meshSize: undefined } : body,
      ),
      meshSizes: sizesWithout(
        eddy.meshSizes,
        onlyThermal.map((body) => names[body]),
      ),
    },
    power: resolvePower(input, values, project.study?.type === 'transient'),
    heated,
    idle: { heat: idle, eddy: onlyThermal.filter((body) => !wound.has(body)) },
    warnings: conductors
      .filter((body) => unsolved.includes(body) && !wound.has(body))
      .map(
        (body) =>
          `${quoted(names[body])} carries eddy currents, but has no "thermalConductivity", so its loss heats nothing.`,
      ),
  };
}

/** As if a condition named them, so that they need no material. */
export const idleSelections = (project: HeatProject): { on: Selection[] } => ({
  on: idleNames(project).map((body) => ({ place: PLACE, body })),
});
