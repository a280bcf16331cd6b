/** A solved field: colours on surfaces and slices, contours, arrows, isosurfaces and field lines. */
import {
  BufferAttribute,
  BufferGeometry,
  Color,
  type InterleavedBufferAttribute,
  DoubleSide,
  Mesh,
  MeshBasicMaterial,
  MeshLambertMaterial,
  type Object3D,
  type Plane,
} from 'three';
import { boundsOf, extentOf } from '../../../src-core/geometry/bounds';
import { levelSet, pushBlend } from '../../../src-core/geometry/level-sets';
import {
  AXES,
  cross,
  distance,
  norm,
  perpendiculars,
  step,
  sub,
  unit,
  unpackPoints,
  type Vec3,
} from '../../../src-core/geometry/vec3';
import { magnitudes, type FieldGrid, type PassPicture } from '../../../src-core/project/field-grid';
import { shownField, turnedBy } from '../../../src-core/project/wave-look';
import type { ElementPicture, Isosurface } from '../../../src-core/study/pictures/types';
import { ERROR_SHARE } from '../../results/passes';
import { valuesOf, type Contours } from '../../results/scales';
import type { Advance } from '../animation';
import { colourAt, scaleTexture, shareOf, type ColourMap, type ColourScale } from '../colour-scale';
import { positions, type Frame } from '../frame';
import { lines, pushedBack, seenThrough } from './parts';

export const ARROWS_ACROSS = 24;
/** Where a light grey would be lost in the map's brightest colours. */
const CONTOUR_COLOURS: Partial<Record<ColourMap, string>> = { 'blue-red': '#495057', inferno: '#4dabf7' };

function paint(uv: BufferAttribute, values: Float64Array, scale: ColourScale): void {
  for (let k = 0; k < values.length; k++) {
    if (Number.isNaN(values[k])) continue;
    uv.array[2 * k] = shareOf(scale, values[k]);
    uv.array[2 * k + 1] = 1;
  }
  uv.needsUpdate = true;
}

function coloured(
  points: Float64Array,
  cells: ArrayLike<number>,
  values: Float64Array,
  scale: ColourScale,
  frame: Frame,
): BufferGeometry {
  const uv = new BufferAttribute(new Float32Array(2 * values.length), 2);
  paint(uv, values, scale);
  return new BufferGeometry()
    .setAttribute('position', positions(points, frame))
    .setAttribute('uv', uv)
    .setIndex(new BufferAttribute(new Uint32Array(cells), 1));
}

/** Hands `show` the values at a later phase. Nothing unless the field is an instant of a wave. */
function advancing(grid: FieldGrid, name: string, show: (values: Float64Array) => void): Advance | undefined {
  const field = grid.fields.find((own) => own.name === name);
  return (
    field?.quadrature &&
    ((degrees) => show(magnitudes({ ...field, values: turnedBy(field.values, field.quadrature!, degrees) })))
  );
}

const heightOf = (scale: ColourScale, value: number): number =>
  Math.min(1.15, Math.max(0, shareOf(scale, value) || 0));

/** A planar slice's points, each at the height of its value. */
export function lifted(grid: FieldGrid, field: string, scale: ColourScale, height: number): FieldGrid {
  const values = valuesOf(grid, field);
  return {
    ...grid,
    points: grid.points.map((coordinate, k) =>
      k % 3 === 2 ? height * heightOf(scale, values[(k - 2) / 3]) : coordinate,
    ),
  };
}

/** A slice with a higher `rank` lies over one with a lower in the same plane. One that was `lifted` has the `relief` that it was given. */
export function sliceObject(
  grid: FieldGrid,
  field: string,
  scale: ColourScale,
  frame: Frame,
  rank: number,
  relief = 0,
): Object3D {
  const isLit = relief > 0;
  const geometry = coloured(grid.points, grid.cells, valuesOf(grid, field), scale, frame);
  if (isLit) geometry.computeVertexNormals();
  const look = { map: scaleTexture(scale), side: DoubleSide, ...pushedBack(4 - 2 * rank) };
  const material = isLit ? new MeshLambertMaterial(look) : new MeshBasicMaterial(look);
  const advance = advancing(grid, field, (values) => {
    const { uv, position } = geometry.attributes as Record<string, BufferAttribute>;
    paint(uv, values, scale);
    if (!isLit) return;
    values.forEach((value, k) =>
      position.setZ(k, (relief * heightOf(scale, value) - frame.center[2]) / frame.size),
    );
    position.needsUpdate = true;
    geometry.computeVertexNormals();
  });
  return Object.assign(new Mesh(geometry, material), {
    userData: { advance, pick: { grid, cells: grid.cells, rank, isSlice: true } },
  });
}

