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
import { LineMaterial } from 'three/addons/lines/LineMaterial.js';
import { LineSegments2 } from 'three/addons/lines/LineSegments2.js';
import { LineSegmentsGeometry } from 'three/addons/lines/LineSegmentsGeometry.js';
import type { Bounds } from '../../src-core/geometry/bounds';
import { AXES, cross, norm, sub, unpackPoints } from '../../src-core/geometry/vec3';
import type { FieldGrid, GridField } from '../../src-core/project/field-grid';
import { chargeScale, potentialScale, scaleTexture, shareOf, type ColourScale } from './colour-scale';
import { positions } from './placement';

export interface Layer {
  objects: Object3D[];
  scale: ColourScale;
}

function fieldOf({ fields }: FieldGrid, wanted: string): GridField {
  return fields.find(({ name }) => name === wanted)!;
}

function coloured(
  grid: FieldGrid,
  cells: ArrayLike<number>,
  { values }: GridField,
  scale: ColourScale,
  bounds: Bounds,
): BufferGeometry {
  const uv = Float32Array.from({ length: 2 * values.length }, (_, k) =>
    k % 2 ? 0.5 : shareOf(scale, values[k / 2]),
  );
  return new BufferGeometry()
    .setAttribute('position', positions(grid.points, bounds))
    .setAttribute('uv', new BufferAttribute(uv, 2))
    .setIndex(new BufferAttribute(Uint32Array.from(cells), 1));
}

export function sliceLayer(grid: FieldGrid, bounds: Bounds): Layer {
  const potential = fieldOf(grid, 'potential');
  const scale = potentialScale(potential, grid.cells);
  const material = new MeshBasicMaterial({
    map: scaleTexture(scale),
    side: DoubleSide,
    polygonOffset: true,
    polygonOffsetFactor: 2,
    polygonOffsetUnits: 2,
  });
  return { objects: [new Mesh(coloured(grid, grid.cells, potential, scale, bounds), material)], scale };
}

function chargeLines(
  grid: FieldGrid,
  cells: number[],
  { values }: GridField,
  scale: ColourScale,
  bounds: Bounds,
): Object3D {
  const ends = positions(
    cells.flatMap((point) => [...grid.points.subarray(3 * point, 3 * point + 3)]),
    bounds,
  );
  const colours = cells.flatMap((point) =>
    new Color(scale.colourAt(Math.min(1, Math.max(0, shareOf(scale, values[point]))))).toArray(),
  );
  const geometry = new LineSegmentsGeometry().setPositions(ends.array as Float32Array).setColors(colours);
  return Object.assign(
    new LineSegments2(geometry, new LineMaterial({ vertexColors: true, linewidth: 5, depthTest: false })),
    { renderOrder: 1 },
  );
}

/** Where there are conductors, they set the scale, and the dielectrics around them are seen through. */
export function chargeLayer(grid: FieldGrid, bounds: Bounds): Layer {
  const [charge, points, count] = [
    fieldOf(grid, 'surfaceCharge'),
    unpackPoints(grid.points),
    grid.pointsPerCell,
  ];
  const conducting = fieldOf(grid, 'conductor').values;
  const cells = Array.from(grid.cellBody, (_, cell) => [
    ...grid.cells.subarray(count * cell, count * (cell + 1)),
  ]).filter((_, cell) => grid.cellBody[cell] >= 0);
  const hasConductors = cells.some(([first]) => conducting[first]);
  const [solid, faint] = [true, false].map((wanted) =>
    cells.filter(([first]) => (!hasConductors || conducting[first] > 0) === wanted),
  );
  const samples = solid.flatMap((corners) => {
    const [a, b, c] = corners.map((corner) => points[corner]);
    const area = norm(cross(sub(b, a), c ? sub(c, a) : AXES[2]));
    return corners.map((corner) => ({ value: charge.values[corner], area }));
  });
  const scale = chargeScale(charge.unit, samples);
  if (count === 2) return { objects: [chargeLines(grid, solid.flat(), charge, scale, bounds)], scale };
  const objects = [solid, faint].map((part) => {
    const geometry = coloured(grid, part.flat(), charge, scale, bounds);
    geometry.computeVertexNormals();
    const look =
      part === solid
        ? { polygonOffset: true, polygonOffsetFactor: 1, polygonOffsetUnits: 1 }
        : { transparent: true, opacity: 0.3, depthWrite: false };
    return new Mesh(
      geometry,
      new MeshLambertMaterial({ map: scaleTexture(scale), side: DoubleSide, ...look }),
    );
  });
  return { objects, scale };
}
