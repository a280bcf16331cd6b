/** What the window can tell about the tree of tubes of a project, and what a new one starts with. */
import { branchesOf, nearestPlace, treeOf, tubesOf } from '../../src-core/geometry/tree';
import type { Vec3 } from '../../src-core/geometry/vec3';
import { resolveGeometry, type Project } from '../../src-core/physics/declarations';
import { unlessRefused } from '../../src-core/project/errors';
import { memoLast } from './memo';
import { tidy } from './operations/formulas';
import { formulaOfPulse } from './wave-pulses';

export const isTree = ({ space }: Pick<Project, 'space'>): boolean => space === 'tree';

/** With the branches that are meshed. Nothing in another space, or while it is faulty. */
export const drawnTreeOf = memoLast((project: Project) =>
  unlessRefused(() => {
    const [body] = isTree(project) ? resolveGeometry(project).bodies : [];
    if (!body) return undefined;
    const tree = treeOf(body);
    const branches = branchesOf(tree, tree.depth);
    return { tree, branches, tubes: tubesOf(tree, branches) };
  }),
);

/** As a probe takes it. The distance is rounded down, so that it stays on its branch. */
export function pointOnTree(
  { branches, tubes }: NonNullable<ReturnType<typeof drawnTreeOf>>,
  point: Vec3,
): number[] {
  const { branch, share } = nearestPlace(tubes, point);
  const { number, length } = branches[branch];
  const grain = 10 ** Math.floor(Math.log10(length) - 3);
  return [number, tidy(grain * Math.floor((share * length) / grain + 1e-9))];
}

/** In mm. It can be solved at once. */
export function firstTree(): Pick<Project, 'bodies' | 'physics' | 'study' | 'outputs' | 'accuracy'> {
  const children = [
    { lengthRatio: 0.7, areaRatio: 0.5 },
    { lengthRatio: 0.6, areaRatio: 0.4 },
  ];
  const value = formulaOfPulse({ kind: 'Gaussian', amplitude: 1, centre: '0.4 ms', width: '0.1 ms' });
  return {
    bodies: [{ name: 'tree', shape: { type: 'tree', length: 100, radius: 6, children, depth: 3 } }],
    physics: { type: 'acoustics', conditions: [{ type: 'pressure', on: 'tree.root', value }] },
    study: { type: 'transient', end: '4 ms', count: 160 },
    accuracy: 0.01,
    outputs: [
      { name: 'probe', type: 'probe', field: 'pressure', points: [[1, 50]] },
      { name: 'energy', type: 'energy' },
    ],
  };
}
