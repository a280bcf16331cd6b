/** The rows of the model tree. */
import {
  IconAdjustments,
  IconAtom,
  IconBolt,
  IconChartDots,
  IconCircleDashed,
  IconFileDescription,
  IconFlask,
  IconGridDots,
  IconInfinity,
  IconPencil,
  IconRipple,
  IconRuler2,
  IconSquare,
  IconSum,
  IconVariable,
  type Icon,
} from '@tabler/icons-react';
import type { Project } from '../../src-core/physics/declarations';
import { formatWithUnit } from '../../src-core/project/format-number';
import type { Preview } from '../../src-core/study/results';
import type { Item } from '../document/items';
import { isMarked } from '../document/macro-elements';
import { isLine, isUnboundedBall } from '../document/lines';
import { hasExterior } from '../document/methods';
import { conditionNode } from '../document/operations/setup';
import { valueAt } from '../document/paths';
import { isHole } from '../document/solids';
import { timingOf } from '../document/time';
import { isFluid, speciesNames } from '../document/transport';
import { isTree } from '../document/trees';
import { sourcesOf, studyFrequencies } from '../document/waves';
import { branchOf, labelOf, variantOf } from '../forms/schema';
import { unitOnLine } from '../forms/spaces';
import { LISTED_SIZES } from '../inspector/MeshPanel';
import { bodyColour, MACRO_ELEMENT } from '../viewport/palette';

export interface TreeRow {
  item: Item;
  label: string;
  detail?: string;
  icon?: Icon;
  colour?: string;
  children?: TreeRow[];
}

export interface TreeGroup {
  title: string;
  rows: TreeRow[];
  /** Shown where it has no rows; without this, an empty group is left out. */
  empty?: string;
}

function conditionDetail(
  project: Project,
  condition: NonNullable<Project['physics']['conditions']>[number],
): string {
  const { oneOfKeys = [], headline, properties } = variantOf(conditionNode(project), condition.type);
  const [key, value] =
    Object.entries(condition).find(([own]) => own === headline || oneOfKeys.includes(own)) ?? [];
  if (!key || typeof value === 'object') return labelOf(condition.type).toLowerCase();
  const { unit, planarUnit = unit } = branchOf(properties![key], value);
  if (!unit)
    return `${'species' in condition && condition.species ? `${condition.species}: ` : ''}${condition.type === 'source' ? 'source' : key} ${value}`;
  return typeof value === 'number'
    ? `${value} ${project.space === 'planar' ? planarUnit : unitOnLine(project, unit)}`
    : String(value);
}

function exteriorDetail(project: Project): string {
  const [{ physics }, { planeWave, points }] = [project, sourcesOf(project)];
  if ('symmetryPlanes' in physics && physics.symmetryPlanes?.length) return 'mirrored';
  if ('induction' in physics && physics.induction) return 'induction';
  if (!(isLine(project) ? isUnboundedBall(project) : hasExterior(project))) return 'left out';
  if (planeWave) return 'plane wave';
  if (points.length) return points.length > 1 ? `${points.length} sources` : 'one source';
  return 'groundPlane' in physics && physics.groundPlane ? 'over ground' : 'unbounded';
}

/** Of lines, only a ball has one. */
function exteriorRows(project: Project): TreeRow[] {
  if (isLine(project) && project.radial !== 'spherical' && !('background' in project.physics)) return [];
  const named = isTree(project)
    ? { label: 'Medium' }
    : { label: 'Exterior', detail: exteriorDetail(project) };
  return [{ item: { kind: 'exterior' }, ...named, icon: IconInfinity }];
}

function studyDetail(project: Project): string | undefined {
  const [all, timing] = [studyFrequencies(project), timingOf(project)];
  if (timing) return `0 to ${formatWithUnit(timing.end, 's', 4)}`;
  return all && (all.length > 1 ? `${all.length} frequencies` : formatWithUnit(all[0], 'Hz', 4));
}

