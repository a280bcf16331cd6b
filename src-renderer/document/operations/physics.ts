import type { Bounds } from '../../../src-core/geometry/bounds';
import {
  declarationOf,
  offers,
  PHYSICS,
  type PhysicsName,
  type Project,
} from '../../../src-core/physics/declarations';
import { FIRST_INDUCTION, type InductionInput } from '../../../src-core/physics/induction/declaration';
import { presentationOf, suitsStudy } from '../../../src-core/physics/presentation';
import { dimensionOf } from '../../../src-core/project/model';
import { initialOf, variantOf } from '../../forms/schema';
import { spaceHasType } from '../../forms/spaces';
import { libraryOf } from '../library';
import { copyOf, setAt, valueAt } from '../paths';
import { isElastic } from '../solids';
import { isTransient } from '../time';
import { hasClock, isCarried, isTightForTransport, QUICK_ACCURACY, speciesNames } from '../transport';
import { hasWaves } from '../waves';
import { Changes } from './changes';
import { fittingEnd, suitEvolution } from './evolving';
import { conditionNode } from './setup';
import { setFirstStudy } from './study';
import { suitMethods } from './suiting';

type Condition = NonNullable<Project['physics']['conditions']>[number];
type Output = NonNullable<Project['outputs']>[number];

/** A coil keeps its name and its turns, and a current that is a plain value. */
function woundAnew(condition: Condition, before: Project, after: Project): Condition {
  const to = variantOf(conditionNode(after), presentationOf(after).winding!.condition);
  const isPlain = (value: unknown): boolean =>
    typeof value === 'number' || (typeof value === 'string' && !isTransient(before));
  const kept = Object.entries(condition).filter(
    ([key, value]) => key in to.properties! && (key !== to.headline || isPlain(value)),
  );
  return { ...(initialOf(to, dimensionOf(after.space)) as Condition), ...Object.fromEntries(kept) };
}

/** Eddy currents become the source of heat, at their first frequency. */
function inductionFor({ physics, study }: Project, type: PhysicsName): InductionInput | undefined {
  if (type !== 'heat' || physics.type !== 'eddyCurrents') return undefined;
  if (study?.type !== 'frequency') return FIRST_INDUCTION;
  return {
    frequency: study.frequencies?.[0] ?? study.range?.from ?? FIRST_INDUCTION.frequency,
    fluxDensity: physics.background?.fluxDensity as InductionInput['fluxDensity'],
  };
}

/** The value goes along unless both have a unit: volts say nothing about kelvins. */
function counterpartOf(condition: Condition, before: Project, after: Project): Condition[] {
  if (condition.type === presentationOf(before).winding?.condition && presentationOf(after).winding)
    // A steady current heats nothing by induction.
    return after.physics.type === 'heat' && !inductionFor(before, 'heat')
      ? []
      : [woundAnew(condition, before, after)];
  const from = variantOf(conditionNode(before), condition.type);
  const value = from.counterpart && valueAt(condition, [from.counterpart.key]);
  const to = conditionNode(after).oneOf!.find(
    ({ counterpart }) => counterpart?.role === from.counterpart?.role,
  );
  if (value === undefined || !to) return [];
  const [source, target] = [from, to].map(({ properties, counterpart }) => properties![counterpart!.key]);
  const [unknown, renamed = unknown] = [source, target].map(({ moreVariables }) => moreVariables?.[0]);
  const kept =
    typeof value === 'string' && unknown
      ? value.replace(new RegExp(`(?<![\\w.])${unknown}\\b`, 'g'), renamed!)
      : value;
  return [
    {
      ...(initialOf(to, dimensionOf(after.space)) as Condition),
      on: condition.on,
      ...(!(source.unit && target.unit) && { [to.counterpart!.key]: kept }),
    },
  ];
}

function outputsFor(before: Project, type: PhysicsName): Output[] {
  const [readouts, { roles }] = [declarationOf(before).readouts(before.space), PHYSICS[type]];
  return (before.outputs ?? []).flatMap((given): Output[] => {
    const output = 'species' in given ? { ...given, species: undefined } : given;
    if (!offers(type, output.type) || !spaceHasType({ ...before, physics: { type } } as Project, output.type))
      return [];
    if (!('field' in output)) return [output];
    const like = readouts[output.field]?.of === 'value' ? roles.value : roles.vector;
    const field = output.field in PHYSICS[type].readouts(before.space) ? output.field : like;
    return [{ ...output, ...('part' in output && { part: undefined }), field }];
  });
}

/** A material that the new physics knows nothing of gets what its namesake in the library has. */
function completeMaterials(project: Project, before: Project): void {
  const keys = Object.keys(declarationOf(project).material).filter(
    (key) => !(key in declarationOf(before).material),
  );
  for (const { name, properties } of libraryOf(project)) {
    const own = project.materials?.[name];
    if (own && !keys.some((key) => key in own)) Object.assign(own, { ...copyOf(properties), ...copyOf(own) });
  }
}

/**
 * Keeps the bodies, materials and method, and of the conditions and outputs what has a counterpart; of several species,
 * the first stays. The study starts anew, but between heat and transport one in time stays so, and fits the `bounds`.
 */
export function setPhysics(project: Project, type: PhysicsName, bounds?: Bounds): void {
  const bare = { ...project, physics: { type } } as Project;
  const [staysInTime, keepsFlow] = [
    hasClock(project) && isCarried(bare),
    isCarried(project) && isCarried(bare),
  ];
  if (hasClock(project) && !staysInTime) {
    const inTime = copyOf(project);
    delete project.study;
    suitEvolution(new Changes(project), inTime);
  }
  const before = { ...project };
  const conditions = (before.physics.conditions ?? [])
    .filter((own) => [undefined, speciesNames(before)[0]].includes(valueAt(own, ['species']) as string))
    .flatMap((own) => counterpartOf(own, before, bare));
  const mayBeBounded = 'exterior' in PHYSICS[type].physics.shape && !isElastic(bare);
  project.physics = copyOf({
    type,
    exterior: mayBeBounded ? valueAt(before.physics, ['exterior']) : undefined,
    flow: keepsFlow ? valueAt(before.physics, ['flow']) : undefined,
    induction: inductionFor(before, type),
    conditions: conditions.length ? conditions : undefined,
  }) as Project['physics'];
  if (type === 'beam') delete project.radial;
  if (!staysInTime) setFirstStudy(project);
  if (type === 'eddyCurrents' && before.physics.type === 'heat' && before.physics.induction)
    project.study = { type: 'frequency', frequencies: [before.physics.induction.frequency] };
  if (!project.bodies.length && isTightForTransport(project)) project.accuracy = QUICK_ACCURACY;
  const outputs = outputsFor(before, type).filter(
    (output) => !hasWaves(project) || suitsStudy(project, output.type),
  );
  project.outputs = copyOf(outputs.length ? outputs : [PHYSICS[type].firstOutput]);
  completeMaterials(project, before);
  if (isCarried(project)) suitEvolution(new Changes(project), copyOf(project));
  else if (isCarried(before) || isElastic(project) || isElastic(before)) suitMethods(new Changes(project));
  if (staysInTime) setAt(project, ['study'], { type: 'transient', end: fittingEnd(copyOf(project), bounds) });
  for (const key of [
    'surface',
    'space',
    'contourField',
    'plots',
    'wave',
    'species',
    'hiddenFields',
    'deformed',
    'magnification',
  ] as const)
    delete project.figure?.[key];
  delete project.comparison?.species;
}
