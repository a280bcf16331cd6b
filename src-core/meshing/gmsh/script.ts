/** Primitives as commands for Gmsh's OpenCASCADE kernel. */
import { bestBy, groupBy, range, remembered, sum } from '../../algebra/collections';
import {
  compose,
  determinant,
  IDENTITY,
  mapPoint,
  rotation,
  scaling,
  type Affine,
} from '../../geometry/affine';
import { mapCurve, pointAt, samplesOf, subcurve, type Curve } from '../../geometry/curves';
import { isSheet, type Faceted, type Form, type Primitive } from '../../geometry/forms';
import { strokesEnclose, type Stroke } from '../../geometry/sketch';
import { add, combination, cross, dot, norm, scale, type Vec3 } from '../../geometry/vec3';
import { edgeEnds, edgeKey } from '../../mesh/mesh';
import { InputError } from '../../project/errors';
import { profileOutlines } from '../planar/outlines';
import { STEP_IN_MILLIMETRES } from './step';

/** OpenCASCADE's own tolerance is an absolute 1e-7, so the model is enlarged until that is well below ours. */
export const ENLARGEMENT = 100;
const ENLARGED = scaling([ENLARGEMENT, ENLARGEMENT, ENLARGEMENT]);
const SEAM_TURN = rotation({ axis: [0, 0, 1], degrees: 41 });
/** Each triangle of a mesh becomes a face of its own in a boolean. */
const MAX_FACETS = 5000;

const isSquare = (u: Vec3, v: Vec3): boolean =>
  Math.abs(dot(u, v)) + Math.abs(dot(u, u) - dot(v, v)) < 1e-12 * dot(u, u);
const isSimilarity = ({ axes: [u, v, w] }: Affine): boolean =>
  isSquare(u, v) && isSquare(u, w) && isSquare(v, w);

/** The curves of a profile, booleans done, each with the inside on its left. */
function profileStrokes(profile: Form): Stroke[] {
  const mesh = profileOutlines(profile, { metric: IDENTITY, maxTurn: Infinity, sizeOf: () => Infinity });
  return [...groupBy(mesh.facets, ({ tag }) => tag)].flatMap(([tag, facets]) => {
    const { surface, back, front } = mesh.faces[tag];
    if (surface?.kind !== 'extruded' || (back === 0 && front === 0)) return [];
    const [from, to] = [mesh.points[facets[0].corners[0]], mesh.points[facets.at(-1)!.corners[1]]];
    return [
      front === 0
        ? { curve: subcurve(surface.curve, 1, 0), from: to, to: from, names: [] }
        : { curve: surface.curve, from, to, names: [] },
    ];
  });
}

/** Each outer loop, followed by its holes. */
function areasOf(strokes: Stroke[]): Stroke[][][] {
  const leaving = groupBy(strokes, ({ from }) => from);
  const loops: Stroke[][] = [];
  for (const [start, unused] of leaving) {
    while (unused.length) {
      const loop = [unused.pop()!];
      while (loop.at(-1)!.to !== start) loop.push(leaving.get(loop.at(-1)!.to)!.pop()!);
      loops.push(loop);
    }
  }
  const area = (loop: Stroke[]): number =>
    sum(
      loop
        .flatMap(({ curve }) => samplesOf(curve))
        .map((point, k, all) => cross(point, all[(k + 1) % all.length])[2]),
    );
  const outer = loops.filter((loop) => area(loop) > 0);
  const parentOf = (hole: Stroke[]) =>
    bestBy(
      outer.filter((loop) => strokesEnclose(loop, pointAt(hole[0].curve, 0.5))),
      (loop) => -area(loop),
    );
  const holes = groupBy(
    loops.filter((loop) => !outer.includes(loop)),
    parentOf,
  );
  return outer.map((loop) => [loop, ...(holes.get(loop) ?? [])]);
}

export class Script {
  readonly lines = ['SetFactory("OpenCASCADE");', STEP_IN_MILLIMETRES, 'solids() = {}; sheets() = {};'];
  readonly files = new Map<string, Uint8Array>();
  private count = 0;

  /** With `movesSeams`, the poles and seams of balls, and the seams of full turns, lie where no drawing is likely to have an edge. */
  constructor(private readonly movesSeams = false) {}

