/** The outlines of a solved solid: as it is drawn, and as it was before it deformed. */
import type { Object3D } from 'three';
import type { Project } from '../../../src-core/physics/declarations';
import type { FieldGrid } from '../../../src-core/project/field-grid';
import type { Preview } from '../../../src-core/study/results';
import { isBoundedSolid } from '../../document/solids';
import { inkOf } from '../palette';
import type { BodyLook } from './bodies';
import { lines } from './parts';

const UNDEFORMED = '#909aa4';

/** Without the obstacles of a bounded solid, which may reach beyond it. Their walls are the solid's too. */
export function solidPart(preview: Preview, project: Project): Preview {
  const isKept = (name: string): boolean =>
    !isBoundedSolid(project) ||
    project.bodies.some((body) => body.name === name && body.material !== undefined);
  return { ...preview, bodies: preview.bodies.filter(({ name }) => isKept(name)) };
}

/** In the plane, `surface` is the deformed outline. In space, the undeformed one is the sharp edges. */
export function deformedOutlines(
  preview: Preview,
  project: Project,
  surface: FieldGrid,
  { frame, clip }: Pick<BodyLook, 'frame' | 'clip'>,
): Object3D[] {
  const isPlanar = surface.pointsPerCell === 2;
  const before = solidPart(preview, project)
    .bodies.filter(({ name }) => !project.figure?.hidden?.includes(name))
    .flatMap((body) => [...body.lines]);
  const after = isPlanar
    ? [...surface.cells].flatMap((k) => [...surface.points.subarray(3 * k, 3 * k + 3)])
    : [];
  return [
    ...lines(before, frame, { colour: UNDEFORMED, width: 1.2, clip, onTop: isPlanar ? 0.5 : undefined }),
    ...lines(after, frame, { colour: inkOf(false), width: 2.5, onTop: 1 }),
    ...lines(after, frame, { colour: 'white', width: 0.9, onTop: 1.5 }),
  ];
}
