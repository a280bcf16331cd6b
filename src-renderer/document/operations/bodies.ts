import { centerOf, extentOf, isEmpty, type Bounds } from '../../../src-core/geometry/bounds';
import type { Project } from '../../../src-core/physics/declarations';
import { InputError, quoted } from '../../../src-core/project/errors';
import type { ShapeInput } from '../../../src-core/project/schema/shapes';
import { itemNamed, textOf, type BodyItem } from '../items';
import { copyOf } from '../paths';
import { freeName, roundSize, tidy } from './formulas';
import { redirect, selectionOf } from './references';

export type BodyInput = Project['bodies'][number];

export const bodyNamed = (project: Project, name: string): BodyInput =>
  project.bodies.find((body) => body.name === name)!;

/** Under a name like its own that is free. */
export function addBody(project: Project, body: BodyInput, index = project.bodies.length): BodyItem {
  const name = freeName(
    body.name,
    project.bodies.map((other) => other.name),
    true,
  );
  project.bodies.splice(index, 0, { ...body, name });
  return { kind: 'body', body: name };
}

type At = (x: number, y: number, z: number) => number[];

/** Each is about 2 across, in coordinates that `at` places and sizes of `size`. */
export const PRIMITIVES = {
  sphere: (at: At, size: number): ShapeInput => ({ type: 'sphere', center: at(0, 0, 0), radius: size }),
  box: (at: At): ShapeInput => ({ type: 'box', min: at(-1, -1, -1), max: at(1, 1, 1) }),
  cylinder: (at: At, size: number): ShapeInput => ({
    type: 'cylinder',
    base: at(0, 0, -1),
    axis: [0, 0, 2 * size],
    radius: size,
  }),
  ellipsoid: (at: At, size: number): ShapeInput => ({
    type: 'ellipsoid',
    center: at(0, 0, 0),
    radii: [size, size / 2, size / 2],
  }),
  torus: (at: At, size: number): ShapeInput => ({
    type: 'torus',
    center: at(0, 0, 0),
    axis: [0, 0, 1],
    majorRadius: tidy(0.8 * size),
    minorRadius: tidy(0.2 * size),
  }),
  disc: (at: At, size: number): ShapeInput => ({
    type: 'disc',
    center: at(0, 0, 0),
    normal: [0, 0, 1],
    radius: size,
  }),
  solenoid: (at: At, size: number): ShapeInput => ({
    type: 'cylinder',
    base: at(0, 0, -1),
    axis: [0, 0, 2 * size],
    radius: size,
    innerRadius: tidy(0.7 * size),
  }),
  racetrack: (at: At, size: number): ShapeInput => ({
    type: 'racetrack',
    center: at(0, 0, 0),
    window: [tidy(1.4 * size), tidy(0.8 * size)],
    cornerRadius: tidy(0.2 * size),
    thickness: tidy(0.3 * size),
    height: size / 2,
  }),
  path: (at: At, size: number): ShapeInput => ({
    type: 'path',
    points: [at(1, -1, 0), at(1, 1, 0), at(-1, 1, 0), at(-1, -1, 0)],
    bendRadius: tidy(0.4 * size),
    radius: tidy(0.1 * size),
  }),
};

/** Of the model's size, and beside it, so that it replaces nothing. */
export function addPrimitive(project: Project, type: keyof typeof PRIMITIVES, taken?: Bounds): BodyItem {
  const beside = taken && !isEmpty(taken) ? taken : undefined;
  const size = beside ? roundSize(Math.max(...extentOf(beside).slice(1), extentOf(beside)[0] / 10) / 2) : 1;
  const steps = beside
    ? centerOf(beside).map((middle, k) =>
        k ? Math.round(middle / size) : Math.ceil(beside.max[0] / size - 0.01) + 2,
      )
    : [0, 0, 0];
  const at: At = (...point) => point.map((coordinate, k) => tidy((coordinate + steps[k]) * size));
  const name = freeName(
    type,
    project.bodies.map((body) => body.name),
  );
  return addBody(project, { name, shape: PRIMITIVES[type](at, size) });
}

export function renameBody(project: Project, from: string, to: string): BodyItem {
  const others = project.bodies.filter(({ name }) => name !== from);
  if (!to.trim()) throw new InputError('', 'A body needs a name.');
  if (to === 'background') throw new InputError('', '"background" is kept for the surrounding medium.');
  const clash = others.find(({ name }) => `${to}.`.startsWith(`${name}.`) || name.startsWith(`${to}.`));
  if (clash) throw new InputError('', `That name would be taken for the body ${quoted(clash.name)}.`);
  redirect(project, (item) => (item.body === from ? { ...item, body: to } : item));
  bodyNamed(project, from).name = to;
  return { kind: 'body', body: to };
}

export function removeBodies(project: Project, names: readonly string[]): void {
  redirect(project, (item) => (names.includes(item.body) ? undefined : item));
  project.bodies = project.bodies.filter(({ name }) => !names.includes(name));
}

/** The copy gets conditions of its own, like the original's. */
export function duplicateBody(project: Project, name: string): BodyItem {
  const copied = (project.physics.conditions ?? []).map((condition) => ({
    condition,
    faces: [condition.on]
      .flat()
      .flatMap((text) => itemNamed(project, text) ?? [])
      .filter(({ body }) => body === name),
  }));
  const copy = addBody(project, copyOf(bodyNamed(project, name)));
  for (const { condition, faces } of copied.filter((entry) => entry.faces.length)) {
    const on = selectionOf(faces.map((face) => textOf({ ...face, body: copy.body })));
    (project.physics.conditions as object[]).push(copyOf({ ...condition, name: undefined, on }));
  }
  return copy;
}

/** A later body replaces earlier ones where they overlap. */
export function reorderBody(project: Project, name: string, steps: number): void {
  const index = project.bodies.findIndex((body) => body.name === name);
  project.bodies.splice(Math.max(0, index + steps), 0, ...project.bodies.splice(index, 1));
}