  add(primitive: Primitive): void {
    if (primitive.kind === 'faceted') return this.addFaceted(primitive.mesh, primitive.place);
    if (primitive.kind === 'outline') throw new Error('A planar shape is not a solid.');
    const isTurned = this.movesSeams && primitive.kind === 'revolution' && primitive.angle >= 2 * Math.PI;
    const frame = compose(ENLARGED, isTurned ? compose(primitive.frame, SEAM_TURN) : primitive.frame);
    if (primitive.kind === 'ball') {
      const round = isSimilarity(frame);
      const ball = this.entity(
        'Sphere',
        'newv',
        round ? [...frame.origin, norm(frame.axes[0])] : [0, 0, 0, 1],
      );
      if (this.movesSeams)
        this.lines.push(
          `Rotate {{0.8, 0.5, 0.33}, {${round ? frame.origin : [0, 0, 0]}}, 2.1} { Volume{${ball}}; }`,
        );
      return this.keep('Volume', ball, round ? undefined : frame);
    }
    const [u, v, w] = frame.axes;
    const open = isSheet(primitive.profile);
    const [kind, swept] = open ? (['Curve', 'Surface'] as const) : (['Surface', 'Volume'] as const);
    const isDirect =
      primitive.kind !== 'revolution' ||
      (isSquare(u, v) && norm(cross(cross(u, v), w)) < 1e-12 * dot(u, u) * norm(w));
    const { origin, axes } = isDirect ? frame : IDENTITY;
    const plane: Affine =
      primitive.kind === 'revolution' ? { origin, axes: [axes[0], axes[2], axes[1]] } : frame;
    const strokes = profileStrokes(primitive.profile);
    const points = new Map<Vec3, string>();
    const bases = open
      ? strokes.flatMap((stroke) => this.curves(stroke, plane, points))
      : areasOf(strokes).map((loops) => this.area(loops, plane));
    for (const base of bases) {
      if (primitive.kind === 'sheet') {
        this.keep('Surface', base);
        continue;
      }
      const motion =
        primitive.kind === 'extrusion'
          ? `{${w}}`
          : `{{${cross(axes[0], axes[1])}}, {${origin}}, ${primitive.angle >= 2 * Math.PI ? '2*Pi' : primitive.angle}}`;
      // What a sweep returns depends on its kind, so the new entities are found by comparing lists.
      this.lines.push(
        `before() = ${swept}{:};`,
        `Extrude ${motion} { ${kind}{${base}}; }`,
        `made() = ${swept}{:};`,
        'made() -= before();',
      );
      this.keep(swept, 'made()', isDirect ? undefined : frame);
    }
  }

  private keep(kind: 'Volume' | 'Surface', tags: string, map?: Affine): void {
    const rows = map && [0, 1, 2].flatMap((k) => [...map.axes.map((axis) => axis[k]), map.origin[k]]);
    if (rows) this.lines.push(`Affine{${rows}}{ ${kind}{${tags}}; }`);
    this.lines.push(`${kind === 'Volume' ? 'solids' : 'sheets'}() += {${tags}};`);
  }

  private entity(command: string, fresh: string, values: readonly (string | number)[]): string {
    const name = `e${++this.count}`;
    this.lines.push(`${name} = ${fresh}; ${command}(${name}) = {${values.join(', ')}};`);
    return name;
  }

  private point(point: Vec3): string {
    return this.entity('Point', 'newp', point);
  }

  private curves({ curve: local, from, to }: Stroke, plane: Affine, known: Map<Vec3, string>): string[] {
    const [first, last] = [from, to].map((end) =>
      remembered(known, end, () => this.point(mapPoint(plane, end))),
    );
    const curve = mapCurve(plane, local);
    if (curve.kind === 'line') return [this.entity('Line', 'newc', [first, last])];
    if (curve.kind === 'cubic')
      return [
        this.entity('Bezier', 'newc', [
          first,
          this.point(curve.points[1]),
          this.point(curve.points[2]),
          last,
        ]),
      ];
    if (isSquare(curve.u, curve.v))
      return [this.entity('Circle', 'newc', [first, this.point(curve.center), last])];
    return this.ellipseArcs(curve, first, last);
  }