export function contourObjects(
  grid: FieldGrid,
  { field, levels, ofMagnitude }: Contours,
  scale: ColourScale,
  frame: Frame,
): Object3D[] {
  const values = ofMagnitude ? valuesOf(grid, field).map(Math.abs) : valuesOf(grid, field);
  const ends: number[] = [];
  for (const level of levels)
    levelSet(grid.cells, 3, values, level, (from, to, t) => pushBlend(ends, grid.points, from, to, t));
  return lines(ends, frame, { colour: CONTOUR_COLOURS[scale.colours] ?? '#c9cdd2', width: 0.8 });
}

/** Without the cells of the background. */
export const inBodies = (grid: FieldGrid): FieldGrid => ({
  ...grid,
  cells: grid.cells.filter((_, k) => grid.cellBody[Math.floor(k / grid.pointsPerCell)] >= 0),
  cellBody: grid.cellBody.filter((body) => body >= 0),
});

/** The mesh that was solved on. In the plane each cell has its own colours, so that a jump between cells is sharp. */
export function elementObjects(
  { edges, cells }: ElementPicture,
  field: string,
  scale: ColourScale | undefined,
  frame: Frame,
  clip: Plane[],
): Object3D[] {
  return [
    ...(cells && scale ? [sliceObject(cells, field, scale, frame, 1.5)] : []),
    ...lines(edges, frame, { colour: '#212529', width: 0.8, opacity: 0.75, clip }),
  ];
}

/** A pass's mesh, coloured by its error indicator. */
export function passObjects(
  { facets, cells, edges }: PassPicture,
  scale: ColourScale,
  frame: Frame,
  clip: Plane[],
): Object3D[] {
  const parts = { solid: [...facets.cells], faint: [] };
  return [
    ...elementObjects({ edges, cells }, ERROR_SHARE.name, scale, frame, clip),
    ...surfaceObjects(facets, parts, ERROR_SHARE.name, scale, frame, clip),
  ];
}

export function arrowHead(tip: Vec3, direction: Vec3, normal: Vec3, size: number): number[] {
  const across = cross(normal, direction);
  const side = norm(across) > 0.1 ? unit(across) : perpendiculars(direction)[0];
  return [1, -1].flatMap((sign) => [...tip, ...step(step(tip, -size, direction), 0.45 * sign * size, side)]);
}

export const arrowLook = (colours?: ColourMap) => ({
  colour: colours === 'blue-red' ? CONTOUR_COLOURS[colours] : 'white',
  width: 1.3,
});

/** All of one length, at the points of the slice that are nearest to a coarse grid. They show the direction; colour shows the strength. */
export function arrowObjects(
  grid: FieldGrid,
  field: string,
  axis: number,
  frame: Frame,
  { phase, colours }: { phase?: number; colours?: ColourMap },
): Object3D[] {
  const given = grid.fields.find(({ name }) => name === field);
  if (!given) return [];
  const [points, vectors] = [unpackPoints(grid.points), unpackPoints(shownField(given, { phase }).values)];
  const bounds = boundsOf(points);
  const spacing = Math.max(...extentOf(bounds)) / ARROWS_ACROSS;
  const nearest = new Map<string, { point: number; gap: number }>();
  for (const point of new Set(grid.cells)) {
    const place = sub(points[point], bounds.min).map((offset, k) => (k === axis ? 0.5 : offset / spacing));
    const [key, gap] = [place.map(Math.floor).join(), Math.hypot(...place.map((along) => (along % 1) - 0.5))];
    if (gap < (nearest.get(key)?.gap ?? 0.3)) nearest.set(key, { point, gap });
  }
  const strongest = Math.max(...[...nearest.values()].map(({ point }) => norm(vectors[point]) || 0));
  const ends = [...nearest.values()].flatMap(({ point }) => {
    // Far below the strongest, a direction is round-off.
    if (!(norm(vectors[point]) > 1e-4 * strongest)) return [];
    const direction = unit(vectors[point]);
    const [tail, tip] = [-0.3, 0.3].map((t) => step(points[point], t * spacing, direction));
    return [...tail, ...tip, ...arrowHead(tip, direction, AXES[axis], 0.22 * spacing)];
  });
  return lines(ends, frame, arrowLook(colours));
}

