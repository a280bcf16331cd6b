/** Shapes reduced to a few kinds, with every transform put in. */
import type { BooleanOperation } from '../project/model';
import { compose, translation, unmapPoint, type Affine } from './affine';
import { boundsOf, intersectionOf, isEmpty, mapBounds, unionOf, type Bounds } from './bounds';
import { curveBounds } from './curves';
import type { Path } from './legs';
import { strokesEnclose, type Stroke } from './sketch';
import type { Surface } from './surfaces';
import { add, norm, sub, type Vec3 } from './vec3';

/** An imported mesh, welded and oriented. */
/** One that a mesh brings, with the number of its tetrahedra. It is known by its identity. */
export interface OwnPolyhedron {
  cells: number;
}

export interface Faceted {
  points: readonly Vec3[];
  /** From the middle of an edge's chord to its node, by `edgeKey`. */
  bulges: ReadonlyMap<number, Vec3>;
  /** A wall's normal points out of the solid; an inner facet is a named one within it. */
  facets: readonly { corners: number[]; names: readonly string[]; role: 'wall' | 'sheet' | 'inner' }[];
  /** In the plane, the facets as curves. */
  strokes: readonly Stroke[];
  cells: readonly number[][];
  /** By cell. */
  polyhedra?: readonly (OwnPolyhedron | undefined)[];
  contains(point: Vec3): boolean;
  /** The STEP file that it was meshed from, and the map from its millimetres. */
  cad?: { bytes: Uint8Array; frame: Affine };
}

export type Primitive = {
  /** The names of the shapes that it is part of, from the outermost. */
  path: readonly string[];
  place: string;
  /** What a current in it follows, if it was drawn for one and has kept its proportions. */
  winding?: Path;
} & (
  | { kind: 'outline'; strokes: readonly Stroke[]; closed: boolean }
  | { kind: 'ball'; frame: Affine }
  /** From z = 0 to 1 in its frame. */
  | {
      kind: 'extrusion';
      frame: Affine;
      profile: Form;
      caps: readonly [string, string];
      side?: string;
      /** Only of a cylinder: its inner radius over its outer. */
      bore?: number;
    }
  | { kind: 'revolution'; frame: Affine; profile: Form; angle: number }
  | { kind: 'sheet'; frame: Affine; profile: Form }
  | { kind: 'faceted'; mesh: Faceted }
);

export type Form =
  Primitive | { kind: 'boolean'; operation: BooleanOperation; of: readonly Form[]; place: string };

export function primitivesOf(form: Form): Primitive[] {
  return form.kind === 'boolean' ? form.of.flatMap(primitivesOf) : [form];
}

/** A face's own names, with those that the named shapes around it add: `bore`, `bore.side`. */
export function qualified(names: readonly string[], path: readonly string[]): string[] {
  const prefixes = path.map((_, k) => path.slice(0, k + 1).join('.'));
  const full = path.length ? names.map((name) => `${prefixes.at(-1)}.${name}`) : [];
  return [...new Set([...names, ...path, ...prefixes, ...full])];
}

/** The curves of a planar form. */
export function strokesOf(form: Form): Stroke[] {
  return primitivesOf(form).flatMap((primitive) => {
    const own =
      primitive.kind === 'outline'
        ? primitive.strokes
        : primitive.kind === 'faceted'
          ? primitive.mesh.strokes
          : [];
    return own.map((stroke) => ({ ...stroke, names: qualified(stroke.names, primitive.path) }));
  });
}

export function isSheet(form: Form): boolean {
  switch (form.kind) {
    case 'boolean':
      return form.operation === 'intersection' ? form.of.some(isSheet) : isSheet(form.of[0]);
    case 'outline':
      return !form.closed;
    case 'extrusion':
    case 'revolution':
      return isSheet(form.profile);
    case 'faceted':
      return form.mesh.facets.every((facet) => facet.role === 'sheet');
    default:
      return form.kind === 'sheet';
  }
}

/** Whether a point is in a form, given whether it is in each primitive. */
export function evaluate(form: Form, holds: (primitive: Primitive) => boolean): boolean {
  if (form.kind !== 'boolean') return holds(form);
  const inside = (operand: Form): boolean => evaluate(operand, holds);
  if (form.operation === 'union') return form.of.some(inside);
  return form.operation === 'intersection'
    ? form.of.every(inside)
    : inside(form.of[0]) && !form.of.slice(1).some(inside);
}

