/** An axisymmetric model as a solid. The drawing stays in its plane, and turns away from the eye about its upright axis. */
import { BufferGeometry, DoubleSide, Mesh, MeshLambertMaterial, type Object3D } from 'three';
import { range } from '../../../src-core/algebra/collections';
import { diagonalOf, type Bounds } from '../../../src-core/geometry/bounds';
import { boundsWithImages, imagesIn, pointIn } from '../../../src-core/geometry/mirrors';
import { unpackPoints } from '../../../src-core/geometry/vec3';
import type { Project } from '../../../src-core/physics/declarations';
import { magnitudes, type FieldGrid } from '../../../src-core/project/field-grid';
import type { Preview } from '../../../src-core/study/results';
import { positions, type Frame } from '../frame';
import { bodyColour } from '../palette';
import { lines, pushedBack } from './parts';
import { wholeOutline } from './symmetry';

const DEGREES_PER_STEP = 6;
/** How far the section reaches beyond the bodies, as a share of their size. */
const MARGIN = 0.3;
/** It shows on the darkest and on the lightest colours of a field. */
const OUTLINE = '#868e96';

export function sectionBounds({ bounds, symmetryPlanes }: Preview): Bounds {
  const { min, max } = boundsWithImages(symmetryPlanes, bounds);
  const margin = MARGIN * diagonalOf({ min: [0, min[1], 0], max });
  return { min: [0, min[1] - margin, 0], max: [max[0] + margin, max[1] + margin, 0] };
}

/** x, y, z of points of the drawing, turned about the axis. */
function turned(points: ArrayLike<number>, degrees: number): Float64Array {
  const [cos, sin] = [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180)];
  const result = new Float64Array(points.length);
  for (let k = 0; k < points.length; k += 3) {
    const r = Math.max(0, points[k]);
    [result[k], result[k + 1], result[k + 2]] = [r * cos, points[k + 1], -r * sin];
  }
  return result;
}

function joined(parts: readonly Float64Array[]): Float64Array {
  const whole = new Float64Array(parts.length * parts[0].length);
  parts.forEach((part, k) => whole.set(part, k * part.length));
  return whole;
}

/** The points again at each step, and the triangles that segments between them sweep. */
function sweep(points: ArrayLike<number>, degrees: number) {
  const [steps, count] = [Math.ceil(degrees / DEGREES_PER_STEP), points.length / 3];
  return {
    copies: steps + 1,
    points: joined(range(steps + 1).map((step) => turned(points, (degrees * step) / steps))),
    trianglesOf(ends: readonly number[]): number[] {
      const corners: number[] = [];
      for (let start = 0; start < steps * count; start += count)
        for (let k = 0; k < ends.length; k += 2) {
          const [a, b] = [start + ends[k], start + ends[k + 1]];
          corners.push(a, b, b + count, a, b + count, a + count);
        }
      return corners;
    },
  };
}

/** The surfaces that a solution's outlines sweep. Vectors become their lengths, which do not turn. */
export function revolvedSurface(
  grid: FieldGrid,
  { solid, faint }: { solid: number[]; faint: number[] },
  degrees: number,
) {
  const { copies, points, trianglesOf } = sweep(grid.points, degrees);
  const repeated = (values: Float64Array) => joined(Array<Float64Array>(copies).fill(values));
  const fields = grid.fields.map((field) =>
    field.quadrature
      ? { ...field, values: repeated(field.values), quadrature: repeated(field.quadrature) }
      : { ...field, components: 1 as const, values: repeated(magnitudes(field)) },
  );
  const surface: FieldGrid = {
    points,
    fields,
    pointsPerCell: 3,
    cells: new Int32Array(),
    cellBody: new Int32Array(),
  };
  return { surface, parts: { solid: trianglesOf(solid), faint: trianglesOf(faint) } };
}

/** The far face of the cut: the section's cells within the bodies that are shown. */
export function farSection(grid: FieldGrid, { bodies, figure }: Project, degrees: number): FieldGrid {
  const isShown = (body: number): boolean => body >= 0 && !figure?.hidden?.includes(bodies[body]?.name);
  return {
    ...grid,
    points: turned(grid.points, degrees),
    cells: grid.cells.filter((_, k) => isShown(grid.cellBody[Math.floor(k / 3)])),
    cellBody: grid.cellBody.filter(isShown),
  };
}

function plainMesh(geometry: BufferGeometry, colour: string, depth: number): Mesh {
  geometry.computeVertexNormals();
  return new Mesh(
    geometry,
    new MeshLambertMaterial({ color: colour, side: DoubleSide, ...pushedBack(depth) }),
  );
}

/** The outlines of both faces of the cut, and those faces where no field covers them. Bodies that are `plain` get their surface too. */
export function revolvedBodies(
  preview: Preview,
  project: Project,
  plain: readonly string[],
  degrees: number,
  frame: Frame,
): Object3D[] {
  const placed = (points: ArrayLike<number>) =>
    new BufferGeometry().setAttribute('position', positions(points, frame));
  return preview.bodies.flatMap((body) => {
    const index = project.bodies.findIndex(({ name }) => name === body.name);
    if (index < 0 || project.figure?.hidden?.includes(body.name)) return [];
    const outline = wholeOutline(preview, body.lines);
    const area = imagesIn(preview.symmetryPlanes).flatMap((image) =>
      unpackPoints(body.triangles).flatMap((point) => pointIn(image, point)),
    );
    const faces = (degrees < 360 ? [0, degrees] : []).flatMap((angle) => [
      plainMesh(placed(turned(area, angle)), bodyColour(index), 6),
      ...lines(turned(outline, angle), frame, { colour: OUTLINE, width: 1.5 }),
    ]);
    if (!plain.includes(body.name)) return faces;
    const { points, trianglesOf } = sweep(outline, degrees);
    return [
      ...faces,
      plainMesh(placed(points).setIndex(trianglesOf(range(outline.length / 3))), bodyColour(index), 1),
    ];
  });
}
