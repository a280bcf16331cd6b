/** What still blocks Solve, and what deserves a look first. */
import type { Project } from '../../src-core/physics/declarations';
import { InputError, quoted } from '../../src-core/project/errors';
import { formatCount } from '../../src-core/project/format-number';
import { placeOf } from '../../src-core/project/schema/validate';
import type { Preview } from '../../src-core/study/results';
import { exists, itemAt, itemNamed, pathOf, type Item } from './items';
import { cutOf, facesContinuing } from './macro-elements';
import { isLine, layerNoun } from './lines';
import { memoLast } from './memo';
import { isRefining } from './method-settings';
import { isDuct, situationOf } from './methods';
import { assignmentsOf } from './operations/references';
import { valueAt } from './paths';
import { isElastic } from './solids';
import { projectOf, type AppState } from './store';
import { isTightForTransport, QUICK_ACCURACY, speciesNames } from './transport';
import { isTree } from './trees';
import { problemOf, sweepPlanOf } from './validity';

export interface Finding {
  blocks: boolean;
  text: string;
  /** Where to mend it. */
  item?: Item;
}

function unassigned(project: Project): Finding[] {
  if (isTree(project) || isLine(project) || isDuct(project)) return [];
  const named = new Set(
    (project.physics.conditions ?? []).flatMap(({ on }) =>
      [on].flat().map((text) => itemNamed(project, text)?.body),
    ),
  );
  return project.bodies
    .filter(({ name, material }) => material === undefined && !named.has(name))
    .map(({ name }) => ({
      blocks: true,
      text: isElastic(project)
        ? `${quoted(name)} needs a material; or make it a hole, a support or a macro-element.`
        : `${quoted(name)} needs a material or a condition.`,
      item: { kind: 'body', body: name },
    }));
}

function orphans(project: Project, preview: Preview | undefined): Finding[] {
  return assignmentsOf(project).flatMap(({ owner, item }) =>
    [owner.on ?? []].flat().flatMap((text): Finding[] => {
      const named = itemNamed(project, text);
      const faces = preview?.problem
        ? undefined
        : preview?.bodies.find(({ name }) => name === named?.body)?.faces;
      const isLost = named
        ? named.face !== undefined && faces?.includes(named.face) === false
        : item.kind !== 'output';
      return isLost
        ? [
            {
              blocks: true,
              item,
              text: `${quoted(text)} no longer exists, so what was assigned to it is an orphan.`,
            },
          ]
        : [];
    }),
  );
}

/** A region that has come to hold a piece of its host's face, which a condition on that face does not reach. */
function gapsInConditions(project: Project, preview: Preview | undefined): Finding[] {
  return project.bodies.flatMap((region) => {
    const [cut, drawn] = [cutOf(project, region), preview?.bodies.find(({ name }) => name === region.name)];
    if (!cut || !drawn || preview!.problem) return [];
    return (project.physics.conditions ?? []).flatMap(({ on }, index) => {
      const texts = [on].flat();
      return texts
        .flatMap((text) => itemNamed(project, text) ?? [])
        .flatMap(({ body, face }) =>
          body === cut.host.name && face ? facesContinuing(drawn, cut.name, face) : [],
        )
        .map((face) => `${region.name}.${face}`)
        .filter((text) => !texts.includes(text))
        .map((text): Finding => ({
          blocks: false,
          item: { kind: 'condition', index },
          text: `${quoted(text)} is a piece of a face with a condition, which does not apply to it. Add it to that condition.`,
        }));
    });
  });
}

const anyBodyHas = ({ bodies, materials = {} }: Project, property: string): boolean =>
  bodies.some(({ material }) =>
    valueAt(typeof material === 'string' ? materials[material] : material, [property]),
  );

function unmagnetised(project: Project): Finding[] {
  const { physics, bodies } = project;
  if (physics.type !== 'magnetostatics' || !bodies.length) return [];
  const isDriven =
    physics.conditions?.length || physics.background?.fluxDensity || anyBodyHas(project, 'remanence');
  const text = 'Nothing makes a field yet. Add a coil or a magnet, or apply a field.';
  return isDriven ? [] : [{ blocks: false, text, item: { kind: 'exterior' } }];
}

function unloaded(project: Project): Finding[] {
  const { physics, bodies } = project;
  if (physics.type !== 'elasticity' || !bodies.length) return [];
  const isLoaded =
    physics.background?.stress ||
    physics.conditions?.some((own) => 'value' in own || 'displacement' in own) ||
    anyBodyHas(project, 'forceDensity');
  const text = 'Nothing loads the solid yet. Select a face, and add a traction, a pressure or a force.';
  return isLoaded ? [] : [{ blocks: false, text }];
}

