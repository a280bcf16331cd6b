import { groupBy, range } from '../../algebra/collections';
import { IDENTITY, type Affine } from '../../geometry/affine';
import { arrange } from '../../geometry/arrangement';
import { curveLength, mapCurve, normalAt, pointAt, turning, type Curve } from '../../geometry/curves';
import { diagonalOf } from '../../geometry/bounds';
import { formBounds, isSheet, strokesOf, type Form, type Primitive } from '../../geometry/forms';
import { cross, dot, step, unit, ZERO } from '../../geometry/vec3';
import { bendEdge, edgeKey, emptyMesh, type Face, type Mesh } from '../../mesh/mesh';
import { classify, cuttingPrimitives, type Layout, type Passage } from '../classify';
import { InputError } from '../../project/errors';
import type { Plane } from '../../project/model';
import { COINCIDENCE, cuttingPlanes } from '../scene';

export interface OutlineSettings {
  tolerance: number;
  /** Lengths are measured after this map. */
  metric: Affine;
  /** How far a curve may turn along one segment, in radians. */
  maxTurn: number;
  sizeOf(face: Face): number;
}

function cuttingLine({ point, normal }: Plane): Curve {
  const [foot, along] = [step(ZERO, dot(point, normal), normal), cross(normal, [0, 0, 1])];
  return { kind: 'line', from: step(foot, -1, along), to: step(foot, 1, along) };
}

/** The boundaries and sheets of planar pieces, which may touch and overlap in any way, as curved segments. */
export function meshOutlines(layout: Layout, { tolerance, metric, maxTurn, sizeOf }: OutlineSettings): Mesh {
  const sources = cuttingPrimitives(layout).flatMap((primitive) =>
    strokesOf(primitive).map(({ curve, names }, k) => {
      const role =
        primitive.kind === 'faceted' ? primitive.mesh.facets[k].role : isSheet(primitive) ? 'sheet' : 'wall';
      return { curve, entry: [primitive, { names, role }] as [Primitive, Passage] };
    }),
  );
  const { points, edges } = arrange(
    [...sources.map(({ curve }) => curve), ...cuttingPlanes(layout).map(cuttingLine)],
    tolerance,
  );
  const mesh = { ...emptyMesh(2), points };
  const kept = new Set(layout.pieces.filter((piece) => piece.kept).map(({ form }) => form));
  const byEnds = groupBy(edges, ({ from, to }) => edgeKey(from, to));
  for (const { curve, from, to, sources: parents } of edges) {
    const passages = new Map(
      parents.flatMap((parent) => (parent < sources.length ? [sources[parent].entry] : [])),
    );
    const face = classify(
      layout,
      { point: pointAt(curve, 0.47), normal: unit(normalAt(curve, 0.47)), passages },
      tolerance,
    );
    if (!face) continue;
    const tag = mesh.faces.push({ ...face, surface: { kind: 'extruded', frame: IDENTITY, curve } }) - 1;
    const parts = Math.max(
      1,
      Math.ceil(
        Math.max(turning(curve) / maxTurn, curveLength(mapCurve(metric, curve)) / sizeOf(face)) - 1e-6,
      ),
    );
    // Two segments must never join the same two vertices.
    const isAlone = from !== to && byEnds.get(edgeKey(from, to))!.length === 1;
    const isKept = isAlone && [...passages.keys()].some((primitive) => kept.has(primitive));
    const count = isKept ? 1 : curve.kind === 'line' ? parts : Math.max(2, parts);
    const chain = [
      from,
      ...range(count - 1).map((k) => points.push(pointAt(curve, (k + 1) / count)) - 1),
      to,
    ];
    for (let k = 0; k < count; k++) {
      mesh.facets.push({ corners: [chain[k], chain[k + 1]], tag });
      if (curve.kind !== 'line')
        bendEdge(mesh, edgeKey(chain[k], chain[k + 1]), pointAt(curve, (k + 0.5) / count));
    }
  }
  return mesh;
}

/** A solid's profile on its own, as region 0. */
export function profileOutlines(profile: Form, settings: Omit<OutlineSettings, 'tolerance'>): Mesh {
  const { place } = profile;
  const piece = {
    region: 0,
    label: '',
    place,
    form: profile,
    sheet: isSheet(profile),
    size: Infinity,
    patches: [],
  };
  const mesh = meshOutlines(
    { pieces: [piece] },
    { ...settings, tolerance: COINCIDENCE * diagonalOf(formBounds(profile)) },
  );
  if (!mesh.facets.length)
    throw new InputError(place, 'nothing is left of this profile: its boolean is empty');
  return mesh;
}