  /** Gmsh finds an ellipse from an arc's ends, which must not be symmetric about an axis; so arcs are cut at the axes. */
  private ellipseArcs(arc: Curve & { kind: 'arc' }, first: string, last: string): string[] {
    const { center, u, v, start, end } = arc;
    const major = Math.atan2(2 * dot(u, v), dot(u, u) - dot(v, v)) / 2;
    const cut = range(17)
      .map((k) => (major + ((k - 8) * Math.PI) / 2 - start) / (end - start))
      .find((t) => t > 0.2 && t < 0.8);
    const ends = cut === undefined ? [first, last] : [first, this.point(pointAt(arc, cut)), last];
    const axes = [
      this.point(center),
      this.point(add(center, combination([u, v], [Math.cos(major), Math.sin(major)]))),
    ];
    return ends.slice(1).map((to, k) => this.entity('Ellipse', 'newc', [ends[k], ...axes, to]));
  }

  private area(loops: Stroke[][], plane: Affine): string {
    const points = new Map<Vec3, string>();
    // Gmsh wants holes to run the same way as the outer loop.
    const forwards = loops.map((loop, k) =>
      k
        ? loop
            .toReversed()
            .map(({ curve, from, to }) => ({ curve: subcurve(curve, 1, 0), from: to, to: from, names: [] }))
        : loop,
    );
    const wires = forwards.map((loop) =>
      this.entity(
        'Curve Loop',
        'newll',
        loop.flatMap((stroke) => this.curves(stroke, plane, points)),
      ),
    );
    return this.entity('Plane Surface', 'news', wires);
  }

  private addFaceted({ points, facets, bulges, cad }: Faceted, place: string): void {
    if (cad) return this.addStep(cad.bytes, compose(ENLARGED, cad.frame));
    if (bulges.size || facets.length > MAX_FACETS) {
      throw new InputError(
        place,
        `an imported mesh may touch other shapes only if it has at most ${MAX_FACETS} triangles, all flat. Import STEP, or mesh the parts together as groups of one file.`,
      );
    }
    const [vertices, edges] = [new Map<number, string>(), new Map<number, string>()];
    const vertex = (index: number): string =>
      remembered(vertices, index, () => this.point(scale(points[index], ENLARGEMENT)));
    const edge = (key: number): string =>
      remembered(edges, key, () => this.entity('Line', 'newc', edgeEnds(key).map(vertex)));
    for (const { corners } of facets) {
      const wire = this.entity(
        'Curve Loop',
        'newll',
        corners.map((corner, k) => edge(edgeKey(corner, corners[(k + 1) % 3]))),
      );
      this.keep('Surface', this.entity('Plane Surface', 'news', [wire]));
    }
  }

  private readonly placedSteps = new Set<string>();

  /** A general map turns every face into a spline; a similarity is therefore done in steps that keep them. */
  private addStep(bytes: Uint8Array, frame: Affine): void {
    const name = [...this.files].find(([, known]) => known === bytes)?.[0] ?? `part${this.files.size}.step`;
    if (this.placedSteps.has(name + JSON.stringify(frame))) return;
    this.placedSteps.add(name + JSON.stringify(frame));
    this.files.set(name, bytes);
    this.lines.push(`made() = ShapeFromFile("${name}");`);
    if (!isSimilarity(frame) || determinant(frame) < 0) return this.keep('Volume', 'made()', frame);
    const [u, v, w] = frame.axes;
    const yaw = Math.hypot(u[0], u[1]) > 1e-9 * norm(u) ? Math.atan2(u[1], u[0]) : 0;
    const across: Vec3 = [-Math.sin(yaw), Math.cos(yaw), 0];
    const turns = [
      ['1, 0, 0', Math.atan2(-dot(w, across), dot(v, across))],
      ['0, 1, 0', Math.atan2(-u[2], Math.hypot(u[0], u[1]))],
      ['0, 0, 1', yaw],
    ];
    const steps = [
      `Dilate {{0, 0, 0}, ${norm(u)}}`,
      ...turns.map(([axis, angle]) => `Rotate {{${axis}}, {0, 0, 0}, ${angle}}`),
      `Translate {${frame.origin}}`,
    ];
    this.lines.push(...steps.map((command) => `${command} { Volume{made()}; }`));
    this.keep('Volume', 'made()');
  }
}