export function fieldLineObjects(
  paths: readonly Float64Array[],
  isPlanar: boolean,
  size: number,
  frame: Frame,
  clip: Plane[],
): Object3D[] {
  const ends = paths.flatMap((path) => {
    const points = unpackPoints(path);
    const segments = points.slice(1).map((to, k) => [points[k], to]);
    let left = segments.reduce((sum, [from, to]) => sum + distance(from, to), 0) / 2;
    const isLong = left > 0.03 * size;
    const [from, to] = segments.find(([a, b]) => (left -= distance(a, b)) <= 0) ?? segments[0];
    const head = isLong ? arrowHead(to, unit(sub(to, from)), isPlanar ? AXES[2] : AXES[1], 0.018 * size) : [];
    return [...segments.flat(2), ...head];
  });
  return lines(ends, frame, { colour: isPlanar ? 'white' : '#f76707', width: 1.3, clip });
}

export function isosurfaceObjects(
  surfaces: readonly Isosurface[],
  scale: ColourScale,
  frame: Frame,
  clip: Plane[],
): Object3D[] {
  return surfaces.map(({ level, triangles, normals }, k) => {
    const geometry = new BufferGeometry()
      .setAttribute('position', positions(triangles, frame))
      .setAttribute('normal', new BufferAttribute(new Float32Array(normals), 3));
    const material = new MeshLambertMaterial({
      color: colourAt(scale, shareOf(scale, level)),
      side: DoubleSide,
      forceSinglePass: true,
      clippingPlanes: clip,
      ...seenThrough(0.35),
    });
    // Marching tetrahedra wind their triangles either way, so a normal is turned to the eye rather than by the winding.
    material.onBeforeCompile = (shader) => {
      shader.fragmentShader = shader.fragmentShader.replace(
        '#include <normal_fragment_begin>',
        '$&\nnormal *= sign(dot(normal, vViewPosition));',
      );
    };
    return Object.assign(new Mesh(geometry, material), { renderOrder: k });
  });
}

/** `solid` and `faint` are the corners of the cells to draw, the latter seen through. */
export function surfaceObjects(
  grid: FieldGrid,
  parts: { solid: number[]; faint: number[] },
  field: string,
  scale: ColourScale,
  frame: Frame,
  clip: Plane[],
): Object3D[] {
  const values = valuesOf(grid, field);
  if (grid.pointsPerCell === 2) {
    const ends = parts.solid.flatMap((point) => [...grid.points.subarray(3 * point, 3 * point + 3)]);
    const coloursOf = (own: Float64Array): number[] =>
      parts.solid.flatMap((point) =>
        new Color(
          Number.isNaN(own[point]) ? '#adb5bd' : colourAt(scale, shareOf(scale, own[point])),
        ).toArray(),
      );
    return lines(ends, frame, { colours: coloursOf(values), width: 4.5, onTop: 2 }).map((object) => {
      const { data } = (object as Mesh).geometry.attributes.instanceColorStart as InterleavedBufferAttribute;
      const advance = advancing(grid, field, (later) => (data.set(coloursOf(later), 0).needsUpdate = true));
      return Object.assign(object, { userData: { advance } });
    });
  }
  return [parts.solid, parts.faint]
    .filter((cells) => cells.length)
    .map((cells) => {
      const geometry = coloured(grid.points, cells, values, scale, frame);
      geometry.computeVertexNormals();
      const look = cells === parts.solid ? pushedBack(1) : seenThrough(0.3);
      const material = new MeshLambertMaterial({
        map: scaleTexture(scale),
        side: DoubleSide,
        clippingPlanes: clip,
        ...look,
      });
      return Object.assign(new Mesh(geometry, material), {
        userData: {
          advance: advancing(grid, field, (later) =>
            paint(geometry.attributes.uv as BufferAttribute, later, scale),
          ),
          pick: { grid, cells, isClear: cells !== parts.solid },
        },
      });
    });
}

/** The far field's lobe, through which the model shows a little. */
export function lobeObject(grid: FieldGrid, scale: ColourScale, frame: Frame, clip: Plane[]): Object3D {
  const geometry = coloured(grid.points, grid.cells, grid.fields[0].values, scale, frame);
  geometry.computeVertexNormals();
  const look = { map: scaleTexture(scale), clippingPlanes: clip, transparent: true, opacity: 0.8 };
  return new Mesh(geometry, new MeshLambertMaterial(look));
}