/** Sheets hold no point. */
export function primitiveContains(primitive: Primitive, point: Vec3): boolean {
  const { min, max } = formBounds(primitive);
  if (primitive.kind === 'sheet' || point.some((coordinate, k) => coordinate < min[k] || coordinate > max[k]))
    return false;
  if (primitive.kind === 'faceted') return primitive.mesh.contains(point);
  if (primitive.kind === 'outline') return primitive.closed && strokesEnclose(primitive.strokes, point);
  const [x, y, z] = unmapPoint(primitive.frame, point);
  if (primitive.kind === 'ball') return Math.hypot(x, y, z) < 1;
  if (primitive.kind === 'extrusion') return z > 0 && z < 1 && contains(primitive.profile, [x, y, 0]);
  const angle = Math.atan2(-y, -x) + Math.PI;
  return angle <= primitive.angle && contains(primitive.profile, [Math.hypot(x, y), z, 0]);
}

export function contains(form: Form, point: Vec3): boolean {
  return evaluate(form, (primitive) => primitiveContains(primitive, point));
}

function measure(form: Form): Bounds {
  switch (form.kind) {
    case 'boolean': {
      const boxes = form.of.map(formBounds);
      return form.operation === 'union'
        ? unionOf(boxes)
        : form.operation === 'intersection'
          ? intersectionOf(boxes)
          : boxes[0];
    }
    case 'outline':
      return unionOf(form.strokes.map(({ curve }) => curveBounds(curve)));
    case 'faceted': {
      const { points, facets, bulges } = form.mesh;
      if (form.mesh.strokes.length) return unionOf(form.mesh.strokes.map(({ curve }) => curveBounds(curve)));
      const margin = [...bulges.values()].reduce((most, bulge) => Math.max(most, 1.5 * norm(bulge)), 0);
      return boundsOf(
        facets.flatMap(({ corners }) => corners.map((corner) => points[corner])),
        margin,
      );
    }
    case 'ball': {
      const { origin, axes } = form.frame;
      const reach = (k: number): number => Math.hypot(...axes.map((axis) => axis[k]));
      const half: Vec3 = [reach(0), reach(1), reach(2)];
      return { min: sub(origin, half), max: add(origin, half) };
    }
  }
  const profile = formBounds(form.profile);
  if (isEmpty(profile)) return profile;
  const { min, max } = profile;
  if (form.kind === 'revolution')
    return mapBounds(form.frame, { min: [-max[0], -max[0], min[1]], max: [max[0], max[0], max[1]] });
  return mapBounds(form.frame, { min, max: [max[0], max[1], form.kind === 'sheet' ? 0 : 1] });
}

const measured = new WeakMap<Form, Bounds>();

/** A box around the form, not always the tightest. */
export function formBounds(form: Form): Bounds {
  if (!measured.has(form)) measured.set(form, measure(form));
  return measured.get(form)!;
}

export interface NamedSurface {
  surface: Surface;
  names: readonly string[];
}

/** The two ends of a sweep: the planes z = 0 and z = 1, or the half-planes where a revolution starts and ends. */
export function capsOf(
  primitive: Primitive & { kind: 'extrusion' | 'revolution' | 'sheet' },
): NamedSurface[] {
  const plane = (local: Affine, names: string[]): NamedSurface => ({
    surface: { kind: 'plane', frame: compose(primitive.frame, local) },
    names: qualified(names, primitive.path),
  });
  if (primitive.kind === 'sheet') return [plane(translation([0, 0, 0]), [])];
  if (primitive.kind === 'extrusion')
    return primitive.caps.map((name, z) => plane(translation([0, 0, z]), [name]));
  if (primitive.angle >= 2 * Math.PI) return [];
  return [0, primitive.angle].map((angle) => {
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    return plane(
      {
        origin: [0, 0, 0],
        axes: [
          [cos, sin, 0],
          [0, 0, 1],
          [sin, -cos, 0],
        ],
      },
      [angle ? 'end' : 'start'],
    );
  });
}

/** What a curve of a profile sweeps out. For a sheet, that is the surface on which its rim lies. */
export function sweptBy(
  primitive: Primitive & { kind: 'extrusion' | 'revolution' | 'sheet' },
  stroke: Pick<Stroke, 'curve' | 'names'>,
): NamedSurface {
  const side = primitive.kind === 'extrusion' ? primitive.side : 'side';
  return {
    surface: {
      kind: primitive.kind === 'revolution' ? 'revolved' : 'extruded',
      frame: primitive.frame,
      curve: stroke.curve,
    },
    names: qualified(side ? [side, ...stroke.names] : stroke.names, primitive.path),
  };
}
