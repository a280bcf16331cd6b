/** Sketches in space: their planes, and the bodies and patches that are made of them. */
import { Matrix4, Quaternion, Vector3 } from 'three';
import { centerOf, boundsOf, diagonalOf } from '../../../src-core/geometry/bounds';
import type { Region } from '../../../src-core/geometry/regions';
import {
  cross,
  dot,
  norm,
  perpendiculars,
  scale,
  sub,
  unit,
  unpackPoints,
} from '../../../src-core/geometry/vec3';
import type { Project } from '../../../src-core/physics/declarations';
import { InputError } from '../../../src-core/project/errors';
import type { Formula } from '../../../src-core/project/expressions/evaluator';
import { resolveTransform } from '../../../src-core/project/resolve/shapes';
import type { ShapeInput, TransformInput } from '../../../src-core/project/schema/shapes';
import type { BodyPreview } from '../../../src-core/study/results';
import type { Item } from '../../document/items';
import { addBody, bodyNamed } from '../../document/operations/bodies';
import { freeName, tidyPoint } from '../../document/operations/formulas';
import {
  quaternionOf,
  rotationInput,
  rotationOf,
  transformed,
  untransformed,
} from '../../document/operations/transforms';
import { copyOf } from '../../document/paths';
import { cornersOfFaces } from '../../viewport/layers/bodies';
import type { Sketch } from './context';
import { addPlanarBody, dropEmptySketch } from './curves';
import { outlinesAlong, regionsShape } from './region-shapes';

export const PLANES = {
  xy: undefined,
  xz: { rotate: { axis: [1, 0, 0], degrees: 90 } },
  yz: { rotate: { axis: [1, 1, 1], degrees: 120 } },
} satisfies Record<string, TransformInput | undefined>;

/** Its origin is the foot of the project's, so that coordinates on a level face are the project's own. */
export function planeOfFace(body: BodyPreview, face: string | undefined): TransformInput {
  const corners = unpackPoints(face === undefined ? body.triangles : cornersOfFaces(body, [face], false));
  const bounds = boundsOf(corners);
  const area = corners.reduce(
    (sum, corner, k) =>
      k % 3 ? sum : sub(sum, cross(sub(corners[k + 2], corner), sub(corners[k + 1], corner))),
    scale(centerOf(bounds), 0),
  );
  const normal = unit(area);
  if (
    !(norm(area) > 0) ||
    corners.some((corner) => Math.abs(dot(sub(corner, corners[0]), normal)) > 1e-7 * diagonalOf(bounds))
  )
    throw new InputError('', 'That face is not flat. Pick a flat one.');
  const across = Math.abs(normal[2]) > 0.999 ? perpendiculars(normal)[0] : unit(cross([0, 0, 1], normal));
  const [u, v, n] = [across, cross(normal, across), normal].map((axis) => new Vector3(...axis));
  const rotate = rotationInput(
    rotationOf(new Quaternion().setFromRotationMatrix(new Matrix4().makeBasis(u, v, n))),
    3,
  );
  return copyOf({
    rotate,
    translate: tidyPoint(scale(normal, dot(corners[0], normal)), 3, diagonalOf(bounds)),
  });
}

export function addSketch(project: Project, plane: TransformInput | undefined, on?: string): number {
  const sketches = (project.sketches ??= []);
  return (
    sketches.push(
      copyOf({
        name: freeName(
          'sketch',
          sketches.map(({ name }) => name),
        ),
        plane,
        on,
        shapes: [],
      }),
    ) - 1
  );
}

export type Making =
  | { kind: 'body' | 'boundary' | 'sheet' | 'patch' }
  | { kind: 'extrude'; height: Formula; reverse?: boolean }
  | { kind: 'revolve'; degrees: Formula };

function solidOf(
  profile: ShapeInput,
  making: Making,
  plane: TransformInput | undefined,
  { values }: Sketch,
): ShapeInput {
  if (making.kind === 'extrude') {
    const solid = { type: 'extrude', profile, height: making.height } as const;
    return transformed(solid, making.reverse ? { ...plane, scale: [1, 1, -1] } : plane);
  }
  if (making.kind !== 'revolve') return transformed({ type: 'sheet', profile }, plane);
  // The profile's second axis, which a revolution has along z, is the sketch's upright one.
  const turn = quaternionOf(resolveTransform(plane ?? {}, '', values).rotate).multiply(
    quaternionOf({ axis: [1, 0, 0], degrees: -90 }),
  );
  const solid = {
    type: 'revolve',
    profile,
    ...(making.degrees !== 360 && { degrees: making.degrees }),
  } as const;
  return transformed(solid, copyOf({ ...plane, rotate: rotationInput(rotationOf(turn), 3) }));
}

/** Makes something of closed regions, or else of open curves, and takes the curves that are used up out of the sketch. */
export function makeFrom(
  project: Project,
  sketch: Sketch,
  regions: readonly Region[],
  curves: readonly number[],
  making: Making,
): Item[] {
  const own = project.sketches![sketch.index!];
  const open = curves.map((index) => copyOf(own.shapes[index]));
  const profile = regions.length
    ? regionsShape(sketch, regions)
    : open.length === 1
      ? open[0]
      : ({ type: 'union', of: open } as const);
  const along = outlinesAlong(
    sketch,
    regions.flatMap(({ outer, holes }) => [...outer, ...holes.flat()]),
  );
  const used = [...curves, ...along.flatMap(({ item }) => (item.kind === 'curve' ? [item.index] : []))];
  const [plane, { on }] = [copyOf(own.plane), own];
  // In the plane a body's outline bounds the regions beside it, as the curve did. In space those still need the curve.
  if (project.space !== '3d') own.shapes = own.shapes.filter((_, index) => !used.includes(index));
  else if (used.length === own.shapes.length) project.sketches!.splice(sketch.index!, 1);
  if (!project.sketches!.length) delete project.sketches;
  dropEmptySketch(project);
  if (making.kind === 'boundary') {
    project.artificialBoundary = { shape: profile };
    return [{ kind: 'boundary' }];
  }
  if (project.space !== '3d')
    return [addPlanarBody(project, sketch, profile, regions.length ? 'region' : 'sheet')];
  const shape = solidOf(profile, making, plane, sketch);
  if (making.kind !== 'patch')
    return [
      addBody(project, {
        name: freeName(
          making.kind,
          project.bodies.map(({ name }) => name),
        ),
        shape,
      }),
    ];
  const body = bodyNamed(project, on!);
  const name = freeName(
    'patch',
    (body.patches ??= []).map((patch) => patch.name),
  );
  body.patches.push({ name, shape: untransformed(shape, body.transform) });
  return [{ kind: 'body', body: body.name, face: name }];
}