export function treeOf(project: Project, preview: Preview | undefined): TreeGroup[] {
  const {
    bodies,
    sketches = [],
    materials = {},
    physics,
    outputs = [],
    meshSizes = [],
    meshPatches = [],
    parameters = {},
  } = project;
  const facesOf = (body: string): TreeRow[] =>
    (preview?.bodies.find(({ name }) => name === body)?.faces ?? [])
      .toSorted((a, b) => a.localeCompare(b, 'en', { numeric: true }))
      .map((face) => ({ item: { kind: 'body', body, face }, label: face, icon: IconSquare }));
  const refines = project.accuracy !== undefined || !project.mesh;
  return [
    {
      title: 'Model',
      rows: [
        {
          item: { kind: 'project' },
          label: 'Project',
          detail: project.lengthUnit ?? 'm',
          icon: IconFileDescription,
        },
        {
          item: { kind: 'parameters' },
          label: 'Parameters',
          detail: String(Object.keys(parameters).length || ''),
          icon: IconVariable,
        },
        ...(physics.type === 'transport' && (!isLine(project) || physics.species)
          ? [
              {
                item: { kind: 'species' },
                label: 'Species',
                detail: speciesNames(project).join(', '),
                icon: IconAtom,
              } as const,
            ]
          : []),
        ...(valueAt(physics, ['flow']) || bodies.some((body) => isFluid(project, body))
          ? [{ item: { kind: 'flow' }, label: 'Potential flow', icon: IconRipple } as const]
          : []),
      ],
    },
    {
      title: 'Bodies',
      empty: 'None yet',
      rows: [
        ...bodies.map(({ name, shape, material }, index): TreeRow => ({
          item: { kind: 'body', body: name },
          label: name,
          detail: isMarked(bodies[index])
            ? 'macro'
            : isHole(project, bodies[index])
              ? 'hole'
              : typeof material === 'string'
                ? material
                : shape.type,
          colour: isMarked(bodies[index]) ? MACRO_ELEMENT : bodyColour(index),
          children: facesOf(name),
        })),
        ...sketches.map(({ name, shapes }, sketch): TreeRow => ({
          item: { kind: 'sketch', index: sketch },
          label: name,
          icon: IconPencil,
          children: shapes.map(({ type }, index) => ({
            item: { kind: 'curve', sketch, index },
            label: `${type === 'sketch' ? 'path' : type} ${index + 1}`,
            icon: IconPencil,
          })),
        })),
      ],
    },
    {
      title: 'Surroundings',
      rows: [
        ...(project.artificialBoundary
          ? [{ item: { kind: 'boundary' }, label: 'Artificial boundary', icon: IconCircleDashed } as const]
          : []),
        ...exteriorRows(project),
      ],
    },
    {
      title: 'Materials',
      empty: 'None yet',
      rows: Object.keys(materials).map((name) => ({
        item: { kind: 'material', name },
        label: name,
        icon: IconFlask,
      })),
    },
    {
      title: 'Conditions',
      empty: 'Select a body or a face',
      rows: (physics.conditions ?? []).map((condition, index) => ({
        item: { kind: 'condition', index },
        label:
          ('name' in condition && condition.name) ||
          [condition.on].flat().join(' + ') + ('at' in condition ? ` at ${condition.at}` : ''),
        detail: conditionDetail(project, condition),
        icon: IconBolt,
      })),
    },
    {
      title: 'Outputs',
      empty: 'None yet',
      rows: outputs.map(({ name, type }, index) => ({
        item: { kind: 'output', index },
        label: name,
        detail: name === type ? '' : labelOf(type).toLowerCase(),
        icon: IconSum,
      })),
    },
    {
      title: 'Solving',
      rows: [
        {
          item: { kind: 'study' },
          label: 'Study',
          detail: studyDetail(project) ?? (refines ? `to ${project.accuracy ?? 0.01}` : 'one solve'),
          icon: IconAdjustments,
        },
        {
          item: { kind: 'sweep' },
          label: 'Sweep',
          detail: project.sweep?.parameters.map(({ name }) => name).join(' × '),
          icon: IconChartDots,
        },
        ...meshPatches.map(({ levels = 2 }, index): TreeRow => ({
          item: { kind: 'meshPatch', index },
          label: `Mesh patch ${index + 1}`,
          detail: `${levels} ${levels === 1 ? 'level' : 'levels'}`,
          icon: IconGridDots,
        })),
        ...meshSizes.flatMap(({ on, size }, index): TreeRow[] =>
          on || meshSizes.length <= LISTED_SIZES
            ? [
                {
                  item: { kind: 'meshSize', index },
                  label: on ? `Size on ${[on].flat().join(', ')}` : 'Size at a point',
                  detail: String(size),
                  icon: IconRuler2,
                },
              ]
            : [],
        ),
      ],
    },
  ];
}
