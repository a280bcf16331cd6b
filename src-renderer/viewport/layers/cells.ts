/** The starting mesh, cell by cell. */
import {
  BufferAttribute,
  BufferGeometry,
  Color,
  DoubleSide,
  Mesh,
  MeshBasicMaterial,
  MeshLambertMaterial,
  type Object3D,
} from 'three';
import { groupBy } from '../../../src-core/algebra/collections';
import { unpackPoints } from '../../../src-core/geometry/vec3';
import type { Project } from '../../../src-core/physics/declarations';
import type { DrawnMesh, MeshPreview, Simplices } from '../../../src-core/study/mesh-types';
import {
  centroidOf,
  isCutAway,
  vertexOf,
  wholeCells,
  worstOf,
  type MeshSelection,
} from '../../editor/mesh/selection';
import { positions, type Frame } from '../frame';
import { bodyColour, BOUNDARY, inkOf, SELECTED, WORST } from '../palette';
import { axisIndex, lines, pushedBack, seenThrough } from './parts';

const TRIANGLES_OF = { 3: [0, 1, 2], 4: [0, 1, 2, 0, 1, 3, 0, 2, 3, 1, 2, 3] };

/** x, y, z of the corners of each triangle of these cells, or of both ends of each segment. */
function cornersOf(
  { points }: MeshPreview,
  { corners, pointsPerCell }: Simplices,
  chosen: readonly number[],
): Float64Array {
  const pattern = pointsPerCell === 2 ? [0, 1] : TRIANGLES_OF[pointsPerCell];
  const result = new Float64Array(3 * pattern.length * chosen.length);
  let offset = 0;
  for (let n = 0; n < chosen.length; n++) {
    for (let corner = 0; corner < pattern.length; corner++) {
      const start = 3 * corners[pointsPerCell * chosen[n] + pattern[corner]];
      for (let k = 0; k < 3; k++) result[offset++] = points[start + k];
    }
  }
  return result;
}

/** Darkens the edges of each triangle in the shader, which costs no geometry. Those of tiny triangles fade out. */
function withEdges<Paint extends MeshBasicMaterial | MeshLambertMaterial>(material: Paint): Paint {
  material.onBeforeCompile = (shader) => {
    shader.vertexShader = `varying vec3 vCorner;\n${shader.vertexShader}`.replace(
      '#include <begin_vertex>',
      '$&\nvCorner = vec3(equal(ivec3(gl_VertexID % 3), ivec3(0, 1, 2)));',
    );
    shader.fragmentShader = `varying vec3 vCorner;\n${shader.fragmentShader}`.replace(
      '#include <opaque_fragment>',
      `vec3 width = fwidth(vCorner), gap = smoothstep(vec3(0), 1.1 * width, vCorner);
       float strength = 0.85 * (1.0 - smoothstep(0.1, 0.6, min(width.x, min(width.y, width.z))));
       outgoingLight *= 1.0 - strength * (1.0 - min(gap.x, min(gap.y, gap.z)));\n$&`,
    );
  };
  return material;
}

const tintOf = (body: number, kind: MeshSelection['kind']): Color =>
  new Color(body < 0 ? BOUNDARY : bodyColour(body)).lerp(new Color('white'), kind === 'cells' ? 0.45 : 0.15);

function drawnObjects({ fills, edges }: DrawnMesh, isHidden: boolean[], frame: Frame): Object3D[] {
  const filled = fills
    .filter(({ body }) => !isHidden[body])
    .map(({ body, corners }) => {
      const material = new MeshBasicMaterial({
        color: tintOf(body, 'cells'),
        side: DoubleSide,
        ...pushedBack(1),
      });
      return new Mesh(new BufferGeometry().setAttribute('position', positions(corners, frame)), material);
    });
  return [...filled, ...lines(edges, frame, { colour: '#343a40', width: 0.8 })];
}

/** For the 12 corners of each tetrahedron's triangles, a grey that tells its polyhedron from the neighbours. */
function shadesOf(ofCell: Int32Array, cells: readonly number[]): BufferAttribute {
  const shades = new Float32Array(36 * cells.length);
  cells.forEach((cell, k) => shades.fill(1 - 0.5 * ((0.618 * (ofCell[cell] + 1)) % 1), 36 * k, 36 * (k + 1)));
  return new BufferAttribute(shades, 3);
}

/** `edges` has two vertices and a simplex for each. */
function edgeLines(mesh: MeshPreview, edges: Int32Array, shown: readonly number[], frame: Frame): Object3D[] {
  const [isShown, ends] = [new Set(shown), [] as number[]];
  for (let k = 0; k < edges.length; k += 3)
    if (isShown.has(edges[k + 2])) ends.push(...vertexOf(mesh, edges[k]), ...vertexOf(mesh, edges[k + 1]));
  return lines(ends, frame, { colour: '#343a40', width: 1 });
}