export function boundaryWarnings(project: Project, preview: Preview | undefined): Finding[] {
  if (!project.artificialBoundary) return [];
  return (preview?.bodies ?? []).flatMap(({ name, placement }): Finding[] => {
    if (placement !== 'cut' && placement !== 'outside') return [];
    const text = `The artificial boundary ${placement === 'cut' ? `cuts ${quoted(name)}` : `leaves ${quoted(name)} outside`}.`;
    return [{ blocks: false, text, item: { kind: 'boundary' } }];
  });
}

/** As the tree names it, followed by the key: `"ball", shape.radius`. */
function placeInWords(project: Project, place: string, item: Item | undefined): string {
  if (item?.kind === 'flow') return 'the potential flow';
  const species = /^physics\.species\[(\d+)\]\.?(.*)/.exec(place);
  if (species)
    return [`species ${quoted(speciesNames(project)[Number(species[1])] ?? '')}`, species[2]]
      .filter(Boolean)
      .join(', ');
  const path = item ? pathOf(project, item) : [];
  const { name, on } = (path.length > 1 ? valueAt(project, path) : {}) as {
    name?: string;
    on?: string | string[];
  };
  const label = item?.kind === 'material' ? item.name : (name ?? [on ?? []].flat().join(' + '));
  return label ? quoted(label) + place.slice(placeOf(path).length).replace(/^\./, ', ') : place;
}

function refusalFinding(project: Project, { place, reason }: Pick<InputError, 'place' | 'reason'>): Finding {
  const found = itemAt(project, place);
  const item = found && exists(project, found) ? found : undefined;
  const isNamed =
    !place ||
    place === 'bodies' ||
    place === 'physics' ||
    place === 'physics.conditions' ||
    (item?.kind === 'body' && reason.includes(quoted(item.body)));
  const text = isNamed ? reason : `${placeInWords(project, place, item)}: ${reason}`;
  return { blocks: true, item, text: text[0].toUpperCase() + text.slice(1) };
}

function blockers(project: Project, preview: Preview | undefined, check: AppState['check']): Finding[] {
  if (!project.bodies.length)
    return [
      { blocks: true, text: isLine(project) ? `Add a ${layerNoun(project)}.` : 'Draw or import a body.' },
    ];
  const plain = [...unassigned(project), ...orphans(project, preview)];
  const [place, ...rest] = check?.refusal?.split(': ') ?? [];
  const late =
    place === undefined
      ? undefined
      : rest.length
        ? new InputError(place, rest.join(': '))
        : new InputError('', place);
  const refusal = preview?.problem ?? problemOf(project) ?? late;
  const found = refusal && refusalFinding(project, refusal);
  const isGeometric = refusal === preview?.problem;
  return found && (isGeometric || !plain.length) ? [found, ...plain] : plain;
}

function sweepWarnings(project: Project): Finding[] {
  const plan = sweepPlanOf(project);
  return plan instanceof InputError && plan.place.startsWith('sweep')
    ? [{ blocks: false, item: { kind: 'sweep' }, text: `The sweep cannot run: ${plan.reason}` }]
    : [];
}

function slowFlow(project: Project): Finding[] {
  if (!isTightForTransport(project) || project.method || !situationOf(project)?.transport?.hasVelocity)
    return [];
  const text = `With a fast flow, this accuracy may take minutes. One of ${QUICK_ACCURACY} is far quicker, and so is order 2 where the field is smooth.`;
  return [{ blocks: false, item: { kind: 'study' }, text }];
}

/** In s. A forecast is easily overlooked. */
const LONG_SOLVE = 120;

function longSolve(project: Project, check: AppState['check']): Finding[] {
  const seconds = check?.report?.forecast.seconds ?? 0;
  if (seconds < LONG_SOLVE) return [];
  const advice = isRefining(project)
    ? ' For a first look, “Solve once” is far quicker, but estimates no error.'
    : '';
  const text = `The first pass takes about ${formatCount(Math.round(seconds / 60))} minutes.${advice}`;
  return [{ blocks: false, item: { kind: 'study' }, text }];
}

export const findings = memoLast(
  (project: Project, preview: Preview | undefined, check: AppState['check']): Finding[] => [
    ...blockers(project, preview, check),
    ...boundaryWarnings(project, preview),
    ...gapsInConditions(project, preview),
    ...unloaded(project),
    ...unmagnetised(project),
    ...sweepWarnings(project),
    ...slowFlow(project),
    ...longSolve(project, check),
    ...(check?.report?.warnings ?? []).map((text) => ({ blocks: false, text })),
    ...(project.sketches ?? []).flatMap(({ name, shapes }, index): Finding[] =>
      shapes.length
        ? [
            {
              blocks: false,
              item: { kind: 'sketch', index },
              text: `The curves of ${quoted(name)} are no body yet, and are not solved.`,
            },
          ]
        : [],
    ),
    ...(project.outputs?.length
      ? []
      : [
          {
            blocks: false,
            text: 'There is no output, so no error is estimated and the mesh is not refined.',
          },
        ]),
  ],
);

export const findingsOf = (state: AppState): Finding[] =>
  findings(projectOf(state), state.preview, state.check);