/** One object for each body. Where the elements are drawn as they are, these are only there to be picked. */
function cellMesh(
  mesh: MeshPreview,
  kind: MeshSelection['kind'],
  cells: number[],
  frame: Frame,
  opacity = 1,
): Object3D[] {
  const [simplices, isPlanar] = [mesh[kind], mesh.facets.pointsPerCell === 2];
  return [...groupBy(cells, (cell) => simplices.body[cell])].map(([body, chosen]) => {
    const geometry = new BufferGeometry().setAttribute(
      'position',
      positions(cornersOf(mesh, simplices, chosen), frame),
    );
    const shades = kind === 'cells' && mesh.polyhedra && shadesOf(mesh.polyhedra.ofCell, chosen);
    if (shades) geometry.setAttribute('color', shades);
    const look = {
      vertexColors: !!shades,
      color: tintOf(body, kind),
      side: DoubleSide,
      ...seenThrough(opacity),
      ...(mesh.drawn && { colorWrite: false, depthWrite: false }),
      ...pushedBack(kind === 'cells' ? 2 : 1),
    };
    const plain = isPlanar
      ? new MeshBasicMaterial(look)
      : new MeshLambertMaterial({ ...look, flatShading: true });
    const material = mesh.polyhedra ? plain : withEdges(plain);
    const userData =
      opacity < 1 ? {} : { pick: { kind, chosen, trianglesEach: simplices.pointsPerCell === 4 ? 4 : 1 } };
    return Object.assign(new Mesh(geometry, material), { userData });
  });
}

/** A cut-away keeps whole cells. Of the tetrahedra only those at the cut can be seen, and so only those are drawn. */
export function meshObjects(mesh: MeshPreview, project: Project, frame: Frame, isDark: boolean): Object3D[] {
  const { clip, hidden = [] } = project.figure ?? {};
  const isHidden = project.bodies.map(({ name }) => hidden.includes(name));
  const shown = (simplices: Simplices, keeps: (cell: number) => boolean): number[] => {
    const cells: number[] = [];
    simplices.body.forEach((body, cell) => !isHidden[body] && keeps(cell) && cells.push(cell));
    return cells;
  };
  const { facets, cells } = mesh;
  if (facets.pointsPerCell === 2) {
    const segments =
      mesh.drawn?.outlines ??
      cornersOf(
        mesh,
        facets,
        shown(facets, () => true),
      );
    const ticks = unpackPoints(mesh.drawn?.nodes ?? segments).flatMap(([x, y]) => [
      x,
      y,
      0,
      x + 1e-5 * frame.size,
      y,
      0,
    ]);
    return [
      ...cellMesh(
        mesh,
        'cells',
        shown(cells, () => true),
        frame,
      ),
      ...(mesh.drawn ? drawnObjects(mesh.drawn, isHidden, frame) : []),
      ...lines(segments, frame, { colour: inkOf(isDark), width: 1.5, onTop: 1 }),
      ...lines(ticks, frame, { colour: inkOf(isDark), width: 5, onTop: 1 }),
    ];
  }
  const isAtCut = (cell: number): boolean => {
    const sides = [0, 1, 2, 3].map(
      (k) => mesh.points[3 * cells.corners[4 * cell + k] + axisIndex(clip!.axis)] >= clip!.at,
    );
    return sides.includes(true) && sides.includes(false);
  };
  const isKept = (facet: number): boolean => !clip || !isCutAway(centroidOf(mesh, facets, facet), clip);
  const atCut = [...wholeCells(mesh, clip ? shown(cells, isAtCut) : [])];
  const open = [...mesh.openEdges].flatMap((vertex) => [...mesh.points.subarray(3 * vertex, 3 * vertex + 3)]);
  return [
    ...cellMesh(
      mesh,
      'facets',
      shown(facets, (facet) => facets.body[facet] >= 0 && isKept(facet)),
      frame,
    ),
    ...cellMesh(
      mesh,
      'facets',
      shown(facets, (facet) => facets.body[facet] < 0 && isKept(facet)),
      frame,
      clip ? 1 : 0.25,
    ),
    ...cellMesh(mesh, 'cells', atCut, frame),
    ...(mesh.polyhedra
      ? [
          ...edgeLines(mesh, mesh.polyhedra.edges, atCut, frame),
          ...edgeLines(mesh, mesh.polyhedra.surfaceEdges, shown(facets, isKept), frame),
        ]
      : []),
    ...lines(open, frame, { colour: '#e64980', width: 3 }),
  ];
}

function marked(
  mesh: MeshPreview,
  { kind, indices }: MeshSelection,
  frame: Frame,
  colour: string,
  showsThrough: boolean,
): Object3D[] {
  const corners = cornersOf(mesh, mesh[kind], indices);
  if (mesh[kind].pointsPerCell === 2 || !indices.length)
    return lines(corners, frame, { colour, width: 4, onTop: 2 });
  const material = new MeshBasicMaterial({
    color: colour,
    side: DoubleSide,
    depthTest: !showsThrough,
    ...seenThrough(showsThrough ? 0.55 : 0.9),
  });
  return [
    new Mesh(new BufferGeometry().setAttribute('position', positions(corners, frame)), withEdges(material)),
  ];
}

export function worstObjects(mesh: MeshPreview, frame: Frame): Object3D[] {
  return (['facets', 'cells'] as const).flatMap((kind) =>
    marked(mesh, { kind, indices: worstOf(mesh[kind]) }, frame, WORST, true),
  );
}

export function selectionObjects(mesh: MeshPreview, selection: MeshSelection, frame: Frame): Object3D[] {
  const { vertex } = selection;
  if (vertex === undefined) return marked(mesh, selection, frame, SELECTED, false);
  const [x, y, z] = mesh.points.subarray(3 * vertex);
  return lines([x, y, z, x + 1e-5 * frame.size, y + 1e-5 * frame.size, z], frame, {
    colour: SELECTED,
    width: 11,
    onTop: 3,
  });
}
